// Whose a region of a memory's heap is.
import type { Region } from '../../heap/heap.js';
import { isAbandoned } from '../../memory/user-regions.js';

/** An allocator, or a layer around one. */
export interface Wrapper {
  readonly inner?: Wrapper;
  /** The allocator that a `SizeClassAllocator` has made for itself. */
  readonly ownBacking?: Wrapper;
  check?(): void;
  /** Of a `checked` layer. */
  restoreRecords?(records: unknown): void;
}

export function beneath(wrapper: Wrapper): Wrapper | undefined {
  return wrapper.inner ?? wrapper.ownBacking;
}

/** Whether the region is that of one of the allocators, or of an allocator that one of them wraps. */
export function isRegionOf(region: Region, allocators: readonly unknown[]): boolean {
  for (let index = 0; index < allocators.length; index++) {
    let layer = allocators[index] as Wrapper | undefined;
    for (; layer !== undefined; layer = beneath(layer)) if (layer === region.owner) return true;
  }
  return false;
}

/** A region with no owner is the lock of a `locked` layer, which is open between calls. */
export function holdsState(region: Region): boolean {
  return region.owner !== undefined && !isAbandoned(region);
}
