// Objects that stand for bytes of a heap, and how they are told that those bytes have gone or come back.
import { alreadyDisposed, UsageError } from './errors.js';

/** Where a snapshot keeps what a tenant holds outside the heap. Values are taken in the order in which they were put. */
export interface Tape {
  put(value: unknown): void;
  take(): unknown;
}

/** An allocator, layer or container. It is told when its memory goes, so that its own calls need not ask. */
export interface Tenant {
  /** With 0, refuse every call from now on and free nothing. With its address, work again. Writes nothing to the heap. */
  setAddress(address: number): void;
  saveTo?(tape: Tape): void;
  restoreFrom?(tape: Tape): void;
}

/** A tenant ends with its one `block`, or outlives each that it has on `lease`, or is a `layer` and has none. */
export type TenantKind = 'block' | 'lease' | 'layer';

/** A tenant's entry in the list of a heap. */
export interface Tenancy {
  /** 0 once another lease has been given this address. */
  readonly address: number;
  readonly isListed: boolean;
  /** Why the tenant has gone, unless it was disposed. */
  readonly cause: string | undefined;
  /** Call when the tenant is disposed. */
  end(): void;
  /** Call when a lease has a new block. */
  moveTo(address: number): void;
}

export interface Tenants {
  /** Lists a tenant, if `address` is in memory that is rolled back. `source` is the allocator that it lives on. */
  add(tenant: Tenant, kind: TenantKind, source: object | undefined, address: number): Tenancy | undefined;
}

/** The error for a call on a tenant that has gone. */
export function tenantGone(owner: string, tenancy: Tenancy | undefined): UsageError {
  return tenancy?.cause === undefined ? alreadyDisposed(owner) : new UsageError(`${owner} is gone: ${tenancy.cause}.`);
}
