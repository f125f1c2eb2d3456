import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { Heap, TlsfAllocator } from 'stillheap';
import { expect, onTestFinished, test } from 'vitest';
import { parseTrace, readTrace, syntheticTrace } from '../../../bench/trace-events.js';
import { findSmallestRegion, generalAllocators, replay } from '../../../bench/trace-replay.js';
import { isQuick } from '../../support/quick.js';

const TEXT = `1: malloc 0xa 10
1: calloc 0xb 3 4
2: memalign 0xc 64 5
1: realloc 0xd 0xa 100
1: realloc 0xa 0x0 1
1: free 0x0
1: free 0xd
2: thread_done 0x0
`;

/** An archive with only the fields that the reader looks at. */
function zip(text: string) {
  const data = deflateRawSync(text);
  const [header, entry, end] = [Buffer.alloc(30), Buffer.alloc(46), Buffer.alloc(22)];
  header.write('PK\x03\x04');
  entry.writeUInt16LE(8, 10);
  entry.writeUInt32LE(data.length, 20);
  end.write('PK\x05\x06');
  end.writeUInt32LE(header.length + data.length, 16);
  return Buffer.concat([header, data, entry, end]);
}

test('reads a trace as text or zipped', () => {
  const folder = mkdtempSync(join(tmpdir(), 'trace-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const contents of [TEXT, zip(TEXT)]) {
    writeFileSync(join(folder, 'trace'), contents);
    const { events, peakBytes } = readTrace(join(folder, 'trace'));
    expect([peakBytes, ...events.map(({ kind, block, bytes }) => `${kind} ${block} ${bytes}`)]).toEqual([
      118,
      'allocate 0 10',
      'allocateZeroed 1 12',
      'allocate 2 5',
      'reallocate 0 100',
      'allocate 3 1',
      'free 0 0',
    ]);
  }
  expect(() => parseTrace(`${TEXT}1: free 0xd`)).toThrow(/Line 9 .* not live/);
});

test('a replay notices blocks that overlap', () => {
  const allocator = new TlsfAllocator(new Heap({ bytes: 4096 }), { bytes: 1024 });
  const address = allocator.allocate(200);
  allocator.tryAllocate = allocator.tryAllocateZeroed = () => address;
  expect(() => replay(parseTrace(TEXT), allocator, true)).toThrow(/lost the contents/);
});

test.skipIf(isQuick).each(Object.entries(generalAllocators))(
  '%s replays a trace in little more than its peak',
  (_name, create) => {
    const trace = syntheticTrace(20_000);
    const ratio = findSmallestRegion(trace, create).regionBytes / trace.peakBytes;
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(1.6);
  },
);

// TRACE=path/to/trace.zip runs this on a real program's trace.
test.skipIf(!process.env.TRACE)('TLSF replays a real trace in 1.25 times its peak', () => {
  const trace = readTrace(process.env.TRACE!);
  const heap = new Heap({ bytes: Math.floor(trace.peakBytes * 1.25) });
  expect(replay(trace, new TlsfAllocator(heap, { bytes: heap.capacityBytes - 2048 }), true)).toBe(true);
});
