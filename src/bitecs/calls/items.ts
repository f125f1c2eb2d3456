// Adding and removing whatever bitECS takes for a component.
import * as stock from 'bitecs';
import type { ComponentRecord } from '../../world/components/component-record.js';
import { addDirectly, removeRecord } from '../../world/steps.js';
import type { WorldState } from '../../world/world-state.js';

export type StockWorld = WorldState & { readonly world: stock.World };

/** What `set(component, data)` makes. */
export interface Setter {
  readonly component?: unknown;
  readonly data?: unknown;
}

/** The record that `addComponent` would add for a component or a `set(...)`, if it is registered and not a pair. */
export function recordFor(state: WorldState, item: unknown): ComponentRecord | undefined {
  const record = state.components.find(item);
  if (record?.isDirect) return record;
  const inner = (item as Setter | undefined)?.component;
  return inner === undefined ? undefined : state.components.records.get(inner);
}

/** Adds anything that `addComponent` takes to any entity, through bitECS where it has to be. */
export function addItem(state: StockWorld, eid: number, item: unknown): boolean {
  const wasAdded = addDirectly(state, eid, item);
  if (wasAdded !== undefined) return wasAdded;
  const record = recordFor(state, item);
  if (record === undefined || !record.isDirect) return stock.addComponent(state.world, eid, item);
  const data = record.component === item ? undefined : (item as Setter).data;
  const wasSet = addDirectly(state, eid, record.component);
  // Always as a `set(...)`, or bitECS would take a field called `data` for the data.
  if (wasSet === undefined) return stock.addComponent(state.world, eid, stock.set(record.component, data));
  if (data !== undefined) record.onSet.notifyWith(eid, data);
  return wasSet;
}

/** Takes any component off any entity, through bitECS where it has to be. Does nothing if it does not have it. */
export function removeItem(state: StockWorld, eid: number, component: unknown): void {
  const record = state.components.records.get(component);
  if (record !== undefined && state.entities.isPlain(eid)) removeRecord(state, eid, record);
  else if (stock.hasComponent(state.world, eid, component)) stock.removeComponent(state.world, eid, component);
}
