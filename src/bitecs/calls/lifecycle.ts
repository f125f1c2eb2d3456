// bitECS's calls for adding and removing, without the garbage. Three take any number of components. Optimised code drops
// a rest array that is only counted, spread, or read at a constant index, but builds one that is looped over or passed on.
import * as stock from 'bitecs';
import type { ComponentRef, EntityId, World } from 'bitecs';
import { requireObject } from '../../heap/arguments.js';
import * as changing from '../../world/changes/components.js';
import { isPair, RELATION } from '../internals.js';
import { peekId } from '../../world/entities/entity-index.js';
import * as context from '../stock/context.js';
import type { AdoptedWorld } from '../adopted-world.js';

const { addDirectly, removeRecord } = changing;
const { stateOf } = context;

/** As many as `pushNamed` takes. */
const NAMED = 6;

const listOf = (...components: unknown[]): unknown[] => components;

/** Adds an entity, with any components. If a budget is full it throws a `CapacityError` and adds nothing. */
export function addEntity(world: World, ...components: ComponentRef[]): EntityId {
  const state = stateOf(world);
  const count = components.length;
  if (state === undefined) return stock.addEntity(world, ...components);
  if (count === 0) return state.createEntity();
  const { changes } = state;
  return changes.add(
    count > NAMED ? changes.pushAll(listOf(...components)) : changes.pushNamed(count, ...components),
    undefined,
  );
}

/** As `addEntity`, but returns 0 when the entity budget is full. */
export function tryAddEntity(world: World): EntityId {
  const entities = context.checkedStateOf('tryAddEntity', world)?.entities;
  return entities !== undefined && peekId(entities.index) > entities.limit ? 0 : addEntity(world);
}

/** Removes an entity, after the subjects that go with it, and releases all that it owns once observers have run. */
export function removeEntity(world: World, eid: EntityId): void {
  const state = stateOf(world);
  if (state === undefined) stock.removeEntity(world, eid);
  else state.removeEntity(eid);
}

/** Adds a component, with a clean row; false if the entity had it. A full store is a `CapacityError`. */
export function addComponent(world: World, eid: EntityId, component: ComponentRef): boolean {
  const state = stateOf(world);
  if (state === undefined) return stock.addComponent(world, eid, component);
  return addDirectly(state, eid, component) ?? addIndirectly(state, eid, component);
}

const addIndirectly = (state: AdoptedWorld, eid: number, item: unknown): boolean => {
  // One edge is checked as it is added.
  if (isPair(item) && item[RELATION] !== (stock.IsA as unknown)) return state.items.pairs.add(eid, item, undefined);
  if (state.memory === undefined || !state.entities.isLive(eid)) return state.items.add(eid, item);
  state.changes.needsOf(item, eid).require();
  return state.carrier === undefined ? state.items.add(eid, item) : state.carrier.add(eid, item);
};

/** As `addComponent`, but false only when a budget is full: true means that the entity has it. */
export function tryAddComponent(world: World, eid: EntityId, component: ComponentRef): boolean {
  const state = context.checkedStateOf('tryAddComponent', world);
  if (typeof component !== 'function') requireObject('tryAddComponent', 'the component', component);
  if (state?.changes.needsOf(component, eid).isMet() === false) return false;
  if (state?.carrier !== undefined && state.entities.isLive(eid) && !state.carrier.fits(eid, component, false))
    return false;
  addComponent(world, eid, component);
  return true;
}

/** Adds the component if it is missing, and calls its `onSet` observers with `data`. */
export function setComponent(world: World, eid: EntityId, component: ComponentRef, data: unknown): void {
  const state = stateOf(world);
  if (state !== undefined && isPair(component)) {
    if (state.entities.isLive(eid)) state.changes.needsOf(component, eid).require();
    return void state.items.pairs.add(eid, component, data);
  }
  const record = state?.components.records.get(component);
  if (record === undefined || !record.isDirect) return stock.setComponent(world, eid, component, data);
  if (state?.carrier !== undefined && state.entities.isLive(eid)) return state.carrier.set(eid, record, data);
  addComponent(world, eid, component);
  if (data !== undefined) record.onSet.notifyWith(eid, data);
}

/** Adds several components, given as an array or one by one. If any store is full, none is added. */
export function addComponents(world: World, eid: EntityId, components: readonly ComponentRef[]): void;
export function addComponents(world: World, eid: EntityId, ...components: ComponentRef[]): void;
export function addComponents(world: World, eid: EntityId, ...components: ComponentRef[]): void {
  const state = stateOf(world);
  const count = components.length;
  if (state === undefined || (!state.entities.isPlain(eid) && !stock.entityExists(world, eid))) {
    return stock.addComponents(world, eid, ...components);
  }
  const { changes } = state;
  if (count > 0 && Array.isArray(components[0])) changes.add(changes.pushAll(components[0]), eid);
  else
    changes.add(count > NAMED ? changes.pushAll(listOf(...components)) : changes.pushNamed(count, ...components), eid);
}

/** Removes components and, once `onRemove` observers have run, releases their rows. */
export function removeComponent(world: World, eid: EntityId, ...components: ComponentRef[]): void {
  const state = stateOf(world);
  const count = components.length;
  if (state === undefined) return stock.removeComponent(world, eid, ...components);
  if (count === 1 && state.entities.isPlain(eid)) {
    const record = state.components.find(components[0]);
    if (record !== undefined) return removeRecord(state, eid | 0, record);
  }
  const { changes } = state;
  changes.remove(count > NAMED ? changes.pushAll(listOf(...components)) : changes.pushNamed(count, ...components), eid);
}
