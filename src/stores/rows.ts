// Which entity has which row.
import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import type { Heap } from '../heap/heap.js';

const PEAK_COUNT = -2;
const LIVE_COUNT = -1;

/** In `table`: the row's objects are being taken or released, and users' callbacks may be running. */
const BUSY = -1;
/** Less the row: it has been filled ahead, for an entity that is about to be given the component. */
const PREPARED = -2;

/** The row that `table` gives an entity. Throws a `UsageError` if it has none. */
export function lookUpRow(table: Int32Array, eid: number, name: string): number {
  const entry = table[eid];
  if (entry > 0) return entry - 1;
  throw missingRow(name, eid);
}

function missingRow(name: string, eid: number): UsageError {
  return new UsageError(`Entity ${describeValue(eid)} does not have the component ${name}.`);
}

/** Counts one more row of the table at `start`, and returns how many there were. */
const countTaken = (words: Int32Array, start: number): number => {
  const count = words[(start + LIVE_COUNT) | 0];
  words[(start + LIVE_COUNT) | 0] = count + 1;
  if (count === words[(start + PEAK_COUNT) | 0]) words[start + PEAK_COUNT] = count + 1;
  return count;
};

/** Gives an entity its row, in a table whose rows are the entities' ids. False if it was prepared. */
export function takeEntityRow(words: Int32Array, start: number, eid: number): boolean {
  const at = (start + eid) | 0;
  const entry = words[at];
  words[at] = eid + 1;
  if (entry === 0) countTaken(words, start);
  return entry >= 0;
}

/** Gives it back, if the entity has it. */
export function dropEntityRow(words: Int32Array, start: number, eid: number): void {
  const at = (start + eid) | 0;
  if (words[at] === 0) return;
  words[at] = 0;
  words[(start + LIVE_COUNT) | 0]--;
}

/** Returns 1 if the entity had no row. */
const setRow = (words: Int32Array, start: number, eid: number): number => {
  const wasFree = +(words[(start + eid) | 0] === 0);
  words[(start + eid) | 0] = (eid + 1) | 0;
  return wasFree;
};

/** Returns 1 if it had one. */
const clearRow = (words: Int32Array, start: number, eid: number): number => {
  const wasTaken = +(words[(start + eid) | 0] !== 0);
  words[(start + eid) | 0] = 0;
  return wasTaken;
};

/** `takeEntityRow` for each of `eids` from `from` up to `to`. Unrolled, as `scatter` is. */
export function takeEntityRows(words: Int32Array, start: number, eids: Int32Array, from: number, to: number): void {
  let count = words[start + LIVE_COUNT];
  let at = from | 0;
  for (const last = (to - 3) | 0; at < last; at += 4) {
    count += setRow(words, start, eids[at]) + setRow(words, start, eids[at + 1]);
    count += setRow(words, start, eids[at + 2]) + setRow(words, start, eids[at + 3]);
  }
  for (; at < to; at++) count += setRow(words, start, eids[at]);
  words[start + LIVE_COUNT] = count;
  if (count > words[start + PEAK_COUNT]) words[start + PEAK_COUNT] = count;
}

/** The same for `dropEntityRow`. */
export function dropEntityRows(words: Int32Array, start: number, eids: Int32Array, from: number, to: number): void {
  let count = words[start + LIVE_COUNT];
  let at = from | 0;
  for (const last = (to - 3) | 0; at < last; at += 4) {
    count -= clearRow(words, start, eids[at]) + clearRow(words, start, eids[at + 1]);
    count -= clearRow(words, start, eids[at + 2]) + clearRow(words, start, eids[at + 3]);
  }
  for (; at < to; at++) count -= clearRow(words, start, eids[at]);
  words[start + LIVE_COUNT] = count;
}

/**
 * Which entity has which row of a store. Either the row is the entity's id, or it comes from a pool. All O(1).
 *
 *     | peak count | live count | table: for each entity, its row + 1, or 0 | for pooled rows, a stack of free ones |
 *                               ^ start
 */
export class Rows {
  readonly start: number;
  readonly table: Int32Array;
  /** From `liveCount` up it lists the free rows, each less its own index, so that zeroed memory is a full stack. */
  readonly freeStack: Int32Array | undefined;
  readonly capacity: number;
  readonly words: Int32Array;

  constructor(
    readonly name: string,
    heap: Heap,
    entities: number,
    pooledCount: number | undefined,
  ) {
    const reserve = (count: number): Int32Array => {
      const start = heap.reserve(`${name} rows`, count * 4, 8) >> 2;
      return heap.i32.subarray(start, start + count);
    };
    // A region for each part, so that the report can tell which grow with which budget. They lie end to end.
    reserve(-PEAK_COUNT);
    this.table = reserve(entities + 1);
    this.freeStack = pooledCount === undefined ? undefined : reserve(pooledCount);
    this.words = heap.i32;
    this.start = this.table.byteOffset >> 2;
    this.capacity = pooledCount ?? entities;
  }

  get liveCount(): number {
    return this.words[this.start + LIVE_COUNT];
  }

  set liveCount(count: number) {
    this.words[this.start + LIVE_COUNT] = count;
  }

  get peakCount(): number {
    return this.words[this.start + PEAK_COUNT];
  }

  has(eid: number): boolean {
    return this.table[eid] > 0;
  }

  rowOf(eid: number): number {
    return lookUpRow(this.table, eid, this.name);
  }

  /** The caller has checked that there is room. */
  take(eid: number): number {
    const index = countTaken(this.words, this.start);
    const row = this.freeStack === undefined ? eid : this.freeStack[index] + index;
    this.table[eid] = row + 1;
    return row;
  }

  /** Hides the entity's row until `claim`. */
  markPrepared(eid: number): void {
    this.table[eid] = PREPARED - this.rowOf(eid);
  }

  isPrepared(eid: number): boolean {
    return this.table[eid] <= PREPARED;
  }

  /** Gives the entity the row that was prepared for it, if there is one. */
  claim(eid: number): boolean {
    if (!this.isPrepared(eid)) return false;
    this.table[eid] = PREPARED - this.table[eid] + 1;
    return true;
  }

  markBusy(eid: number): void {
    this.table[eid] = BUSY;
  }

  give(eid: number, row: number): void {
    this.table[eid] = 0;
    const index = --this.words[this.start + LIVE_COUNT];
    if (this.freeStack !== undefined) this.freeStack[index] = row - index;
  }
}

/** Has an empty table give out its pooled rows in this order, which has each row below its length once. */
export function arrangeRows({ freeStack, words, start, peakCount }: Rows, order: readonly number[]): void {
  if (freeStack === undefined) return;
  freeStack.fill(0, 0, peakCount);
  for (const [index, row] of order.entries()) freeStack[index] = row - index;
  words[start + PEAK_COUNT] = Math.max(peakCount, order.length);
}
