import { readFileSync } from 'node:fs';
import { inflateRawSync } from 'node:zlib';

/** One allocator call. Blocks are numbered from 0 in the order of their allocation. */
export interface TraceEvent {
  readonly kind: 'allocate' | 'allocateZeroed' | 'reallocate' | 'free';
  readonly block: number;
  readonly bytes: number;
  readonly align: number;
}

export interface Trace {
  readonly events: readonly TraceEvent[];
  readonly blockCount: number;
  /** The most bytes that were live at once, as requested. */
  readonly peakBytes: number;
}

/** The first file of a zip archive, found through its central directory. */
function unzipFirst(archive: Buffer): Buffer {
  const end = archive.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  if (end < 0) throw new Error('The zip archive is cut short.');
  const entry = archive.readUInt32LE(end + 16);
  const header = archive.readUInt32LE(entry + 42);
  const start = header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
  const data = archive.subarray(start, start + archive.readUInt32LE(entry + 20));
  return archive.readUInt16LE(entry + 10) === 0 ? data : inflateRawSync(data);
}

/** Reads a trace in the format of Android's `memory_replay`, as text or zipped. */
export function readTrace(path: string): Trace {
  const file = readFileSync(path);
  return parseTrace((file.toString('latin1', 0, 2) === 'PK' ? unzipFirst(file) : file).toString('latin1'));
}

export function parseTrace(text: string): Trace {
  const events: TraceEvent[] = [];
  const live = new Map<string, TraceEvent>();
  let blockCount = 0;
  let liveBytes = 0;
  let peakBytes = 0;

  for (const [index, line] of text.split('\n').entries()) {
    const [, call, pointer, first, second] = line.trim().split(' ');
    const fail = (why: string): never => {
      throw new Error(`Line ${index + 1} of the trace ${why}: ${line.slice(0, 80)}`);
    };
    const end = (name: string): number => {
      const { block, bytes } = live.get(name) ?? fail('names a block that is not live');
      live.delete(name);
      liveBytes -= bytes;
      return block;
    };
    const begin = (kind: TraceEvent['kind'], block: number, bytes: number, align = 8): void => {
      if (!Number.isInteger(bytes) || live.has(pointer)) fail('has no size, or reuses a live pointer');
      const event = { kind, block, bytes, align };
      events.push(event);
      live.set(pointer, event);
      liveBytes += bytes;
      peakBytes = Math.max(peakBytes, liveBytes);
    };
    if (line.trim() === '' || pointer === '0x0') continue;
    if (call === 'malloc') begin('allocate', blockCount++, Number(first));
    else if (call === 'calloc') begin('allocateZeroed', blockCount++, Number(first) * Number(second));
    else if (call === 'memalign') begin('allocate', blockCount++, Number(second), Number(first));
    else if (call === 'realloc' && first === '0x0') begin('allocate', blockCount++, Number(second));
    else if (call === 'realloc') begin('reallocate', end(first), Number(second));
    else if (call === 'free') events.push({ kind: 'free', block: end(pointer), bytes: 0, align: 0 });
    else fail('is no known call');
  }
  if (peakBytes === 0) throw new Error('The trace allocates nothing.');
  return { events, blockCount, peakBytes };
}

/** A made-up trace, for when no real one is given: mostly small blocks, a few large, freed at random. */
export function syntheticTrace(callCount: number): Trace {
  let seed = 1;
  const below = (limit: number): number => (seed = (seed * 48_271) % 0x7fffffff) % limit;
  const size = (): number => 1 + below(below(50) === 0 ? 20_000 : 200);
  const pointers: string[] = [];
  const lines = Array.from({ length: callCount }, (_, call) => {
    const choice = pointers.length === 0 ? 0 : below(100);
    if (choice < 50) {
      pointers.push(`0x${(call + 1).toString(16)}`);
      if (choice < 2) return `1: memalign ${pointers.at(-1)} 64 ${size()}`;
      return choice < 5 ? `1: calloc ${pointers.at(-1)} 2 ${size()}` : `1: malloc ${pointers.at(-1)} ${size()}`;
    }
    const at = below(pointers.length);
    return choice < 56
      ? `1: realloc ${pointers[at]} ${pointers[at]} ${size()}`
      : `1: free ${pointers.splice(at, 1)[0]}`;
  });
  return parseTrace(lines.join('\n'));
}
