// The options and checks that all containers share.
import type { Allocator } from '../../allocators/allocator.js';
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';

export interface ContainerOptions {
  /** What errors call the container. */
  readonly name?: string;
}

export function requireAllocator(owner: string, allocator: Allocator): void {
  if (typeof allocator?.tryAllocate === 'function' && allocator.heap !== undefined) return;
  throw new UsageError(`${owner} needs an allocator, such as a TlsfAllocator, not ${describeValue(allocator)}.`);
}

export function badIndex(owner: string, index: number, length: number): UsageError {
  return new UsageError(`${owner}: index ${describeValue(index)} is out of range, as the length is ${length}.`);
}
