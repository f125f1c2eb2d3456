// Whose a region of a memory's heap is.
import type { Region } from '../../heap/heap.js';

/** Whether the region is that of one of the allocators, or of an allocator that one of them wraps. */
export function isRegionOf(region: Region, allocators: readonly unknown[]): boolean {
  for (let index = 0; index < allocators.length; index++) {
    let layer = allocators[index] as { readonly inner?: object } | undefined;
    for (; layer !== undefined; layer = layer.inner) if (layer === region.owner) return true;
  }
  return false;
}

/** A region with no owner is the lock of a `locked` layer, which is open between calls. */
export function holdsState(region: Region): boolean {
  return region.owner !== undefined;
}
