import fc from 'fast-check';
import { CapacityError, checked, FrameAllocator, logged, TlsfAllocator, UsageError } from 'stillheap';
import { expect, test } from 'vitest';
import { OwnAllocator } from '../own-allocator.js';
import { newHeap } from '../subjects.js';

const make = (options = {}) => logged(new TlsfAllocator(newHeap(), { bytes: 100_000 }), options);

function parseCsv(text: string) {
  const rows: string[][] = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/gy)) {
    rows.at(-1)!.push(quoted?.replaceAll('""', '"') ?? plain);
    if (end !== ',') rows.push([]);
  }
  return rows.slice(0, -1);
}

test('records each call under the tag that its block was given', () => {
  const allocator = make();
  allocator.tag = 'path';
  const [first] = [allocator.allocate(10), allocator.allocate(5)];
  allocator.tag = 'name';
  const moved = allocator.reallocate(first, 100);
  allocator.tryAllocate(200_000);
  expect(() => allocator.allocate(300_000)).toThrow(CapacityError);
  expect(() => allocator.free(first)).toThrow(UsageError);
  allocator.free(moved);
  expect(allocator.events().slice(2)).toEqual([
    { sequence: 2, kind: 'reallocate', tag: 'path', address: moved, bytes: 100, oldAddress: first },
    { sequence: 3, kind: 'refuse', tag: 'name', address: 0, bytes: 200_000, oldAddress: 0 },
    { sequence: 4, kind: 'refuse', tag: 'name', address: 0, bytes: 300_000, oldAddress: 0 },
    { sequence: 5, kind: 'free', tag: 'path', address: moved, bytes: 100, oldAddress: 0 },
  ]);
  expect(allocator.totals()).toEqual([
    { tag: 'path', allocationCount: 2, refusalCount: 0, liveCount: 1, liveBytes: 5, peakBytes: 105 },
    { tag: 'name', allocationCount: 0, refusalCount: 2, liveCount: 0, liveBytes: 0, peakBytes: 0 },
  ]);
});

test('keeps the latest events, and totals that agree with a model of all of them', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(200), fc.nat(100)), { minLength: 5, maxLength: 300, size: 'max' }),
      (steps) => {
        const allocator = make({ events: 4, blocks: 1 });
        const live: { address: number; bytes: number; tag: string }[] = [];
        for (const [bytes, pick] of steps) {
          allocator.tag = `tag ${pick % 3}`;
          if (pick < 40 && live.length > 0) allocator.free(live.splice(pick % live.length, 1)[0].address);
          else live.push({ address: allocator.allocate(bytes), bytes, tag: allocator.tag });
        }
        expect(allocator.events().map(({ sequence }) => steps.length - sequence)).toEqual([4, 3, 2, 1]);
        for (const { tag, liveCount, liveBytes } of allocator.totals()) {
          const own = live.filter((block) => block.tag === tag);
          expect([liveCount, liveBytes]).toEqual([own.length, own.reduce((sum, block) => sum + block.bytes, 0)]);
        }
      },
    ),
    { numRuns: 40 },
  );
});

test('follows rewind, endFrame and reset', () => {
  const frame = logged(new FrameAllocator(newHeap(), { bytes: 1024, frames: 2 }));
  frame.allocate(10);
  const mark = frame.mark();
  frame.allocate(20);
  frame.rewind(mark);
  frame.endFrame();
  frame.allocate(30);
  frame.endFrame();
  frame.reset();
  const bulk = frame.events().filter(({ kind }) => kind !== 'allocate');
  expect(bulk.map(({ kind, bytes }) => `${kind} ${bytes}`)).toEqual([
    'rewind 20',
    'endFrame 0',
    'endFrame 10',
    'reset 30',
  ]);
  expect(frame.totals()[0].liveCount).toBe(0);
});

test.each([
  ['=1+1', "'=1+1"],
  ['+1', "'+1"],
  ['-1', "'-1"],
  ['@SUM(A1)', "'@SUM(A1)"],
  [' \t=1', "' \t=1"],
  ['a,"b"', 'a,"b"'],
  ['two\r\nlines', 'two\r\nlines'],
  ['__proto__', '__proto__'],
])('the tag %j stays text in the CSV, which ends with the leaks', (tag, cell) => {
  const allocator = make();
  allocator.free(allocator.allocate(1));
  allocator.tag = tag;
  const address = allocator.allocate(24);
  const rows = parseCsv(allocator.toCsv());
  expect([rows[0], ...rows.slice(3)]).toEqual([
    ['sequence', 'event', 'tag', 'address', 'bytes', 'old_address', 'blocks'],
    ['2', 'allocate', cell, `${address}`, '24', '0', ''],
    ['', 'leak', cell, '', '24', '', '1'],
  ]);
});

test('passes its tag to the layers below, and refuses one that is no string', () => {
  const inner = checked(OwnAllocator.create(newHeap(), 2));
  const allocator = logged(inner);
  allocator.tag = 'hud';
  allocator.allocate(8);
  expect([inner.leaks()[0].tag, allocator.totals()[0].tag]).toEqual(['hud', 'hud']);
  expect(() => (allocator.tag = 1 as never)).toThrow(UsageError);
});

test('says what it needs to follow the frames of an allocator of your own', () => {
  const allocator = logged(Object.assign(OwnAllocator.create(newHeap(), 2), { endFrame() {} }));
  expect(() => allocator.endFrame()).toThrow(/owns\(address\)/);
});
