// Objects that stand for bytes of a heap, and how they are told that those bytes have gone or come back.
import { alreadyDisposed, UsageError } from './errors.js';
import { Heap } from './heap.js';
import { Tenants, type Holder, type Tape } from './tenants.js';

export type { Tape };

/** An allocator, layer or container. It is told when its memory goes, so that its own calls need not ask. */
export interface Tenant {
  /** With 0, refuse every call from now on and free nothing. With its address, work again. Writes nothing to the heap. */
  setAddress(address: number): void;
  /** Whether its bytes still point to a further block. They may have been copied over since it was given that. */
  uses?(address: number): boolean;
  /** The further block that its bytes point to, or 0. For a tenant that has at most one, in place of `uses`. */
  spilledBlock?(): number;
  saveTo?(tape: Tape): void;
  restoreFrom?(tape: Tape): void;
}

/** A tenant ends with any `block` of its own, or outlives each that it has on `lease`, or is a `layer` and has none. */
export type TenantKind = 'block' | 'lease' | 'layer';

/** An allocator as its tenants see it. A user's own has no `tenants`. */
export interface Lender {
  readonly heap: Heap;
  readonly usedBytes: number;
  free(address: number): void;
  owns?(address: number): boolean;
  readonly tenants?: unknown;
  readonly isShared?: boolean;
}

/** What ties a tenant to its blocks. */
export class Tenancy implements Holder {
  /** Why the tenant has gone, unless it was disposed. */
  cause: string | undefined = undefined;
  /** Whether it has gone for good, or until a restore. A lease that has only lost its block has not. */
  isOver = false;
  /** This and `isSaved` are the memory's, for snapshots. */
  isListed = false;
  isSaved = false;
  readonly heap: Heap;
  readonly lender: Lender | undefined;
  readonly tenants: Tenants | undefined;
  /** Whether the lender is a user's own allocator, or a layer over one. */
  readonly isForeign: boolean;
  private readonly countsUse: boolean;
  private freeing = 0;

  /** @param address Of the tenant's first block, just allocated. It is 0 while the tenant has none. */
  constructor(
    readonly tenant: Tenant,
    source: Lender | Heap,
    public address: number,
    readonly kind: TenantKind = 'block',
  ) {
    const lender = (this.lender = source instanceof Heap ? undefined : source);
    this.heap = source instanceof Heap ? source : source.heap;
    this.tenants = tenantsOf(lender);
    this.isForeign = lender !== undefined && kind !== 'layer' && this.tenants?.isComplete !== true;
    this.countsUse = this.isForeign && lender?.usedBytes !== 0;
    if (address === 0) return;
    if (kind !== 'layer') this.hold(address);
    this.heap.tenantRoll?.add(this, address);
  }

  /** Whether the first block is still the tenant's. Asks where it may have gone unheard, so it is not for hot calls. */
  get isHeld(): boolean {
    const { lender, address } = this;
    if (address === 0 || lender === undefined || !(this.isForeign || lender.isShared === true)) return address !== 0;
    const isThere = lender.owns?.(address) ?? !(this.countsUse && lender.usedBytes === 0);
    if (!isThere) this.lose(address, 'its allocator has taken its block back');
    return isThere;
  }

  /** Call with each further block, as soon as it is allocated. */
  hold(address: number): void {
    this.tenants?.hold(address, this);
    if (!this.isForeign) return;
    // A user's allocator mostly hands out memory of one of ours, which can tell when that goes.
    let host = this.heap.hosts.newest;
    while (host?.value?.covers(address) === false) host = host.older;
    const { tenants } = host?.value ?? this.heap;
    tenants.isInOrder = false;
    (tenants.find(address)?.value?.subtenants ?? tenants).hold(address, this);
  }

  /** Takes over a further block from another tenant of the same allocator. */
  adopt(address: number): void {
    this.reassign(address, this);
  }

  /** Stops following a block that stays allocated. */
  release(address: number): void {
    this.reassign(address, undefined);
  }

  /** Gives a block back, and stays. */
  free(address: number): void {
    this.freeing = address;
    try {
      this.lender?.free(address);
    } finally {
      this.freeing = 0;
    }
    if (this.isForeign) this.release(address);
  }

  /** Gives a lease that has lost its block a new one. */
  moveTo(address: number): void {
    if (this.address !== 0) this.release(this.address);
    this.hold(address);
    this.address = address;
    this.cause = undefined;
    if (!this.isListed) this.heap.tenantRoll?.add(this, address);
    this.tenant.setAddress(address);
  }

  /** Call to dispose of the tenant. Frees its first block, unless that has gone. */
  end(): void {
    if (this.isHeld) this.free(this.address);
    if (!this.isOver) this.evict(undefined, true);
  }

  lose(address: number, cause: string): void {
    if (address === this.freeing || this.address === 0) return;
    if (address === this.address || this.uses(address)) this.evict(cause, this.kind !== 'lease');
  }

  evict(cause: string | undefined, isOver: boolean): void {
    this.address = 0;
    this.cause = cause;
    this.isOver = isOver;
    this.tenant.setAddress(0);
  }

  private uses(address: number): boolean {
    const { tenant } = this;
    return tenant.spilledBlock === undefined ? tenant.uses?.(address) !== false : tenant.spilledBlock() === address;
  }

  private reassign(address: number, holder: Tenancy | undefined): void {
    this.reassignIn(this.tenants, address, holder);
    if (!this.isForeign) return;
    this.reassignIn(this.heap.tenants, address, holder);
    for (let host = this.heap.hosts.newest; host !== undefined; host = host.older) {
      this.reassignIn(host.value?.tenants, address, holder);
    }
  }

  private reassignIn(tenants: Tenants | undefined, address: number, holder: Tenancy | undefined): void {
    const entry = tenants?.find(address);
    if (entry === undefined) return;
    if (entry.value?.subtenants !== undefined) this.reassignIn(entry.value.subtenants, address, holder);
    else if (holder !== undefined) entry.value = holder;
    else if (entry.value === this) tenants?.remove(entry);
  }
}

export function tenantsOf(allocator: object | undefined): Tenants | undefined {
  return allocator !== undefined && 'tenants' in allocator && allocator.tenants instanceof Tenants
    ? allocator.tenants
    : undefined;
}

/** The tenancy of an allocator or scope of this package, under any layers. */
export function tenancyOf(allocator: object): Tenancy | undefined {
  const { core = allocator } = allocator as { core?: object };
  const { tenancy } = (tenantsOf(allocator) === undefined ? {} : core) as { tenancy?: unknown };
  return tenancy instanceof Tenancy ? tenancy : undefined;
}

/** The error for a call on a tenant that has gone. */
export function tenantGone(owner: string, tenancy: Tenancy | undefined): UsageError {
  return tenancy?.cause === undefined ? alreadyDisposed(owner) : new UsageError(`${owner} is gone: ${tenancy.cause}.`);
}
