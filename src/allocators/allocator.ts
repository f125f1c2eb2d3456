// The contract of every allocator.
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

/** Is shown each block in turn. It may allocate and free. */
export type BlockVisitor = (address: number, bytes: number, isLive: boolean) => void;

/** What every allocator of this package adds to the contract. Yours need not. */
export interface InspectableAllocator extends Allocator {
  readonly name: string;
  /** The largest request, at the default alignment, that is sure to succeed now without asking the source for more. */
  readonly largestFreeBytes: number;
  /** As `allocate`, and fills the requested bytes with zeros. */
  allocateZeroed(bytes: number, align?: number): number;
  /** As `allocateZeroed`, but returns 0 when full. */
  tryAllocateZeroed(bytes: number, align?: number): number;
  /** As `reallocate`, but returns 0 when full. The old block is then as it was. */
  tryReallocate(address: number, bytes: number): number;
  /** The usable bytes of a live block: at least what was asked for. Any other address is a `UsageError`. */
  sizeOf(address: number): number;
  /** Whether `address` is a live block of this allocator. */
  owns(address: number): boolean;
  /** Visits every block, live or free, as it was at the start. Skips those that `visit` has freed since. O(blocks). */
  walk(visit: BlockVisitor): void;
  /** Verifies the bookkeeping, and throws a `UsageError` that says what is damaged. O(blocks). */
  check(): void;
}

export interface AllocatorOptions {
  /** Shown in errors and reports. */
  readonly name?: string;
  /** @internal The region of an allocator that another thread set up with these options. Nothing is initialised. */
  readonly attachAt?: number;
}
