import type { Heap } from '../../heap/heap.js';

/** Anything that counts things against a limit: the entities, a store, an object pool or a handle table. */
export interface CountBudget {
  readonly name: string;
  readonly liveCount: number;
  readonly peakCount: number;
  readonly capacity: number;
}

/** How a `smallVector` field has been used. */
export interface ListUsage {
  /** `Component.field`. */
  readonly name: string;
  readonly elementName: string;
  readonly inline: number;
  /** Times that a list has left its inline storage. */
  readonly spillCount: number;
  /** The greatest length that any entity's list has had. */
  readonly peakLength: number;
}

/** What a memory consists of: the input of its report. Allocators are found through the heap's regions. */
export interface Inventory {
  readonly heap: Heap;
  readonly entities: CountBudget;
  /** `pooledRows` is false where a store has a row for every entity, and so no budget of its own. */
  readonly stores: readonly (CountBudget & { readonly pooledRows: boolean })[];
  readonly pools: readonly CountBudget[];
  readonly handleTables: readonly CountBudget[];
  readonly lists: readonly ListUsage[];
}
