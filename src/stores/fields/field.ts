// The contract of a kind of field.
import type { Allocator } from '../../allocators/allocator.js';
import type { Heap } from '../../heap/heap.js';
import type { Checksum } from '../checksum.js';
import type { Supply } from '../needs.js';
import type { FieldBudgets } from './budgets.js';

/** A kind of component field other than a number. `Access` is what `Component.field` gives. */
export interface FieldType<Access> {
  /** Makes the field's storage in one store. `memory.component` calls it; a game does not. */
  readonly bind: (site: never) => { readonly access: Access };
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
    /** The entity's row. Throws a `UsageError` if it lacks the component. */
    rowOf(eid: number): number;
  };
  /** Reserves `rowCount` slots of `rowBytes` each, 8-aligned, and returns the address. Snapshots copy them. */
  reserveColumn(rowBytes: number): number;
}

/** One field's storage in one store. */
export interface Field<Access = unknown> {
  readonly access: Access;
  /** Makes a row empty, whatever it holds. It frees nothing. */
  initialize(row: number): void;
  /** Gives back what a row owns. Called once for each `initialize`. */
  release(row: number): void;
  /** Adds the row's value, and nothing that depends on where it is stored. */
  hash(row: number, checksum: Checksum): void;
  /** What each `initialize` takes one of, and so can run out. */
  readonly supply?: Supply;
  /** Names what the field lives on, for the memory's report. */
  addBudgets?(budgets: FieldBudgets): void;
  /** For values that a snapshot must do more than copy. Columns from `reserveColumn` need none. */
  createImage?(): FieldImage;
  /** For values that cannot be saved. A restore releases the rows that change hands, then calls this on every row. */
  refill?(row: number): void;
}

/** One saved copy of a field. Its calls may run users' code, and finish their work before they throw. */
export interface FieldImage {
  save(rowCount: number): void;
  restore(rowCount: number): void;
  dispose(): void;
}
