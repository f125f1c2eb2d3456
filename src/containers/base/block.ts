// The memory of a container of fixed capacity.
import type { Allocator } from '../../allocators/allocator.js';
import type { UsageError } from '../../heap/errors.js';
import { Tenancy, tenantGone } from '../../heap/tenant.js';
import { requireAllocator } from './checks.js';

/** The one block that a container of fixed capacity lives in. */
export class Block {
  private firstWord: number;
  readonly tenancy: Tenancy;
  /** Set for a container that spills. */
  contents: { blockOf(header: number): number; release(header: number): void } | undefined = undefined;

  constructor(
    readonly name: string,
    allocator: Allocator,
    bytes: number,
  ) {
    requireAllocator(name, allocator);
    this.firstWord = allocator.allocate(bytes) >> 2;
    this.tenancy = new Tenancy(this, allocator, this.firstWord * 4);
  }

  /** Where the block starts in `heap.i32`. A `UsageError` once it has gone. */
  get header(): number {
    if (this.firstWord === 0) throw this.explainGone();
    return this.firstWord;
  }

  setAddress(address: number): void {
    this.firstWord = address >> 2;
  }

  spilledBlock(): number {
    return this.contents?.blockOf(this.firstWord) ?? 0;
  }

  /** Does nothing once the block has gone. */
  free(): void {
    if (this.tenancy.isHeld) this.contents?.release(this.firstWord);
    this.tenancy.end();
  }

  /** Apart, so that `header` stays small enough for V8 always to inline it. */
  private explainGone(): UsageError {
    return tenantGone(this.name, this.tenancy);
  }
}
