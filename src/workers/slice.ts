// What a system sees of its share of a run.
import type { FrameScratch } from '../containers/frame/frame-scratch.js';
import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import type { FixedArrayField } from '../stores/fields/fixed-array-access.js';
import { viewColumn } from '../stores/fields/numeric.js';
import { lookUpRow } from '../stores/rows.js';
import type { SharedStore, WorkerDescriptor } from './descriptor.js';
import type { Exchange } from './exchange.js';

type NumericFields<Component> = {
  readonly [Key in keyof Component as Component[Key] extends ArrayBufferView ? Key : never]: Component[Key];
} & {
  readonly [Key in keyof Component as Component[Key] extends FixedArrayField ? Key : never]: Component[Key];
};

/** One thread's share of a run: `entities[start]` up to, but not including, `entities[end]`. */
export interface Slice<Components = unknown> {
  /** The numbers, `bool` and `fixedArray` fields of the shared components. Write only to this slice's rows. */
  readonly components: { readonly [Name in keyof Components]: NumericFields<Components[Name]> };
  readonly entities: Int32Array;
  readonly start: number;
  readonly end: number;
  /** The number given to `run`, to choose among systems. */
  readonly task: number;
  /** This thread's own scratch. Keep nothing from it past the run. */
  readonly frame: FrameScratch;
  /** As `rowOf`, for one of `components`. */
  rowOf(component: object, eid: number): number;
  /** Has the main thread remove the entity when the run is over. There is no other structural change. */
  removeLater(eid: number): void;
}

/** In `Exchange.removals`. */
export const MARKED = -1;

/** Gives one of a store's `arrays` on this thread. The main thread has them already. */
export type ArrayViewer = (store: SharedStore, array: SharedStore['arrays'][number], rows: SharedRows) => unknown;

class SharedRows {
  constructor(
    private readonly name: string,
    readonly table: Int32Array,
  ) {}

  rowOf(eid: number): number {
    return lookUpRow(this.table, eid, this.name);
  }
}

function viewStore(heap: ArrayBufferLike, store: SharedStore, rows: SharedRows, viewArray: ArrayViewer): object {
  const { name, rowCount, columns, arrays, otherKeys } = store;
  const component = Object.fromEntries<unknown>([
    ...columns.map(({ key, type, address }) => [key, viewColumn(heap, type, address, rowCount)] as const),
    ...arrays.map((array) => [array.key, viewArray(store, array, rows)] as const),
  ]);
  for (const key of otherKeys) {
    Object.defineProperty(component, key, {
      get(): never {
        throw new UsageError(`${name}.${key} is not a numeric field, and so is not shared with workers.`);
      },
    });
  }
  return Object.freeze(component);
}

export class ThreadSlice<Components> implements Slice<Components> {
  readonly components: Slice<Components>['components'];
  readonly entities: Int32Array;
  start = 0;
  end = 0;
  task = 0;
  /** A worker's. Once it has been given up, its removals would fall into a later run. */
  seat: { readonly isAwaited: boolean } | undefined = undefined;
  private readonly removals: Int32Array;
  private readonly rowTables = new Map<object, SharedRows>();

  constructor(
    descriptor: WorkerDescriptor<Components>,
    exchange: Exchange,
    readonly frame: FrameScratch,
    viewArray: ArrayViewer,
  ) {
    const { heap, stores, entities } = descriptor;
    const entries = stores.map((store) => {
      const rows = new SharedRows(store.name, new Int32Array(heap, store.tableAddress, entities + 1));
      const component = viewStore(heap, store, rows, viewArray);
      this.rowTables.set(component, rows);
      return [store.key, component];
    });
    this.components = Object.fromEntries(entries) as Slice<Components>['components'];
    this.entities = exchange.entities;
    this.removals = exchange.removals;
  }

  rowOf(component: object, eid: number): number {
    const rows = this.rowTables.get(component);
    if (rows === undefined) throw new UsageError("A slice's rowOf needs one of the slice's own `components`.");
    return rows.rowOf(eid);
  }

  removeLater(eid: number): void {
    if (typeof eid !== 'number' || eid === 0 || this.removals[eid] === undefined) {
      throw new UsageError(`removeLater: ${describeValue(eid)} is not an entity id.`);
    }
    if (this.seat?.isAwaited !== false) this.removals[0] = this.removals[eid] = MARKED;
  }
}
