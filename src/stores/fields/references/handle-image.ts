// The saved copy of a handle field, which counts its references.
import { keepFirst, throwIfAny, type FirstError } from '../../../heap/first-error.js';
import type { HandleTable } from '../../../handles/handle-table.js';
import type { FieldImage } from '../field.js';

/** The part of a table that does not depend on its values' type. */
export type AnyHandleTable = Omit<HandleTable<unknown>, 'create' | 'tryCreate'>;

/** Makes `to` equal `from` over the first `count` rows, counting each reference that it gains and loses. */
function copyCounted(table: AnyHandleTable, from: Int32Array, to: Int32Array, count: number): void {
  let first: FirstError;
  for (let row = 0; row < count; row++) {
    const old = to[row];
    const handle = row < from.length ? from[row] : 0;
    if (handle === old) continue;
    to[row] = table.tryRetain(handle) ? handle : 0;
    try {
      if (table.isAlive(old)) table.release(old);
    } catch (error) {
      first = keepFirst(first, error);
    }
  }
  throwIfAny(first);
}

/** A saved handle field. It holds a reference of its own to every handle in it. */
export class HandleImage implements FieldImage {
  private handles = new Int32Array(0);
  private rowCount = 0;
  private nextSerial = 0;

  constructor(private readonly field: { readonly table: AnyHandleTable; readonly column: Int32Array }) {}

  reserve(rowCount: number): number {
    const { handles } = this;
    if (rowCount <= handles.length) return 0;
    const longer = new Int32Array(Math.min(this.field.column.length, rowCount + (rowCount >> 2) + 64));
    longer.set(handles);
    this.handles = longer;
    return longer.byteLength - handles.byteLength;
  }

  save(rowCount: number): void {
    const { table, column } = this.field;
    const count = Math.max(rowCount, this.rowCount);
    this.rowCount = rowCount;
    this.nextSerial = table.nextSerial;
    copyCounted(table, column, this.handles, count);
  }

  restore(rowCount: number): void {
    const { table, column } = this.field;
    if (this.nextSerial !== 0) table.nextSerial = this.nextSerial;
    copyCounted(table, this.handles, column, Math.max(rowCount, this.rowCount));
  }

  dispose(): void {
    copyCounted(this.field.table, new Int32Array(0), this.handles, this.rowCount);
  }
}
