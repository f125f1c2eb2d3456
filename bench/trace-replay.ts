import { FreeListAllocator, Heap, SizeClassAllocator, TlsfAllocator, type InspectableAllocator } from 'stillheap';
import type { Trace } from './trace-events.js';

export type Create = (heap: Heap, bytes: number) => InspectableAllocator;

export const generalAllocators: Readonly<Record<string, Create>> = {
  TLSF: (heap, bytes) => new TlsfAllocator(heap, { bytes }),
  'Free list, first fit': (heap, bytes) => new FreeListAllocator(heap, { bytes, fit: 'first' }),
  'Free list, best fit': (heap, bytes) => new FreeListAllocator(heap, { bytes, fit: 'best' }),
  'Size classes': (heap, bytes) => new SizeClassAllocator(heap, { bytes }),
};

/** Whether every call succeeded. With `verifies`, each block is filled, and lost or moved contents throw. */
export function replay(trace: Trace, allocator: InspectableAllocator, verifies: boolean): boolean {
  const { u8 } = allocator.heap;
  const addresses = new Int32Array(trace.blockCount);
  const sizes = new Int32Array(trace.blockCount);
  const expect = (block: number, bytes: number, value = 1 + (block % 251)): void => {
    for (let at = addresses[block]; at < addresses[block] + bytes; at++) {
      if (u8[at] !== value) throw new Error(`${allocator.name} lost the contents of block ${block}.`);
    }
  };
  for (const { kind, block, bytes, align } of trace.events) {
    if (verifies) expect(block, sizes[block]);
    if (kind === 'free') allocator.free(addresses[block]);
    else if (kind === 'allocate') addresses[block] = allocator.tryAllocate(bytes, align);
    else if (kind === 'allocateZeroed') addresses[block] = allocator.tryAllocateZeroed(bytes, align);
    else addresses[block] = allocator.tryReallocate(addresses[block], bytes);
    if (addresses[block] === 0) return false;
    if (!verifies) continue;
    if (kind !== 'free' && addresses[block] % align !== 0) throw new Error(`Block ${block} is misaligned.`);
    if (kind === 'allocateZeroed') expect(block, bytes, 0);
    expect(block, Math.min(bytes, sizes[block]));
    sizes[block] = bytes;
    u8.fill(1 + (block % 251), addresses[block], addresses[block] + bytes);
  }
  if (verifies) {
    sizes.forEach((bytes, block) => expect(block, bytes));
    allocator.check();
  }
  return true;
}

export interface SmallestRegion {
  /** All that the allocator took from the heap, its bookkeeping included. */
  readonly regionBytes: number;
  /** The time of the last replay that fitted, without filling the blocks. */
  readonly replayMs: number;
}

/** Bisects to 0.1% of the peak, then replays in that region with the contents verified. */
export function findSmallestRegion(trace: Trace, create: Create): SmallestRegion {
  let replayMs = 0;
  let regionBytes = 0;
  const fits = (bytes: number, verifies: boolean): boolean => {
    const heap = new Heap({ bytes: bytes + (bytes >> 6) + 8192 });
    const before = heap.usedBytes;
    const allocator = create(heap, bytes);
    const startMs = performance.now();
    if (!replay(trace, allocator, verifies)) return false;
    if (!verifies) replayMs = performance.now() - startMs;
    regionBytes = heap.usedBytes - before;
    return true;
  };
  let low = Math.max(trace.peakBytes, 64);
  let high = low + (low >> 2);
  for (; !fits(high, false); high *= 2) low = high;
  while (high - low > Math.max(8, trace.peakBytes / 1000)) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle, false)) high = middle;
    else low = middle;
  }
  if (!fits(high, true)) throw new Error('The same replay in the same region gave two results.');
  return { regionBytes, replayMs };
}
