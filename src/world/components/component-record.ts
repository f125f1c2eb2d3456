// One component: its bit, its store and the queries that name it.
import type { CallbackHost } from '../../heap/callback-host.js';
import type { NumericColumns } from '../../stores/numeric-columns.js';
import type { Store } from '../../stores/store.js';
import type { MaskPage } from '../entities/mask-page.js';
import { Observers } from '../observers.js';
import type { QueryList } from '../queries/query-list.js';

/** A component as one world knows it. A pair has no record, but a relation's two marks do. */
export class ComponentRecord {
  readonly onSet: Observers;
  readonly onGet: Observers;
  readonly bit: number;
  /** `store`, if it is numeric and its memory is open. */
  numeric: Store | undefined;
  /** It has no store, or that one. */
  isSimple: boolean;
  /** Of a numeric store, nearer to hand: where its row table starts, or else 0; and its columns, if it has any. */
  readonly tableStart: number;
  readonly columns: NumericColumns | undefined;
  /** It becomes direct when it is first added, unless it has become a pair by then. */
  isUntried = false;
  /** The record that was asked for after this one last time. */
  nextId: number;
  /** What `find` knows it by: its component, unless it has become a shadow. */
  key: object;

  /** @param isDirect Adding it means that and no more, so the quick way will do. */
  constructor(
    readonly id: number,
    readonly component: object,
    readonly page: MaskPage,
    readonly store: Store | undefined,
    readonly queries: QueryList,
    public isDirect: boolean,
    host: CallbackHost,
  ) {
    this.onSet = new Observers(host);
    this.onGet = new Observers(host);
    this.nextId = id;
    this.key = component;
    this.bit = page.add(component, store);
    this.numeric = store?.isNumeric ? store : undefined;
    this.isSimple = this.numeric === store;
    this.tableStart = this.numeric?.rows.start ?? 0;
    this.columns = this.numeric?.keys.length ? this.numeric.numbers : undefined;
  }

  /** The memory has been disposed. From now on adding the component takes the slow way, which refuses it. */
  forgetStore(): void {
    this.numeric = undefined;
    this.isSimple = this.store === undefined;
    this.isDirect &&= this.isSimple;
  }

  isOn(eid: number): boolean {
    return (this.page.has[eid] & this.bit) !== 0;
  }

  /** Releases the entity's row, unless an observer has put the component back. */
  settle(eid: number): void {
    if (this.store !== undefined && !this.isOn(eid)) this.store.detach(eid);
  }
}
