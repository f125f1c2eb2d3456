// The kind of field that holds a counted handle.
import { HandleTable } from '../../../handles/handle-table.js';
import { describeValue } from '../../../heap/arguments.js';
import { UsageError } from '../../../heap/errors.js';
import type { Checksum } from '../../checksum.js';
import type { FieldBudgets } from '../budgets.js';
import type { Field, FieldImage, FieldSite, FieldType } from '../field.js';
import { HandleImage, type AnyHandleTable } from './handle-image.js';

/** One counted reference for each entity, released when the component goes. Both calls are O(1). */
export interface HandleField {
  /** The handle, or 0. The field keeps its reference: `retain` the handle to hold it longer. */
  get(eid: number): number;
  /** Retains `handle` and releases the old one; 0 only releases. A stale handle is a `UsageError`. */
  set(eid: number, handle: number): void;
}

/** Every handle in `column` is one reference. So snapshots must count as they copy, and it is not a plain column. */
class HandleRows implements Field<HandleField> {
  readonly access: HandleField;
  readonly column: Int32Array;

  constructor(
    readonly table: AnyHandleTable,
    private readonly site: FieldSite,
  ) {
    const start = site.heap.reserve(site.name, site.rowCount * 4, 8) >> 2;
    this.column = site.heap.i32.subarray(start, start + site.rowCount);
    this.access = new HandleAccess(this, site.rows);
  }

  show(row: number): number {
    return this.column[row];
  }

  check(handle: unknown, what: string): void {
    if (handle === 0 || (typeof handle === 'number' && this.table.isAlive(handle))) return;
    throw new UsageError(
      `${this.site.name}: ${what} ${describeValue(handle)} is not a live handle of ${this.table.name}.`,
    );
  }

  /** A template holds no reference of its own, so its handle may have died since it was checked. */
  makeRoom(_row: number, handle: number): boolean {
    this.check(handle, 'the value');
    return true;
  }

  copy(row: number, source: this, sourceRow: number): void {
    if (!this.table.isDisposed) this.write(row, source.column[sourceRow]);
  }

  write(row: number, handle: number): void {
    if (handle !== 0) this.table.retain(handle);
    const old = this.column[row];
    this.column[row] = handle;
    if (old !== 0 && !this.table.isDisposed) this.table.release(old);
  }

  /** A released row is already 0. */
  initialize(): void {}

  release(row: number): void {
    this.write(row, 0);
  }

  /** A replay gets new handles, as stale ones never come back. Their serial numbers do repeat. */
  hash(row: number, checksum: Checksum): void {
    checksum.add(this.table.serialOf(this.column[row]));
  }

  addBudgets(budgets: FieldBudgets): void {
    budgets.addHandleTable(this.table);
  }

  createImage(): FieldImage {
    return new HandleImage(this);
  }
}

class HandleAccess implements HandleField {
  constructor(
    private readonly field: HandleRows,
    private readonly rows: FieldSite['rows'],
  ) {}

  get(eid: number): number {
    return this.field.column[this.rows.rowOf(eid)];
  }

  set(eid: number, handle: number): void {
    this.field.write(this.rows.rowOf(eid), handle);
  }
}

/** The field type of a handle into `table`. */
export function handle<Value>(table: HandleTable<Value>): FieldType<HandleField> {
  if (!(table instanceof HandleTable)) throw new UsageError(`handle needs a HandleTable, not ${describeValue(table)}.`);
  return { label: `handle(${table.name})`, source: table, bind: (site: FieldSite) => new HandleRows(table, site) };
}
