// The kind of field that is true or false.
import { describeValue } from '../../heap/arguments.js';
import { u8 } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { FieldSite, FieldType } from './field.js';
import { NumericRows } from './numeric.js';

declare const BOOL: unique symbol;

/** A plain `Uint8Array` of 0 and 1. The mark exists only in the types, so that defaults and templates take booleans. */
export type BoolColumn = Uint8Array & { readonly [BOOL]: true };

class BoolRows extends NumericRows {
  declare readonly access: BoolColumn;

  override show(row: number): boolean {
    return this.access[row] !== 0;
  }

  override check(value: unknown, what: string): void {
    if (typeof value === 'boolean' || value === 0 || value === 1) return;
    throw new UsageError(`${this.site.name}: ${what} must be true or false, not ${describeValue(value)}.`);
  }
}

/** The field type of a flag: a `Uint8Array` column, whose defaults and templates take `true` and `false`. */
export const bool: FieldType<BoolColumn> = { label: 'bool', bind: (site: FieldSite) => new BoolRows(site, u8) };
