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
 * reads as NaN. V8 boxes what one line reads from more than four kinds of array, so each family has a loop of its own.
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
  if (column instanceof Float32Array || column instanceof Float64Array || column instanceof Uint32Array) {
    for (let index = from; index < to; index++, at += stride) target[at] = column[eids[index]];
  } else if (ArrayBuffer.isView(column) === false) {
    for (let index = from; index < to; index++, at += stride) {
      // A line that has once read a hole boxes every fraction from then on.
      if (eids[index] in column) target[at] = column[eids[index]];
      else target[at] = NaN;
    }
  } else if (column instanceof Int32Array || column instanceof Int16Array || column instanceof Uint16Array) {
    for (let index = from; index < to; index++, at += stride) target[at] = column[eids[index]];
  } else {
    for (let index = from; index < to; index++, at += stride) target[at] = column[eids[index]];
  }
}
