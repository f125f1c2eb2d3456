// The options and checks that all containers share.
import type { Allocator } from '../../allocators/allocator.js';
import { describeValue } from '../../heap/arguments.js';
import { refuseUnbound, UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';

export interface ContainerOptions {
  /** What errors call the container. */
  readonly name?: string;
}

export function requireAllocator(owner: string, allocator: Allocator): void {
  if (typeof allocator?.tryAllocate === 'function' && allocator.heap !== undefined) return;
  throw new UsageError(`${owner} needs an allocator, such as a TlsfAllocator, not ${describeValue(allocator)}.`);
}

/** Whether `value` is a whole number from 0 to below `length`. Any value may be asked about. */
export const isIndex = (value: number, length: number): boolean =>
  typeof value === 'number' && value >>> 0 === value && value < length;

export function badIndex(owner: string, index: number, length: number): UsageError {
  return new UsageError(`${owner}: index ${describeValue(index)} is out of range, as the length is ${length}.`);
}

/** For a container whose own bytes make no sense. A detached heap reads as nonsense, and is then the real cause. */
export function overwritten(owner: string, heap: Heap): UsageError {
  heap.requireAttached();
  return new UsageError(`${owner} is damaged: its bytes were overwritten.`);
}

/** A method reads its first member as `bound(this?.member)`, which refuses a call that has lost its object. */
export const bound = <Member>(member: Member | undefined): Member => member ?? refuseUnbound();
