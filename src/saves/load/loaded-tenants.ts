// Bringing an allocator's record of who holds which block in line with the bytes that a save has put in it.
import { BaseAllocator } from '../../allocators/base/base-allocator.js';
import { Tenancy } from '../../heap/tenant.js';

/** At any depth: tells those whose blocks the save does not have, and notes the further blocks that it gives the rest. */
export function reviewTenants(allocator: BaseAllocator): void {
  const { tenants } = allocator;
  const staying: Tenancy[] = [];
  tenants.beginEra();
  for (let entry = tenants.oldest; entry !== undefined;) {
    const { address, value, newer } = entry;
    entry = newer;
    if (!(value instanceof Tenancy)) continue;
    // A user's own allocator may have cut its block from the middle of one of ours.
    if (!value.isForeign && !allocator.owns(address)) tenants.evict(address, 'the loaded save does not have its block');
    else if (value.address === address) staying.push(value);
  }
  for (const tenancy of staying) {
    const { tenant } = tenancy;
    if (tenant instanceof BaseAllocator) {
      if (tenant.borrows) holdLoans(allocator, tenant);
      if (!tenancy.isOver) reviewTenants(tenant);
    } else if (!tenancy.isOver) hold(tenancy, tenant.spilledBlock?.() ?? 0);
  }
}

function holdLoans(lender: BaseAllocator, borrower: BaseAllocator): void {
  lender.listBlocks((address, _bytes, isLive) => {
    if (isLive && !borrower.tenancy.isOver && borrower.uses(address)) hold(borrower.tenancy, address);
  });
}

function hold(tenancy: Tenancy, address: number): void {
  if (address !== 0 && tenancy.tenants?.find(address)?.value !== tenancy) tenancy.hold(address);
}
