// The contract of a kind of field.
import type { Allocator } from '../../allocators/allocator.js';
import type { ElementName } from '../../heap/element-types.js';
import type { Heap } from '../../heap/heap.js';
import type { Checksum } from '../checksum.js';
import type { Supply } from '../needs.js';
import type { FieldBudgets } from './budgets.js';

/** A kind of component field other than a number. `Access` is what `Component.field` gives. */
export interface FieldType<Access> {
  /** Makes the field's storage in one store. `memory.component` calls it; a game does not. */
  readonly bind: (site: never) => { readonly access: Access };
  /** @internal The type as a schema writes it, such as `smallVector(f32, 4)`. */
  readonly label: string;
  /** @internal The table or pool that it was given, which the label leaves out. */
  readonly source?: object;
}

/** What a store gives each of its fields. */
export interface FieldSite {
  /** `Component.field`, for errors and reports. */
  readonly name: string;
  readonly heap: Heap;
  /** Where lists spill. For a frame component it is the frame's allocator. */
  readonly spill: Allocator;
  readonly rowCount: number;
  /** Each entity's birth stamp, which differs from life to life; 0 where there is no entity. */
  readonly births: Int32Array;
  readonly rows: {
    /** @internal For each entity, its row + 1, or 0 or less if it has none. */
    readonly table: Int32Array;
    /** The entity's row. Throws a `UsageError` if it lacks the component. */
    rowOf(eid: number): number;
  };
  /** Reserves `rowCount` slots of `rowBytes` each, 8-aligned, and returns the address. Snapshots copy them. */
  reserveColumn(rowBytes: number): number;
}

/** Where a column lies in the heap whose rows are each `length` numbers. */
export interface ArrayPlace {
  readonly type: ElementName;
  readonly address: number;
  readonly length: number;
}

/**
 * How every kind of field, numbers included, takes and gives values. Setting one is three steps, so that several fields
 * can change together or not at all: `check` each value, `makeRoom` for each, and only then `write` each.
 */
export interface FieldValues<Access = unknown> {
  readonly access: Access;
  /** The row's value as plain data, which `check` accepts. It may allocate. */
  show(row: number): unknown;
  /** Throws unless the field can hold `value`. `what` is its name in the error, such as "the default". */
  check(value: unknown, what: string): void;
  /** A checked value in a form to `write` many times, which the caller can no longer change. By default, itself. */
  keep?(value: unknown): unknown;
  /** Takes the memory that `write` will need. If there is none it throws when `must` is set, or returns false. */
  makeRoom?(row: number, value: unknown, must: boolean): boolean;
  write(row: number, value: unknown): void;
  /** Gives a row the value of another, in a field of the same type. It owns its copy, so a list can run out. */
  copy(row: number, source: this, sourceRow: number): void;
  /** For a field whose `copy` can run out: the same for a clean row, which takes the source's memory. */
  move?(row: number, source: this, sourceRow: number): void;
}

/** One field's storage in one store, for all kinds but a plain column of numbers. */
export interface Field<Access = unknown> extends FieldValues<Access> {
  /** For a kind that can have a default, which has been checked. */
  setDefault?(value: unknown): void;
  /** For a kind that workers can use. */
  readonly place?: ArrayPlace;
  /** Makes a row empty, whatever it holds. It frees nothing. */
  initialize(row: number): void;
  /** Gives back what a row owns. Called once for each `initialize`. */
  release(row: number): void;
  /** Adds the row's value, and nothing that depends on where it is stored. */
  hash(row: number, checksum: Checksum): void;
  /** What each `refill` takes one of, and so can run out. */
  readonly supply?: Supply;
  /** Names what the field lives on, for the memory's report. */
  addBudgets?(budgets: FieldBudgets): void;
  /** For values that a snapshot must do more than copy. Columns from `reserveColumn` need none. */
  createImage?(): FieldImage;
  /** For values that users' code makes. It is called once an entity has the row, and on every row after a restore. */
  refill?(row: number): void;
}

/** One saved copy of a field. Its calls may run users' code, and finish their work before they throw. */
export interface FieldImage {
  /** Makes room to save so many rows, and changes nothing else. Returns the bytes that this added. */
  reserve(rowCount: number): number;
  /** No later row holds anything. */
  save(rowCount: number): void;
  restore(rowCount: number): void;
  dispose(): void;
}
