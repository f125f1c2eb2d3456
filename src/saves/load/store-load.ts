// Loading one declared component.
import { blockBytesFor, HEADER_LAYOUT } from '../../allocators/general/block-header.js';
import type { ElementArray } from '../../containers/base/elements.js';
import { sizeOfText } from '../../containers/text/utf8.js';
import type { HandleTable } from '../../handles/handle-table.js';
import { describeValue } from '../../heap/arguments.js';
import type { ElementType } from '../../heap/element-types.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import { viewColumn, type NumericRows } from '../../stores/fields/numeric.js';
import { arrangeRows, takeEntityRows } from '../../stores/rows.js';
import type { Store } from '../../stores/store.js';
import { fieldsOf, type StoreField } from '../kinds/store-fields.js';
import { isOmitted, keysFor } from '../options.js';
import type { SavedColumn, SavedComponent } from '../read/saved-world.js';
import type { HandleLoad } from './handle-load.js';
import type { Loading } from './loading.js';
import { holdsNumbers, mismatch, notInGame, requireFromKey, valueOfKey, widens } from './matching.js';

/** Writes one field. `rows` has each holder's row, or -1 for one that could not be given the component. */
type FieldLoad = (rows: Int32Array) => void;

/** By the column's type alone. Plain data, which a migration makes, is checked value by value instead. */
function suits(field: StoreField, column: SavedColumn): boolean {
  const { kind, element } = field;
  if (kind === 'number') return holdsNumbers(element, column);
  if (kind !== 'array' && kind !== 'list') return column.kind === kind;
  if (column.kind !== 'array' && column.kind !== kind) return false;
  return widens(column.element as ElementType, element) && (kind === 'list' || (column.length as number) <= field.size);
}

function sizeOf(value: unknown): number {
  return typeof value === 'string' ? sizeOfText(value) : (value as ArrayLike<number>).length;
}

export class StoreLoad {
  /** What its lists and texts will take of their allocator. */
  spillBytes = 0;
  private readonly fields: FieldLoad[] = [];

  constructor(
    private readonly loading: Loading,
    readonly store: Store,
    readonly saved: SavedComponent,
    private readonly handlesOf: (table: HandleTable<unknown>) => HandleLoad,
  ) {
    if (store.holders !== undefined && saved.eids.length > 0) {
      throw new UsageError(`deserialize: entities have ${store.name} in the save, and here it lasts only a frame.`);
    }
    for (const [key, column] of saved.columns) {
      const field = fieldsOf(store).find((each) => each.key === key);
      if (field === undefined) throw notInGame(`${store.name}.${key}`);
      if (isOmitted(loading.options, field.name, field.values.access)) continue;
      if (column.kind !== 'value' && !suits(field, column)) throw mismatch(field.name, column, field.label);
      this.fields.push(field.kind === 'key' ? this.planKeys(field, column.values) : this.planValues(field, column));
    }
  }

  /** The store must be empty, and the entities in place. */
  apply(): void {
    const rows = this.attach();
    for (const load of this.fields) load(rows);
  }

  private attach(): Int32Array {
    const { store, saved } = this;
    const { eids } = saved;
    if (store.isNumeric) {
      takeEntityRows(store.rows.words, store.rows.start, eids, 0, eids.length);
      if (this.fields.length < store.keys.length) for (const eid of eids) store.numbers.writeDefaults(eid);
      return eids;
    }
    if (saved.rows.length <= store.capacity) arrangeRows(store.rows, saved.rows);
    return eids.map((eid) => {
      // There is room, but a pool's `create` may throw.
      this.loading.attempt(() => store.attach(eid));
      return store.rows.table[eid] - 1;
    });
  }

  private planValues(field: StoreField, column: SavedColumn): FieldLoad {
    const { kind, values, element, size, spills } = field;
    const saved = column.values;
    const { eids } = this.saved;
    if (column.kind === 'value')
      for (let index = 0; index < saved.length; index++) this.check(field, saved[index], eids[index]);
    if (kind === 'number' || kind === 'bool') return (rows) => this.scatter(field, column, rows);
    for (let index = 0; (kind === 'list' || kind === 'text') && index < saved.length; index++) {
      const length = sizeOf(saved[index]);
      if (length <= size) continue;
      if (spills) this.spillBytes += blockBytesFor(length * element.bytes) + HEADER_LAYOUT.HEADER_BYTES;
      else if (kind === 'text') throw outOfCapacity(field.name, `${length} bytes of UTF-8`, `${size} bytes`, 'bytes');
      else throw outOfCapacity(field.name, `${length} elements`, `${size} elements`, 'capacity');
    }
    const growing = values.access as { reserve(eid: number, size: number): void };
    return this.eachRow((row, index) => {
      // Exactly, as the budget was checked: growing by itself would round up.
      if (spills) growing.reserve(eids[index], sizeOf(saved[index]));
      values.write(row, saved[index]);
    });
  }

  private check({ kind, name, values }: StoreField, value: unknown, eid: number): void {
    if (kind !== 'entity') return values.check(value, `entity ${eid}'s saved value`);
    if (value === 0 || (typeof value === 'number' && this.loading.save.isAlive[value] === 1)) return;
    throw new UsageError(`${name} cannot refer to ${describeValue(value)}: the save has no such entity.`);
  }

  private planKeys({ name, type, table, values }: StoreField, saved: ArrayLike<unknown>): FieldLoad {
    const { options, lookUps } = this.loading;
    if (table !== undefined) {
      const handles = this.handlesOf(table);
      handles.add(name, saved);
      return this.eachRow((row, index) => values.write(row, handles.handleOf(saved[index])));
    }
    const keys = keysFor(options, name);
    requireFromKey(name, keys, saved);
    if (type === 'pooled') {
      return this.eachRow(
        (row, index) => (saved[index] ?? null) !== null && keys?.fromKey?.(saved[index], values.show(row)),
      );
    }
    let objects: unknown[] = [];
    lookUps.push(() => (objects = Array.from(saved, (key) => valueOfKey(name, keys, key))));
    return this.eachRow((row, index) => values.write(row, objects[index]));
  }

  private eachRow(write: (row: number, index: number) => unknown): FieldLoad {
    return (rows) => {
      for (let index = 0; index < rows.length; index++) {
        try {
          if (rows[index] >= 0) write(rows[index], index);
        } catch (error) {
          this.loading.hold(error);
        }
      }
    };
  }

  /** Through one view for each width, which keeps each line fast. */
  private scatter({ element, values }: StoreField, column: SavedColumn, rows: Int32Array): void {
    const { u8, u16, i32, f64 } = this.loading.host.layout.heap;
    const first = (values as NumericRows).address >> element.shift;
    let numbers = column.values as ElementArray;
    if (column.element !== element) {
      numbers = viewColumn(new ArrayBuffer(rows.length * element.bytes), element.name, 0, rows.length);
      numbers.set(column.values as ArrayLike<number>);
    }
    const { buffer } = numbers;
    const { eids } = this.saved;
    // One copy will do for a run of ids without a gap.
    if (rows === eids && eids[eids.length - 1] - eids[0] === eids.length - 1) {
      return (values as NumericRows).access.set(numbers, eids[0]);
    }
    const { length } = rows;
    if (element.bytes === 1) {
      const bytes = new Uint8Array(buffer);
      for (let index = 0; index < length; index++) if (rows[index] >= 0) u8[first + rows[index]] = bytes[index];
    } else if (element.bytes === 2) {
      const halves = new Uint16Array(buffer);
      for (let index = 0; index < length; index++) if (rows[index] >= 0) u16[first + rows[index]] = halves[index];
    } else if (element.bytes === 4) {
      const words = new Int32Array(buffer);
      for (let index = 0; index < length; index++) if (rows[index] >= 0) i32[first + rows[index]] = words[index];
    } else {
      const doubles = new Float64Array(buffer);
      for (let index = 0; index < length; index++) if (rows[index] >= 0) f64[first + rows[index]] = doubles[index];
    }
  }
}
