// Finding the allocators that lie on a heap.
import type { BlockVisitor } from '../../allocators/allocator.js';
import type { ByteBudget, Heap } from '../../heap/heap.js';

/** The owner of a region, with what only some kinds of allocator have. */
export interface HeapAllocator extends ByteBudget {
  readonly budgetOption?: string;
  readonly chunkBytes?: number;
  readonly lastFrameBytes?: number;
  readonly extentBytes?: number;
  walk?(visit: BlockVisitor): void;
}

/** A disposed allocator keeps its region, and throws at every question. */
export function isUsable(allocator: HeapAllocator): boolean {
  try {
    return allocator.usedBytes >= 0;
  } catch {
    return false;
  }
}

/** The allocators that lie directly on the heap and have not been disposed. */
export function allocatorsOf(heap: Heap): HeapAllocator[] {
  return [...new Set(heap.regions.flatMap((region) => region.owner ?? []))].filter(isUsable);
}

export function optionOf(allocator: HeapAllocator): string {
  return allocator.budgetOption ?? 'bytes';
}

/** Whether it takes more of the heap during play. */
export function grows(allocator: HeapAllocator): boolean {
  return optionOf(allocator) === 'maxChunks';
}
