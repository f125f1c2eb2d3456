// Values for some of a store's fields, checked once and written many times.
import type { FieldValues } from './fields/field.js';
import { NumericRows } from './fields/numeric.js';
import { NumericColumns } from './numeric-columns.js';
import { checkValues } from './row-values.js';
import type { Store } from './store.js';

export class RowTemplate {
  /** The numeric fields that it names. Their values are these columns' defaults. */
  readonly numbers: NumericColumns;
  private readonly fields: FieldValues[];
  private readonly values: unknown[];

  /** Throws if a value does not suit its field. Those of `base` stand for the fields that `values` leaves out. */
  constructor(
    readonly store: Store,
    values: unknown,
    base: RowTemplate | undefined,
  ) {
    checkValues(store, values);
    const kept = new Map(base?.fields.map((field, index) => [field, base.values[index]]));
    this.numbers = new NumericColumns(store.numbers.heap);
    if (base !== undefined) this.numbers.include(base.numbers);
    for (const key in values) {
      const field = store.values[store.keys.indexOf(key)];
      const value = values[key];
      if (value === undefined) continue;
      if (field instanceof NumericRows) this.numbers.set([[field, value]]);
      else kept.set(field, field.keep === undefined ? value : field.keep(value));
    }
    this.fields = [...kept.keys()];
    this.values = [...kept.values()];
  }

  /** It has a value that takes memory of its own, such as a list. */
  get canRunOut(): boolean {
    for (let index = 0; index < this.fields.length; index++) if (this.fields[index].makeRoom !== undefined) return true;
    return false;
  }

  /** If memory runs out it throws when `must` is set, or returns false. Either way, release the row. */
  write(row: number, must: boolean): boolean {
    const { fields, values } = this;
    this.numbers.writeDefaults(row);
    for (let index = 0; index < fields.length; index++) {
      if (fields[index].makeRoom?.(row, values[index], must) === false) return false;
      fields[index].write(row, values[index]);
    }
    return true;
  }
}
