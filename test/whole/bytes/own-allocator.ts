// An allocator as a user would write one: nothing but the contract, passed on to another.
import type { Allocator } from 'stillheap';

export function passingOn(source: Allocator): Allocator {
  return {
    heap: source.heap,
    capacityBytes: source.capacityBytes,
    get usedBytes() {
      return source.usedBytes;
    },
    get peakBytes() {
      return source.peakBytes;
    },
    allocate: (bytes, align) => source.allocate(bytes, align),
    tryAllocate: (bytes, align) => source.tryAllocate(bytes, align),
    reallocate: (address, bytes) => source.reallocate(address, bytes),
    free: (address) => source.free(address),
    reset: () => source.reset(),
  };
}
