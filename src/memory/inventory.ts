// The list of a memory's budgets, for the report and the overlay.
import type { Heap } from '../heap/heap.js';
import type { CountBudget, Inventory, ListUsage } from '../profiler/report/inventory.js';
import type { TableReport } from '../profiler/report/memory-report.js';
import type { FieldBudgets } from '../stores/fields/budgets.js';
import type { Store } from '../stores/store.js';
import type { WorldTables } from '../world/world-tables.js';
import type { MemoryLayout } from './layout.js';
import { listTables } from './table-sizes.js';

/** A live view of a memory's budgets. */
export class MemoryInventory implements Inventory, FieldBudgets {
  readonly heap: Heap;
  readonly entities: CountBudget;
  readonly frameVectors: CountBudget;
  readonly edges: CountBudget;
  readonly stores: Store[] = [];
  readonly pools: CountBudget[] = [];
  readonly handleTables: CountBudget[] = [];
  readonly lists: ListUsage[] = [];
  readonly tables: readonly TableReport[];

  constructor({ heap, frame, budgets }: MemoryLayout, world: WorldTables, snapshotBytes: () => number) {
    const { vectors } = frame;
    this.heap = heap;
    this.frameVectors = {
      name: 'frameVectors',
      capacity: frame.vectorCount,
      get liveCount(): number {
        return vectors.takenCount;
      },
      get peakCount(): number {
        return Math.max(vectors.peakCount, vectors.takenCount);
      },
    };
    this.tables = listTables(world, heap, this.stores, snapshotBytes);
    const table = world.entities;
    this.edges = {
      name: 'edges',
      get capacity(): number {
        return budgets.edges ?? Math.max(world.reservedEdges, world.edges.records.capacity - 1);
      },
      get liveCount(): number {
        return world.edges.liveCount;
      },
      get peakCount(): number {
        // A new exclusive target is added before the old one goes.
        return Math.min(world.edges.peakCount, this.capacity);
      },
    };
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
    for (const field of store.fields) field.addBudgets?.(this);
  }

  addPool(pool: CountBudget): void {
    if (!this.pools.includes(pool)) this.pools.push(pool);
  }

  addHandleTable(table: CountBudget): void {
    if (!this.handleTables.includes(table)) this.handleTables.push(table);
  }

  addList(list: ListUsage): void {
    this.lists.push(list);
  }
}
