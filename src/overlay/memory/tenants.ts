// Who has which part of a heap, and how much of that part is in use.
import type { Region } from '../../heap/heap.js';
import type { HeapAllocator } from '../../profiler/report/heap-allocators.js';
import type { CountBudget, Inventory } from '../../profiler/report/inventory.js';
import { isRegionOf } from '../../profiler/report/store-regions.js';
import { scale } from '../drawing/scale.js';
import { COLORS } from '../drawing/styles.js';

/** The regions of one store or allocator. */
export class Tenant {
  readonly regions: Region[] = [];
  reservedBytes = 0;
  usedBytes = 0;
  /** The most that has been in use at once. */
  touchedBytes = 0;
  color = COLORS.minor;

  constructor(
    readonly name: string,
    readonly store: CountBudget | undefined,
    readonly allocator: HeapAllocator | undefined,
  ) {}

  /** A store's rows are all of one size. A frame allocator is empty between frames, so it counts its last. */
  measure(): void {
    const { store, allocator, reservedBytes } = this;
    if (store) {
      this.usedBytes = scale(reservedBytes, store.liveCount, store.capacity);
      this.touchedBytes = scale(reservedBytes, store.peakCount, store.capacity);
    } else if (allocator) {
      this.usedBytes = allocator.lastFrameBytes ?? allocator.usedBytes;
      this.touchedBytes = Math.min(reservedBytes, allocator.peakBytes);
    } else if (this.regions[0].owner === undefined) {
      this.usedBytes = this.touchedBytes = reservedBytes;
    }
  }
}

/** `allocators` are those not yet disposed. What the others had stays reserved, and is not in use. */
export function findTenants({ heap, stores }: Inventory, allocators: readonly HeapAllocator[]): Tenant[] {
  const tenants = new Map<object, Tenant>();
  for (const region of heap.regions) {
    const store = stores.findLast((each) => isRegionOf(each, region));
    const key = region.owner ?? store ?? region;
    const tenant =
      tenants.get(key) ??
      new Tenant(
        key.name,
        store,
        allocators.find((each) => each === key),
      );
    tenant.regions.push(region);
    tenant.reservedBytes += region.bytes;
    tenants.set(key, tenant);
  }
  return [...tenants.values()];
}
