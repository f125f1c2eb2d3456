import type { Heap } from '../heap/heap.js';
import type { CountBudget, Inventory, ListUsage } from '../profiler/report/inventory.js';
import { HandleRows } from '../stores/fields/handle.js';
import { PooledRows } from '../stores/fields/pooled.js';
import type { Store } from '../stores/store.js';
import type { EntityTable } from '../world/entities/entity-table.js';

/** A live view of a memory's budgets. */
export class MemoryInventory implements Inventory {
  readonly entities: CountBudget;
  readonly stores: Store[] = [];
  readonly pools: CountBudget[] = [];
  readonly handleTables: CountBudget[] = [];
  readonly lists: ListUsage[] = [];

  constructor(
    readonly heap: Heap,
    table: EntityTable,
  ) {
    this.entities = {
      name: 'entities',
      capacity: table.limit,
      get liveCount(): number {
        return table.liveCount;
      },
      get peakCount(): number {
        return table.peakCount;
      },
    };
  }

  add(store: Store): void {
    this.stores.push(store);
    for (const field of store.fields) {
      if (field instanceof PooledRows && !this.pools.includes(field.pool)) this.pools.push(field.pool);
      if (field instanceof HandleRows && !this.handleTables.includes(field.table)) this.handleTables.push(field.table);
      if ('usage' in field && field.usage !== undefined) this.lists.push(field.usage as ListUsage);
    }
  }
}
