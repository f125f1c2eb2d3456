// A whole row of a store: shown as plain data, set from it, and copied.
import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';
import type { Store } from './store.js';

/** Values by the name of their field. One that is `undefined` leaves its field as it is. */
export type RowValues = Readonly<Record<string, unknown>>;

/** The entity's values as plain data. Allocates. */
export function showRow(store: Store, eid: number): Record<string, unknown> {
  const row = store.rows.rowOf(eid);
  return Object.fromEntries(store.keys.map((key, index) => [key, store.values[index].show(row)]));
}

/** Throws unless each of `values` names a field that can hold it. */
export function checkValues(store: Store, values: unknown): asserts values is RowValues {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw new UsageError(`${store.name}: the values must be an object, by field, not ${describeValue(values)}.`);
  }
  for (const key in values) {
    const field = store.values[store.keys.indexOf(key)];
    if (field === undefined) {
      throw new UsageError(`${store.name} has no field ${key}. It has ${store.keys.join(', ') || 'none'}.`);
    }
    const value = (values as RowValues)[key];
    if (value !== undefined) field.check(value, 'the value');
  }
}

/** Takes the memory that checked values will need in a row. If there is none it throws, with the row's values as they were. */
export function makeRoom(store: Store, row: number, values: RowValues): void {
  for (const key in values) {
    if (values[key] !== undefined) store.values[store.keys.indexOf(key)].makeRoom?.(row, values[key], true);
  }
}

/** Writes checked values to a row, all or none. If a disposer throws, the rest is still written. */
export function writeValues(store: Store, eid: number, row: number, values: RowValues): void {
  const { keys, rows } = store;
  const entry = rows.table[eid];
  let first: FirstError;
  makeRoom(store, row, values);
  for (const key in values) {
    try {
      // A handle's disposer may have taken the row away.
      if (values[key] !== undefined && rows.table[eid] === entry)
        store.values[keys.indexOf(key)].write(row, values[key]);
    } catch (error) {
      first = keepFirst(first, error);
    }
  }
  throwIfAny(first);
}

/** Gives a row the values of another of the same store. If it throws a `CapacityError`, the row is half written. */
export function copyRow({ values }: Store, row: number, sourceRow: number): void {
  for (let index = 0; index < values.length; index++) values[index].copy(row, values[index], sourceRow);
}
