// The allocators, layers and containers that are alive on a memory's heap, for snapshots to save and bring back.
import type { Heap } from '../heap/heap.js';
import { tenancyOf, type Tenancy } from '../heap/tenant.js';
import type { Tape, TenantRoll } from '../heap/tenants.js';

const FIRST_SWEEP_COUNT = 64;
/** How many layers, and leases between two blocks, are followed on one allocator. Nothing else would limit them. */
const MAX_IDLE_COUNT = 64;

const UNDONE = 'it did not exist when the restored snapshot was saved';

/**
 * A snapshot copies this list beside the bytes. A restore evicts whoever is not in the copy and brings back whoever is,
 * so snapshots can be restored in any order, and a disposed tenant is kept only by the snapshots that have it.
 */
export class TenantList implements TenantRoll {
  /** Oldest first, so a source comes before what lives on it. One that has gone stays until the next save or sweep. */
  private readonly entries: (Tenancy | undefined)[] = [undefined];
  /** What lies below is the memory's own, such as its frame. */
  private readonly firstAddress: number;
  private count = 0;
  private sweepCount = FIRST_SWEEP_COUNT;

  constructor(private readonly heap: Heap) {
    this.firstAddress = heap.top;
  }

  add(tenancy: Tenancy, address: number): void {
    if (address < this.firstAddress) return;
    if (this.count >= this.sweepCount) this.sweep();
    tenancy.isListed = true;
    this.entries[this.count++] = tenancy;
  }

  /** O(tenants). */
  saveTo(tape: Tape): void {
    const { entries } = this;
    this.closeGaps();
    tape.put(this.count);
    for (let place = 0; place < this.count; place++) tape.put(entries[place]);
    for (let place = 0; place < this.count; place++) {
      const { address, cause, tenant } = entries[place] as Tenancy;
      tape.put(address);
      tape.put(cause);
      tenant.saveTo?.(tape);
    }
    this.heap.tenants.saveTo(tape);
  }

  /** O(tenants). */
  restoreFrom(tape: Tape & { peek(ahead: number): unknown }): void {
    const { entries } = this;
    const savedCount = tape.take() as number;
    for (let place = 0; place < savedCount; place++) (tape.peek(place) as Tenancy).isSaved = true;
    for (let place = this.count - 1; place >= 0; place--) {
      const tenancy = entries[place] as Tenancy;
      if (!tenancy.isSaved && !tenancy.isOver) tenancy.evict(UNDONE, true);
      // A layer over a user's own allocator is not rolled back, so what it knows of holders is now wrong.
      if (tenancy.tenants?.isComplete === false) tenancy.tenants.clear();
      tenancy.isListed = false;
      entries[place] = undefined;
    }
    for (let place = 0; place < savedCount; place++) entries[place] = tape.take() as Tenancy;
    this.count = savedCount;
    for (let place = 0; place < savedCount; place++) {
      const tenancy = entries[place] as Tenancy;
      const oldAddress = tenancy.address;
      tenancy.address = tape.take() as number;
      tenancy.cause = tape.take() as string | undefined;
      tenancy.isListed = true;
      tenancy.isSaved = tenancy.isOver = false;
      if (tenancy.address !== oldAddress) tenancy.tenant.setAddress(tenancy.address);
      tenancy.tenant.restoreFrom?.(tape);
    }
    this.heap.tenants.restoreFrom(tape);
  }

  private closeGaps(): void {
    const { entries, count } = this;
    this.count = 0;
    for (let place = 0; place < count; place++) {
      const tenancy = entries[place] as Tenancy;
      entries[place] = undefined;
      // A layer is not told when its allocator goes.
      const core = tenancy.kind === 'layer' && !tenancy.isOver ? tenancyOf(tenancy.tenant) : undefined;
      if (core?.isOver === true) tenancy.evict(core.cause, true);
      tenancy.isListed &&= !tenancy.isOver;
      if (tenancy.isListed) entries[this.count++] = tenancy;
    }
  }

  /** Runs each time the list has doubled. The oldest idle ones still work, but are no longer rolled back. */
  private sweep(): void {
    const idleCounts = new Map<Tenancy | undefined, number>();
    for (let place = this.count - 1; place >= 0; place--) {
      const tenancy = this.entries[place] as Tenancy;
      if (tenancy.isOver || (tenancy.kind !== 'layer' && tenancy.address !== 0)) continue;
      const host = tenancy.lender && tenancyOf(tenancy.lender);
      const count = (idleCounts.get(host) ?? 0) + 1;
      idleCounts.set(host, count);
      tenancy.isListed = count <= MAX_IDLE_COUNT && host?.isOver !== true;
    }
    this.closeGaps();
    this.sweepCount = Math.max(FIRST_SWEEP_COUNT, 2 * this.count);
  }
}
