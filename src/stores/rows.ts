import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';

/** In `table`: the row's fields are being released, and users' disposers may be running. */
const RELEASING = -1;

/** The row that `table` gives an entity. Throws a `UsageError` if it has none. */
export function lookUpRow(table: Int32Array, eid: number, name: string): number {
  const entry = table[eid];
  if (entry > 0) return entry - 1;
  throw missingRow(name, eid);
}

function missingRow(name: string, eid: number): UsageError {
  return new UsageError(`Entity ${describeValue(eid)} does not have the component ${name}.`);
}

/** Which entity has which row of a store. Either the row is the entity's id, or it comes from a pool. All O(1). */
export class Rows {
  liveCount = 0;
  peakCount = 0;

  /**
   * @param table Row + 1 for each entity; 0 where it has none.
   * @param freeStack Only for pooled rows. From `liveCount` up it lists the free rows, each less its own index, so
   * that zeroed memory is a full stack.
   */
  constructor(
    readonly name: string,
    readonly capacity: number,
    readonly table: Int32Array,
    readonly freeStack: Int32Array | undefined,
  ) {}

  has(eid: number): boolean {
    return this.table[eid] > 0;
  }

  rowOf(eid: number): number {
    return lookUpRow(this.table, eid, this.name);
  }

  /** The caller has checked that there is room. */
  take(eid: number): number {
    const index = this.liveCount++;
    if (index === this.peakCount) this.peakCount++;
    const row = this.freeStack === undefined ? eid : this.freeStack[index] + index;
    this.table[eid] = row + 1;
    return row;
  }

  markReleasing(eid: number): void {
    this.table[eid] = RELEASING;
  }

  give(eid: number, row: number): void {
    this.table[eid] = 0;
    const index = --this.liveCount;
    if (this.freeStack !== undefined) this.freeStack[index] = row - index;
  }
}
