// The storage of one component.
import type { Allocator } from '../allocators/allocator.js';
import { markPooledColumn } from '../containers/columns/pooled-columns.js';
import { describeValue, requireInteger } from '../heap/arguments.js';
import { i32, isElementType } from '../heap/element-types.js';
import { UsageError } from '../heap/errors.js';
import type { Heap } from '../heap/heap.js';
import { Holders } from './holders.js';
import type { Checksum } from './checksum.js';
import { Needs, type Supply } from './needs.js';
import type { Field, FieldSite, FieldValues } from './fields/field.js';
import { keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';
import { NumericRows } from './fields/numeric.js';
import { NumericColumns } from './numeric-columns.js';
import { Rows, takeEntityRow } from './rows.js';
import type { ComponentOptions, Schema } from './schema.js';
import { Span } from './span.js';

/** What a store is built on. */
export interface StoreSite {
  readonly heap: Heap;
  /** Called only if a field can spill. */
  readonly spillOf: () => Allocator;
  /** The highest entity id. */
  readonly entities: number;
  readonly births: Int32Array;
}

/** The storage of one component. It is told who gains and loses the component, and knows nothing else of the world. */
export class Store {
  readonly rows: Rows;
  readonly rowCount: number;
  readonly pooledRows: boolean;
  /** Whether snapshots have its values. */
  readonly isRolledBack: boolean;
  /** They do not even have who has it. */
  readonly isLocal: boolean;
  /** Only for a frame component. */
  readonly holders: Holders | undefined;
  /** What users see of each field. */
  readonly access = new Map<string, unknown>();
  /** The name of each field, in the schema's order. */
  readonly keys: string[] = [];
  /** By the same index. */
  readonly values: FieldValues[] = [];
  /** Those that are not plain columns of numbers. */
  readonly fields: Field[] = [];
  /** Everything that is indexed by row and is plain bytes. */
  readonly rowSpans: Span[] = [];
  readonly tableSpan: Span;
  readonly numbers: NumericColumns;
  /** What an `attach` takes one of, and so can run out. */
  readonly supplies: Supply[] = [];
  private readonly needs = new Needs();
  private hasObjects = false;
  private isDisposed = false;

  constructor(
    readonly name: string,
    readonly schema: Schema,
    readonly options: ComponentOptions,
    private readonly site: StoreSite,
  ) {
    const { capacity } = options;
    this.pooledRows = capacity !== undefined;
    this.rowCount = capacity === undefined ? site.entities + 1 : requireInteger(name, 'capacity', capacity, 1);
    this.isLocal = options.local === true;
    this.isRolledBack = options.snapshot !== false && !this.isLocal;
    this.holders = options.lifetime === 'frame' ? new Holders(site.entities) : undefined;
    this.numbers = new NumericColumns(site.heap);
    this.rows = new Rows(name, site.heap, site.entities, capacity);
    this.tableSpan = new Span(this.rows.table, i32.bytes);
    if (this.rows.freeStack !== undefined) {
      this.rowSpans.push(new Span(this.rows.freeStack, i32.bytes));
      this.supplies.push(this.rows);
    }
    const defaults = new Map(Object.entries(options.defaults ?? {}));
    for (const [key, type] of Object.entries(schema)) this.addField(key, type, defaults.get(key));
    for (const key of defaults.keys()) {
      if (!this.access.has(key)) throw this.badDefault(key);
    }
    this.needs.add(this);
  }

  /** Only numbers, by entity and for good: attaching cannot fail, and detaching has nothing to release. */
  get isNumeric(): boolean {
    return !this.pooledRows && this.fields.length === 0 && this.holders === undefined;
  }

  get liveCount(): number {
    return this.rows.liveCount;
  }

  get peakCount(): number {
    return this.rows.peakCount;
  }

  get capacity(): number {
    return this.rows.capacity;
  }

  /**
   * Gives the entity the row that was prepared for it, or else a clean one. Throws a `CapacityError`, with nothing
   * changed, if rows or objects have run out.
   */
  attach(eid: number): void {
    if (!this.rows.claim(eid)) this.takeRow(eid);
    if (this.hasObjects === true) this.takeObjects(eid);
  }

  /** What `attach` comes to if `isNumeric`. */
  attachNumeric(eid: number): void {
    if (takeEntityRow(this.rows.words, this.rows.start, eid)) this.numbers.writeDefaults(eid);
  }

  /**
   * Takes a clean row, to be filled before the entity is given the component. So what can fail does so first, and
   * observers see the values. Follow it with `attach` or `abandon`. Without its pooled objects it runs no code of the
   * user's, which could spawn: so the entity may be one that is yet to be made.
   */
  prepare(eid: number, withObjects = false): number {
    this.abandon(eid);
    this.takeRow(eid);
    if (withObjects) this.takeObjects(eid);
    const row = this.rows.rowOf(eid);
    this.rows.markPrepared(eid);
    return row;
  }

  /** Releases the row that was prepared for the entity, unless it has been attached. */
  abandon(eid: number): void {
    if (this.rows.claim(eid)) this.detach(eid);
  }

  /** Releases the entity's row, if it has one. If a disposer throws, the rest is still released. */
  detach(eid: number): void {
    const row = this.rows.table[eid] - 1;
    if (!(row >= 0)) return;
    if (this.fields.length === 0) this.rows.give(eid, row);
    else this.releaseFields(eid, row);
  }

  /** Detaches every entity that does not stay, and throws the first error of a disposer only when all are done. */
  detachAll(stays?: (eid: number) => boolean): void {
    let first: FirstError;
    for (let eid = 1; eid <= this.site.entities && this.liveCount > 0; eid++) {
      try {
        if (!stays?.(eid)) this.detach(eid);
      } catch (error) {
        first = keepFirst(first, error);
      }
    }
    throwIfAny(first);
  }

  /** Detaches every entity for good. */
  dispose(): void {
    this.isDisposed = true;
    this.detachAll();
  }

  /** Adds every entity up to `highestEid` that has a row and, unless the store has opted out, its values. */
  hash(highestEid: number, checksum: Checksum): void {
    const { fields, rows } = this;
    for (let eid = 1; eid <= highestEid; eid++) {
      const row = rows.table[eid] - 1;
      if (row < 0) continue;
      checksum.add(eid);
      if (!this.isRolledBack) continue;
      this.numbers.hash(row, checksum);
      for (let index = 0; index < fields.length; index++) fields[index].hash(row, checksum);
    }
  }

  /** An `onRemove` observer may put the component back before its row has been released. */
  private vacate(eid: number): void {
    if (this.isDisposed) throw new UsageError(`${this.name} belongs to a memory that has been disposed.`);
    if (this.rows.has(eid)) return this.detach(eid);
    throw new UsageError(
      `${this.name} cannot be added to entity ${eid} by a callback that its removal or addition is running.`,
    );
  }

  private takeRow(eid: number): void {
    const { fields } = this;
    if (this.rows.table[eid] !== 0 || this.isDisposed === true) this.vacate(eid);
    if (this.supplies.length > 0) this.needs.require();
    const row = this.rows.take(eid);
    this.numbers.writeDefaults(row);
    for (let index = 0; index < fields.length; index++) fields[index].initialize(row);
    this.holders?.note(eid);
  }

  /** The row is out of reach while a pool's `create` runs. If that fails, the row goes back. */
  private takeObjects(eid: number): void {
    const { fields, rows } = this;
    const { births } = this.site;
    const birth = births[eid];
    const row = rows.rowOf(eid);
    rows.markBusy(eid);
    try {
      for (let index = 0; index < fields.length; index++) fields[index].refill?.(row);
      if (births[eid] !== birth) throw new UsageError(`${this.name}: a pool's create has removed entity ${eid}.`);
      rows.table[eid] = row + 1;
    } catch (error) {
      this.releaseFields(eid, row);
      throw error;
    }
  }

  private releaseFields(eid: number, row: number): void {
    const { fields, rows } = this;
    let first: FirstError;
    rows.markBusy(eid);
    for (let index = 0; index < fields.length; index++) {
      try {
        fields[index].release(row);
      } catch (error) {
        first = keepFirst(first, error);
      }
    }
    rows.give(eid, row);
    throwIfAny(first);
  }

  private addField(key: string, type: Schema[string], initial: unknown): void {
    const { heap, spillOf, births } = this.site;
    const { rows, rowCount } = this;
    const name = `${this.name}.${key}`;
    const reserveColumn = (rowBytes: number): number => {
      const address = heap.reserve(name, rowBytes * rowCount, 8);
      this.rowSpans.push(new Span(heap.u8.subarray(address, address + rowBytes * rowCount), rowBytes));
      return address;
    };
    if (!isElementType(type) && (typeof type?.bind !== 'function' || typeof type.label !== 'string')) {
      throw new UsageError(
        `${name}: ${describeValue(type)} is not a field type. Import f32 and the rest from 'stillheap'.`,
      );
    }
    const site: FieldSite = {
      name,
      heap,
      births,
      rows,
      rowCount,
      reserveColumn,
      get spill() {
        return spillOf();
      },
    };
    const field = isElementType(type) ? new NumericRows(site, type) : (type.bind(site as never) as Field | NumericRows);
    const isColumn = field instanceof NumericRows;
    if (initial !== undefined) {
      if (!isColumn && field.setDefault === undefined) throw this.badDefault(key);
      field.check(initial, 'the default');
      if (!isColumn) field.setDefault?.(initial);
    }
    this.keys.push(key);
    this.values.push(field);
    this.access.set(key, field.access);
    if (isColumn) {
      this.numbers.hashed.push(field);
      if (this.options.clean !== false) this.numbers.set([[field, initial ?? 0]]);
      if (this.pooledRows) markPooledColumn(field.access, name);
    } else {
      this.fields.push(field);
      if (field.supply !== undefined) this.supplies.push(field.supply);
      this.hasObjects ||= field.refill !== undefined;
    }
  }

  private badDefault(key: string): UsageError {
    return new UsageError(`${this.name}: \`defaults\` names ${key}, not a numeric field.`);
  }
}
