// Checks and reads a caller's column, of any kind of array, without boxing its fractions.
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { pooledColumnName } from './pooled-columns.js';

/** Numbers by entity, in an array or a typed array. */
export type Column = ArrayLike<number>;

export function isNumberArray(value: unknown): value is ArrayLike<number> {
  if (Array.isArray(value)) return true;
  if (!ArrayBuffer.isView(value)) return false;
  return !(value instanceof DataView || value instanceof BigInt64Array || value instanceof BigUint64Array);
}

/** Throws a `UsageError` unless `column` holds numbers and is indexed by entity. */
export function requireColumn(owner: string, what: string, column: Column | undefined): Column {
  if (!isNumberArray(column)) {
    throw new UsageError(`${owner}: ${what} must be an array of numbers, not ${describeValue(column)}.`);
  }
  const pooledName = pooledColumnName(column);
  if (pooledName === undefined) return column;
  throw new UsageError(
    `${owner}: ${what} must be indexed by entity, but ${pooledName} is indexed by row, because its component has a ` +
      '`capacity`. Declare the component without one.',
  );
}

/**
 * Copies the values of the entities `eids[from]` to `eids[to - 1]` into `target`, from `at` and `stride` apart. A hole
 * reads as NaN.
 *
 * The body of a long loop over fractions is a function of its own, here and wherever such a loop runs once a frame.
 * Node 20 can go on running a loop's first turn in the interpreter for good, where a fraction is garbage, but not a call.
 */
export function gatherColumn(
  column: Column,
  eids: Int32Array,
  from: number,
  to: number,
  target: Float64Array,
  at: number,
  stride: number,
): void {
  if (isWide(column)) {
    for (let index = from; index < to; index++, at += stride) readWide(column, eids[index], target, at);
  } else if (Array.isArray(column)) {
    for (let index = from; index < to; index++, at += stride) readPlain(column, eids[index], target, at);
  } else if (isMiddling(column)) {
    for (let index = from; index < to; index++, at += stride) readMiddling(column, eids[index], target, at);
  } else {
    for (let index = from; index < to; index++, at += stride) readNarrow(column, eids[index], target, at);
  }
}

/** As `gatherColumn`, for one entity, into `target[0]`. */
export function readColumn(column: Column, eid: number, target: Float64Array): void {
  if (isWide(column)) readWide(column, eid, target, 0);
  else if (Array.isArray(column)) readPlain(column, eid, target, 0);
  else if (isMiddling(column)) readMiddling(column, eid, target, 0);
  else readNarrow(column, eid, target, 0);
}

// V8 boxes what one line reads from more than four kinds of array, so each family has a line of its own.
type Read = (column: Column, eid: number, target: Float64Array, at: number) => void;

const isWide = (column: Column): boolean =>
  column instanceof Float32Array || column instanceof Float64Array || column instanceof Uint32Array;
const isMiddling = (column: Column): boolean =>
  column instanceof Int32Array || column instanceof Int16Array || column instanceof Uint16Array;

const readWide: Read = (column, eid, target, at) => void (target[at] = column[eid]);
const readMiddling: Read = (column, eid, target, at) => void (target[at] = column[eid]);
const readNarrow: Read = (column, eid, target, at) => void (target[at] = column[eid]);
const readPlain: Read = (column, eid, target, at) => {
  // A line that has once read a hole boxes every fraction from then on. So does `?:`, which a minifier makes of `else`.
  target[at] = NaN;
  if (eid in column) target[at] = column[eid];
};
