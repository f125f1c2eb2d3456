// The memory of a container of fixed capacity.
import type { Allocator } from '../../allocators/allocator.js';
import type { UsageError } from '../../heap/errors.js';
import { tenantGone, type Tenancy } from '../../heap/tenant.js';
import { requireAllocator } from './checks.js';

/** The one block that a container of fixed capacity lives in. */
export class Block {
  private firstWord: number;
  private readonly tenancy: Tenancy | undefined;

  constructor(
    readonly name: string,
    private readonly allocator: Allocator,
    bytes: number,
  ) {
    requireAllocator(name, allocator);
    this.firstWord = allocator.allocate(bytes) >> 2;
    this.tenancy = allocator.heap.tenants?.add(this, 'block', allocator, this.firstWord * 4);
  }

  /** Where the block starts in `heap.i32`. A `UsageError` once it has gone. */
  get header(): number {
    if (this.firstWord === 0) throw this.explainGone();
    return this.firstWord;
  }

  setAddress(address: number): void {
    this.firstWord = address >> 2;
  }

  /** Does nothing once the block has gone. `contents` first frees whatever the block points to. */
  free(contents?: { release(header: number): void }): void {
    const header = this.firstWord;
    if (header === 0) return;
    this.firstWord = 0;
    this.tenancy?.end();
    contents?.release(header);
    this.allocator.free(header * 4);
  }

  /** Apart, so that `header` stays small enough for V8 always to inline it. */
  private explainGone(): UsageError {
    return tenantGone(this.name, this.tenancy);
  }
}
