// The shape of a memory's report.

/** One budget. The numbers are bytes for the heap and allocators, and counts for all else. */
export interface BudgetReport {
  readonly name: string;
  readonly used: number;
  readonly peak: number;
  readonly capacity: number;
  /** A capacity that holds the peak with room to spare. */
  readonly suggested: number;
  /** Only for an object pool that grows: an `initialCount` with which it would not have had to. */
  readonly suggestedInitialCount?: number;
}

export interface AllocatorReport extends BudgetReport {
  /** The option that sizes it. */
  readonly option: string;
  /** For a pool, whose option counts chunks; otherwise `null`. */
  readonly chunkBytes: number | null;
}

/** One `smallVector` or `smallString` field. */
export interface ListReport {
  /** `Component.field`. */
  readonly name: string;
  readonly elementName: string;
  /** Only for a `smallString`, whose elements are bytes. */
  readonly isText?: boolean;
  readonly inline: number;
  /** Times that a list has left its inline storage. */
  readonly spillCount: number;
  readonly peakLength: number;
  readonly suggestedInline: number;
}

/** One run of the heap. */
export interface RegionReport {
  readonly name: string;
  readonly address: number;
  readonly bytes: number;
  /** The name of the allocator that manages it; `null` for columns and tables. */
  readonly allocator: string | null;
}

/** One kind of table that lies beside the heap, and that no budget of bytes covers. */
export interface TableReport {
  /** `entities`, `components`, `queries`, `relations` or `snapshots`. */
  readonly name: string;
  readonly bytes: number;
}

/** A memory's budgets at one moment, as plain data that survives `JSON.stringify`. */
export interface MemoryReport {
  readonly entities: BudgetReport;
  /** The pairs that entities have. Without the `edges` option, `capacity` is the room that there is so far. */
  readonly edges: BudgetReport;
  /** The vectors that one frame has taken from `memory.frame`. The peak may pass `capacity`, which were made ahead. */
  readonly frameVectors: BudgetReport;
  readonly heap: BudgetReport;
  /** Where `pooledRows` is false the store has a row for every entity, and its budget is the entities'. */
  readonly stores: readonly (BudgetReport & { readonly pooledRows: boolean })[];
  /** Those that lie directly on the heap, yours included. */
  readonly allocators: readonly AllocatorReport[];
  readonly pools: readonly BudgetReport[];
  readonly handleTables: readonly BudgetReport[];
  readonly lists: readonly ListReport[];
  readonly regions: readonly RegionReport[];
  readonly tables: readonly TableReport[];
  /** For `createMemory`. `heapBytes` holds these four together, with any or all of the other suggestions. */
  readonly suggestedOptions: {
    readonly entities: number;
    readonly heapBytes: number;
    readonly frameBytes: number;
    readonly spillBytes: number;
  };
  /** Every suggestion as a line to paste into the code. */
  readonly suggestedCode: string;
}
