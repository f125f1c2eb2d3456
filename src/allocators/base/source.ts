// Where an allocator's memory comes from: a heap or another allocator.
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { Heap } from '../../heap/heap.js';
import type { Allocator } from '../allocator.js';

/** Where an allocator gets its memory. An allocator takes it back; a heap does only at a restore. */
export type Source = Heap | Allocator;

const METHODS = ['allocate', 'tryAllocate', 'reallocate', 'free', 'reset'] as const;

function isAllocator(value: Allocator): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return value.heap instanceof Heap && METHODS.every((method) => typeof value[method] === 'function');
}

export function requireAllocator(owner: string, allocator: Allocator): void {
  if (isAllocator(allocator)) return;
  const members = `heap, ${METHODS.join(', ')}`;
  throw new UsageError(`${owner}: expected an Allocator (${members}), not ${describeValue(allocator)}.`);
}

export function heapOf(owner: string, source: Source): Heap {
  if (source instanceof Heap) return source;
  if (isAllocator(source)) return source.heap;
  throw new UsageError(`${owner}: source must be a Heap or an Allocator, not ${describeValue(source)}.`);
}
