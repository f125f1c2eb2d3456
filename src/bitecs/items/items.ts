// Adding and removing whatever bitECS takes for a component: a component, a pair, or a `set(...)` of either.
import * as stock from 'bitecs';
import { addDirectly, removeRecord } from '../../world/changes/components.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import type { BitecsWorld } from '../bitecs-world.js';
import { isPair, type Pair } from '../internals.js';
import { Contents } from './contents.js';
import { Inheritance } from './inheritance.js';
import { Pairs } from './pairs.js';

/** What `set(component, data)` makes. */
export interface Setter {
  readonly component?: unknown;
  readonly data?: unknown;
}

export function markTried(record: ComponentRecord): void {
  record.isDirect ||= record.isUntried;
  record.isUntried = false;
}

/** Budgets that a call could overrun half-way are for the caller to check first: see `ChangeList`. */
export class Items {
  readonly contents: Contents;
  readonly pairs: Pairs;

  constructor(private readonly state: BitecsWorld) {
    this.contents = new Contents(state);
    this.pairs = new Pairs(state, new Inheritance(state, this.contents, this));
  }

  /** The record that adding a component or a `set(...)` would add, if it is registered. */
  recordFor(item: unknown): ComponentRecord | undefined {
    const { components } = this.state;
    const record = components.find(item);
    if (record?.isUntried === true && !isPair(item)) markTried(record);
    if (record?.isDirect) return record;
    const inner = (item as Setter | undefined)?.component;
    return inner === undefined ? undefined : components.records.get(inner);
  }

  /** The pair that an item is, or sets. */
  pairFor(item: unknown): Pair | undefined {
    const inner = isPair(item) ? item : (item as Setter | undefined)?.component;
    return isPair(inner) ? inner : undefined;
  }

  /** Adds any item to any entity. A new component, and those of a prefab, go through bitECS. */
  add(eid: number, item: unknown): boolean {
    const { state } = this;
    const wasAdded = addDirectly(state, eid, item);
    if (wasAdded !== undefined) return wasAdded;
    const pair = this.pairFor(item);
    if (pair !== undefined) return this.pairs.add(eid, pair, pair === item ? undefined : (item as Setter).data);
    const record = this.recordFor(item);
    if (record === undefined || !record.isDirect) return stock.addComponent(state.world, eid, item);
    const data = record.component === item ? undefined : (item as Setter).data;
    const wasSet = addDirectly(state, eid, record.component);
    // Always as a `set(...)`, or bitECS would take a field called `data` for the data.
    if (wasSet === undefined) return stock.addComponent(state.world, eid, stock.set(record.component, data));
    if (data !== undefined) record.onSet.notifyWith(eid, data);
    return wasSet;
  }

  /** Takes any component or pair off any entity. Does nothing if it does not have it. */
  remove(eid: number, component: unknown): void {
    const { state } = this;
    if (isPair(component)) return this.pairs.remove(eid, component);
    const record = state.components.records.get(component);
    if (record !== undefined && state.entities.isPlain(eid)) removeRecord(state, eid, record);
    else if (record?.isOn(eid)) stock.removeComponent(state.world, eid, component);
  }
}
