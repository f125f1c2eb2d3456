// A memory's heap, and the allocators and stores on it.
import { checked } from '../allocators/layers/checked/checked.js';
import { FrameAllocator } from '../allocators/linear/frame-allocator.js';
import { TlsfAllocator } from '../allocators/general/tlsf-allocator.js';
import type { Allocator } from '../allocators/allocator.js';
import { FrameScratch } from '../containers/frame/frame-scratch.js';
import { Heap, type Region } from '../heap/heap.js';
import type { ComponentOptions, Schema } from '../stores/schema.js';
import { Store } from '../stores/store.js';
import type { Budgets } from './options.js';
import { TenantList } from './tenant-list.js';
import { UserRegions } from './user-regions.js';

/** An allocator for spilled lists. Under `debug`, lists reach `inner` through `checks`. */
interface Spill {
  readonly inner: TlsfAllocator;
  readonly checks: (Allocator & { saveRecords(): unknown; restoreRecords(records: unknown): void }) | undefined;
}

/** What lies where in a memory's heap. */
export class MemoryLayout {
  readonly heap: Heap;
  readonly frame: FrameScratch;
  readonly spill: Spill;
  readonly stores: Store[] = [];
  readonly lender: UserRegions;
  readonly tenants: TenantList;
  /** For the stores that opt out of snapshots, whose lists must outlive a restore. Made when first needed. */
  private keptSpill: Spill | undefined = undefined;

  constructor(readonly budgets: Budgets) {
    const { heapBytes, frameBytes, frameVectors, shared, debug } = budgets;
    this.heap = new Heap({ bytes: heapBytes, shared, name: 'heap' });
    this.heap.budgetOption = 'heapBytes';
    const arena = new FrameAllocator(this.heap, { bytes: frameBytes, name: 'frame' });
    arena.budgetOption = 'frameBytes';
    this.frame = new FrameScratch(debug ? checked(arena) : arena, { debug, vectors: frameVectors });
    this.spill = this.createSpill('spill');
    this.lender = this.heap.lender = new UserRegions(this.heap);
    this.tenants = this.heap.tenantRoll = new TenantList(this.heap);
  }

  /** The regions that the user's own allocators have taken from the heap, in address order. A restore changes them. */
  get userRegions(): readonly Region[] {
    return this.lender.regions;
  }

  /** A store for each name. Throws, with the heap as it was, if they are ill-formed or do not fit. */
  addStores(names: readonly string[], schema: Schema, options: ComponentOptions, births: Int32Array): Store[] {
    const { heap, budgets } = this;
    let { keptSpill } = this;
    const spillOf = (): Allocator => {
      if (options.lifetime === 'frame') return this.frame;
      const spill =
        options.snapshot === false || options.local === true
          ? (keptSpill ??= this.createSpill('spill (not rolled back)'))
          : this.spill;
      return spill.checks ?? spill.inner;
    };
    const site = { heap, entities: budgets.entities, births, spillOf };
    const stores = heap.allOrNothing(() => names.map((name) => new Store(name, schema, options, site)));
    this.keptSpill = keptSpill;
    this.stores.push(...stores);
    return stores;
  }

  private createSpill(name: string): Spill {
    const inner = new TlsfAllocator(this.heap, { bytes: this.budgets.spillBytes, name });
    inner.budgetOption = 'spillBytes';
    return { inner, checks: this.budgets.debug ? checked(inner) : undefined };
  }
}
