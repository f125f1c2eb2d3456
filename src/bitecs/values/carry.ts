// `carryValues`: has `set`, `getComponent` and `IsA` write and read the fields of a memory's components.
import { IsA } from 'bitecs';
import { CapacityError } from '../../heap/errors.js';
import { checkValues, copyRow, makeRoom, showRow, writeValues } from '../../stores/row-values.js';
import type { Store } from '../../stores/store.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import { peekId } from '../../world/entities/entity-index.js';
import type { AdoptedWorld } from '../adopted-world.js';
import type { ValueCarrier } from '../bitecs-world.js';
import { asEntity, PAIR_TARGET, RELATION } from '../internals.js';
import type { Setter } from '../items/items.js';
import { requireMemory, type Memory } from '../memory.js';

/** Values go through an `onSet` and an `onGet` observer that come before the user's, so stock calls carry them too. */
class Carrier implements ValueCarrier {
  preparedCount = 0;
  private readonly preparedStores: Store[] = [];
  private readonly preparedEids: number[] = [];
  /** The stores that have a field whose value can need memory. */
  private readonly spilling: Store[] = [];
  /** What `inherit` is showing to observers, and has already written. */
  private inherited: object | undefined = undefined;

  constructor(private readonly state: AdoptedWorld) {}

  adopt(component: object): void {
    const { store, onSet, onGet } = this.state.recordOf(component);
    if (store === undefined) return;
    if (store.values.some((field) => field.move !== undefined) && !this.spilling.includes(store))
      this.spilling.push(store);
    onGet.lead((eid) => (store.rows.has(eid) ? showRow(store, eid) : undefined));
    onSet.lead((eid, data) => {
      // An `onAdd` observer may have taken the component off again.
      if (data === undefined || data === this.inherited || !store.rows.has(eid)) return;
      checkValues(store, data);
      writeValues(store, eid, store.rows.rowOf(eid), data);
    });
  }

  prepare(eid: number, item: unknown): void {
    const { items, entities } = this.state;
    const receiver = eid || peekId(entities.index);
    const pair = items.pairFor(item);
    if (receiver > entities.limit) return;
    if (pair !== undefined) {
      if (pair[RELATION] === (IsA as unknown)) this.prepareHeir(receiver, asEntity(pair[PAIR_TARGET]));
      return;
    }
    const record = items.recordFor(item);
    if (record !== undefined && record.component !== item) this.prepareValues(receiver, record, (item as Setter).data);
  }

  add(eid: number, item: unknown): boolean {
    const { preparedCount } = this;
    try {
      this.prepare(eid, item);
      return this.state.items.add(eid, item);
    } finally {
      this.abandon(preparedCount);
    }
  }

  set(eid: number, record: ComponentRecord, data: unknown): void {
    const { preparedCount } = this;
    try {
      this.prepareValues(eid, record, data);
      this.state.items.add(eid, record.component);
      if (data !== undefined) record.onSet.notifyWith(eid, data);
    } finally {
      this.abandon(preparedCount);
    }
  }

  private prepareValues(eid: number, { store }: ComponentRecord, data: unknown): void {
    if (store === undefined || data === undefined) return;
    checkValues(store, data);
    if (!this.spilling.includes(store) || store.rows.isPrepared(eid)) return;
    makeRoom(store, store.rows.has(eid) ? store.rows.rowOf(eid) : this.prepareRow(store, eid), data);
  }

  abandon(preparedCount: number): void {
    while (this.preparedCount > preparedCount) {
      const at = --this.preparedCount;
      this.preparedStores[at].abandon(this.preparedEids[at]);
    }
  }

  fits(eid: number, item: unknown, must: boolean): boolean {
    const { preparedCount } = this;
    try {
      this.prepare(eid, item);
      return true;
    } catch (error) {
      if (!must && error instanceof CapacityError) return false;
      throw error;
    } finally {
      this.abandon(preparedCount);
    }
  }

  inherit({ store, onSet, onGet }: ComponentRecord, eid: number, ancestor: number): boolean {
    if (store === undefined || !store.rows.has(eid) || !store.rows.has(ancestor)) return false;
    copyRow(store, store.rows.rowOf(eid), store.rows.rowOf(ancestor));
    if (onSet.count === 1 && onGet.count === 1) return true;
    this.inherited = onGet.gather(ancestor);
    onSet.notifyWith(eid, this.inherited);
    return true;
  }

  /** Each list comes from the nearest ancestor that has its component. */
  private prepareHeir(eid: number, target: number): void {
    const { state, spilling } = this;
    const { contents } = state.items;
    const { ancestors } = contents;
    if (spilling.length === 0 || !state.entities.isLive(target)) return;
    const { id } = state.relationOf(IsA);
    const start = contents.pushLineage(id, eid);
    try {
      contents.pushAncestors(id, target, start - 1);
      for (let at = start; at < ancestors.top; at++) {
        for (let index = 0; index < spilling.length; index++) {
          const store = spilling[index];
          if (store.rows.table[eid] !== 0 || !store.rows.has(ancestors.items[at])) continue;
          copyRow(store, this.prepareRow(store, eid), store.rows.rowOf(ancestors.items[at]));
        }
      }
    } finally {
      ancestors.top = start - 1;
    }
  }

  private prepareRow(store: Store, eid: number): number {
    const row = store.prepare(eid);
    this.preparedStores[this.preparedCount] = store;
    this.preparedEids[this.preparedCount++] = eid;
    return row;
  }
}

/**
 * From now on `set`, `setComponent`, `getComponent` and `IsA` carry the values of this memory's components, whenever
 * they are declared, with no `onSet` or `onGet` observer of your own. Set-up only.
 */
export function carryValues(memory: Memory): void {
  requireMemory('carryValues', memory);
  const { state, steps } = memory;
  const { register } = steps;
  if (state.carrier !== undefined) return;
  const carrier = (state.carrier = new Carrier(state));
  for (const component of memory.components) carrier.adopt(component);
  steps.register = (component) => {
    register(component);
    carrier.adopt(component);
  };
}
