// What a field tells the memory's report.

/** Anything that counts things against a limit: the entities, a store, an object pool or a handle table. */
export interface CountBudget {
  readonly name: string;
  readonly liveCount: number;
  readonly peakCount: number;
  readonly capacity: number;
  /** For an object pool: how many objects it made ahead. */
  readonly initialCount?: number;
}

/** How a `smallVector` or `smallString` field has been used. */
export interface ListUsage {
  /** `Component.field`. */
  readonly name: string;
  readonly elementName: string;
  readonly isText?: boolean;
  readonly inline: number;
  /** Times that a list has left its inline storage. */
  readonly spillCount: number;
  /** The greatest length that any entity's list has had. */
  readonly peakLength: number;
}

/** What a memory's fields live on. Many fields may share one pool or table. */
export interface FieldBudgets {
  addPool(pool: CountBudget): void;
  addHandleTable(table: CountBudget): void;
  addList(list: ListUsage): void;
}
