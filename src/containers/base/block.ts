// The memory of a container of fixed capacity.
import type { Allocator } from '../../allocators/allocator.js';
import { alreadyDisposed } from '../../heap/errors.js';
import { requireAllocator } from './checks.js';

/** The one block that a container of fixed capacity lives in. */
export class Block {
  private firstWord: number;

  constructor(
    readonly name: string,
    private readonly allocator: Allocator,
    bytes: number,
  ) {
    requireAllocator(name, allocator);
    this.firstWord = allocator.allocate(bytes) >> 2;
  }

  /** Where the block starts in `heap.i32`. A `UsageError` once it has been freed. */
  get header(): number {
    if (this.firstWord === 0) throw alreadyDisposed(this.name);
    return this.firstWord;
  }

  /** Does nothing the second time. */
  free(): void {
    const address = this.firstWord * 4;
    this.firstWord = 0;
    if (address !== 0) this.allocator.free(address);
  }
}
