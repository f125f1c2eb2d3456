import type { Heap } from '../heap/heap.js';

/** The contract that every allocator and layer keeps. A failed call changes nothing. */
export interface Allocator {
  /** The address of a new block, aligned to `align` (a power of two, default 8). Throws a `CapacityError` when full. */
  allocate(bytes: number, align?: number): number;
  /** As `allocate`, but returns 0 when full. */
  tryAllocate(bytes: number, align?: number): number;
  /** Resizes a block, keeping its contents, and returns its address, which may have changed. */
  reallocate(address: number, bytes: number): number;
  /** Gives a block back. A double free or a foreign address is a `UsageError`. */
  free(address: number): void;
  /** Frees every block at once. */
  reset(): void;
  readonly heap: Heap;
  readonly usedBytes: number;
  readonly peakBytes: number;
  readonly capacityBytes: number;
}
