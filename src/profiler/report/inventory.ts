// What a report is made from.
import type { Heap } from '../../heap/heap.js';
import type { CountBudget, ListUsage } from '../../stores/fields/budgets.js';
import type { TableReport } from './memory-report.js';

export type { CountBudget, ListUsage };

/** What a memory consists of: the input of its report. Allocators are found through the heap's regions. */
export interface Inventory {
  readonly heap: Heap;
  readonly entities: CountBudget;
  /** The pairs that entities have. */
  readonly edges: CountBudget;
  readonly frameVectors: CountBudget;
  /** `pooledRows` is false where a store has a row for every entity, and so no budget of its own. */
  readonly stores: readonly (CountBudget & { readonly pooledRows: boolean })[];
  readonly pools: readonly CountBudget[];
  readonly handleTables: readonly CountBudget[];
  readonly lists: readonly ListUsage[];
  readonly tables: readonly TableReport[];
}
