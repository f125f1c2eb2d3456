// Tells whether an address can be a record of one allocator.
import type { Allocator } from '../../allocators/allocator.js';
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { tenancyOf, type Tenancy } from '../../heap/tenant.js';
import { DISPOSED } from '../../heap/tenants.js';

/** Returns an address that can be that of a record, and throws a `UsageError` for any other. */
export type AddressCheck = (address: number) => number;

const NEVER_OVER: Pick<Tenancy, 'isOver' | 'cause'> = { isOver: false, cause: undefined };

/**
 * The address must be aligned, with `bytes` in the heap, and the allocator must still be there. A record is a bare
 * number, which nothing can be told, so only a `checked` allocator knows that one was freed.
 */
export function addressCheck(
  owner: string,
  allocator: Allocator & { readonly requireLive?: (address: number) => void; requireUsable?(): void },
  bytes: number,
  align: number,
): AddressCheck {
  const { heap, requireLive } = allocator;
  const { u8 } = heap;
  const tenancy = tenancyOf(allocator) ?? NEVER_OVER;
  const refuse = (address: number): never => {
    heap.requireAttached();
    if (tenancy.isOver) throw new UsageError(`${owner} is gone: ${tenancy.cause ?? DISPOSED}.`);
    throw new UsageError(`${owner}: ${describeValue(address)} is not the address of a record.`);
  };
  const check: AddressCheck = (address) =>
    typeof address === 'number' &&
    address > 0 &&
    (address & -align) === address &&
    address + bytes <= u8.length &&
    tenancy.isOver === false
      ? address
      : refuse(address);
  if (requireLive === undefined && !('inner' in allocator)) return check;
  return (address) => {
    check(address);
    // A restore may have undone a layer, and not the allocator under it.
    allocator.requireUsable?.();
    requireLive?.(address);
    return address;
  };
}
