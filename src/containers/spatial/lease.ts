// A block that its allocator may take back unasked, as frame memory does.
import type { Allocator } from '../../allocators/allocator.js';
import { Tenancy, type Tenant } from '../../heap/tenant.js';

export class Lease {
  /** Where the block starts in `heap.i32`, or 0 while there is none. */
  start = 0;
  readonly tenancy: Tenancy;

  constructor(
    private readonly allocator: Allocator,
    private readonly bytes: number,
    tenant: Tenant,
  ) {
    this.tenancy = new Tenancy(tenant, allocator, 0, 'lease');
  }

  /** Takes a new block in place of one that has gone. When full, throws if `must` is set, and returns false otherwise. */
  take(must: boolean): boolean {
    const address = must ? this.allocator.allocate(this.bytes) : this.allocator.tryAllocate(this.bytes);
    if (address !== 0) this.tenancy.moveTo(address);
    return address !== 0;
  }
}
