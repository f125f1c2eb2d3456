// The allocators, layers and containers that are alive on a memory's heap, for snapshots to save and bring back.
import { BaseAllocator } from '../allocators/base/base-allocator.js';
import type { Tape, Tenancy, Tenant, TenantKind, Tenants } from '../heap/tenant.js';

const UNLISTED = -1;
const FIRST_SWEEP_COUNT = 64;
/** How many layers, and leases between two blocks, are followed on one allocator. Nothing else would limit them. */
const MAX_IDLE_COUNT = 64;

const UNDONE = 'it did not exist when the restored snapshot was saved';
const OUTLIVED = 'its allocator has been reset or disposed';

/** An allocator, or a layer in front of one. */
interface Source {
  readonly core?: object;
  readonly isShared?: boolean;
}

class Entry implements Tenancy {
  place = UNLISTED;
  cause: string | undefined = undefined;
  /** Set only during a restore. */
  isSaved = false;
  /** The allocator under all layers, if it is one of this package's. */
  readonly core: BaseAllocator | undefined;
  private readonly isShared: boolean;

  constructor(
    private readonly entries: (Entry | undefined)[],
    readonly tenant: Tenant,
    readonly kind: TenantKind,
    source: Source | undefined,
    public address: number,
  ) {
    const core = source?.core ?? source;
    this.core = core instanceof BaseAllocator ? core : undefined;
    this.isShared = source?.isShared === true;
  }

  get isListed(): boolean {
    return this.place !== UNLISTED;
  }

  /** A shared allocator is not asked: its lock counts turns in the heap, which would change the checksum. */
  get mayHaveBlock(): boolean {
    if (this.kind === 'layer' || this.address === 0) return false;
    return this.core === undefined || this.isShared || this.core.owns(this.address);
  }

  end(): void {
    if (this.isListed) this.entries[this.place] = undefined;
    this.place = UNLISTED;
  }

  evict(cause: string): void {
    this.end();
    this.cause = cause;
    this.tenant.setAddress(0);
  }

  moveTo(address: number): void {
    const { entries } = this;
    for (let place = 0; place < entries.length; place++) {
      const other = entries[place];
      if (other?.address === address && other.kind === 'lease') other.address = 0;
    }
    this.address = address;
  }
}

/**
 * A snapshot copies this list beside the bytes. A restore evicts whoever is not in the copy and brings back whoever is,
 * so snapshots can be restored in any order, and a disposed tenant is kept only by the snapshots that have it.
 */
export class TenantList implements Tenants {
  /** Oldest first, so a source comes before what lives on it. One that leaves makes a gap until the next sweep. */
  private readonly entries: (Entry | undefined)[] = [undefined];
  private count = 0;
  private sweepCount = FIRST_SWEEP_COUNT;

  /** @param firstAddress What lies below is the memory's own, such as its frame. */
  constructor(private readonly firstAddress: number) {}

  add(tenant: Tenant, kind: TenantKind, source: object | undefined, address: number): Tenancy | undefined {
    if (address < this.firstAddress) return undefined;
    if (this.count >= this.sweepCount) this.sweep();
    const entry = new Entry(this.entries, tenant, kind, source, address);
    this.append(entry);
    return entry;
  }

  /** O(tenants). */
  saveTo(tape: Tape): void {
    const { entries } = this;
    this.closeGaps();
    tape.put(this.count);
    for (let place = 0; place < this.count; place++) tape.put(entries[place]);
    for (let place = 0; place < this.count; place++) {
      const { address, tenant } = entries[place] as Entry;
      tape.put(address);
      tenant.saveTo?.(tape);
    }
  }

  /** O(tenants). */
  restoreFrom(tape: Tape & { peek(ahead: number): unknown }): void {
    const { entries } = this;
    const savedCount = tape.take() as number;
    for (let place = 0; place < savedCount; place++) (tape.peek(place) as Entry).isSaved = true;
    for (let place = 0; place < this.count; place++) {
      const entry = entries[place];
      if (entry?.isSaved === false) entry.evict(UNDONE);
      entries[place] = undefined;
    }
    for (let place = 0; place < savedCount; place++) entries[place] = tape.take() as Entry;
    this.count = savedCount;
    for (let place = 0; place < savedCount; place++) {
      const entry = entries[place] as Entry;
      entry.address = tape.take() as number;
      if (!entry.isListed) entry.tenant.setAddress(entry.address);
      entry.place = place;
      entry.cause = undefined;
      entry.isSaved = false;
      entry.tenant.restoreFrom?.(tape);
    }
  }

  private append(entry: Entry): void {
    entry.place = this.count++;
    this.entries[entry.place] = entry;
  }

  private closeGaps(): void {
    const { entries, count } = this;
    this.count = 0;
    for (let place = 0; place < count; place++) {
      const entry = entries[place];
      entries[place] = undefined;
      if (entry !== undefined) this.append(entry);
    }
  }

  /** What lives on an arena is seldom disposed. So each time the list has doubled, those whose blocks have gone leave. */
  private sweep(): void {
    const listed = this.entries.filter((entry) => entry !== undefined);
    const newest = new Map(listed.filter(({ kind }) => kind === 'block').map((entry) => [entry.address, entry]));
    const idle: Entry[] = [];
    for (const entry of listed) {
      if (entry.core?.tenancy?.isListed === false) entry.evict(OUTLIVED);
      else if (entry.kind !== 'block') {
        if (!entry.mayHaveBlock) idle.push(entry);
      } else if (newest.get(entry.address) !== entry || !entry.mayHaveBlock) entry.evict(OUTLIVED);
    }
    this.dropOldest(idle);
    this.closeGaps();
    this.sweepCount = Math.max(FIRST_SWEEP_COUNT, 2 * this.count);
  }

  /** They still work, but are no longer rolled back. */
  private dropOldest(idle: Entry[]): void {
    const counts = new Map<object | undefined, number>();
    for (const entry of idle.reverse()) {
      const count = (counts.get(entry.core) ?? 0) + 1;
      counts.set(entry.core, count);
      if (count <= MAX_IDLE_COUNT) continue;
      entry.address = 0;
      entry.end();
    }
  }
}
