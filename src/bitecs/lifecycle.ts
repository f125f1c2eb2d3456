// bitECS's calls for adding and removing, without the garbage. Those that take any number of components name the first
// six and read the rest from `arguments`: V8 builds the array of a rest parameter whenever it inlines the call.
import * as stock from 'bitecs';
import type { ComponentRef, EntityId, World } from 'bitecs';
import { ArgumentStack } from './argument-stack.js';
import { addItem, addRecord, createEntity, removeItem, removeRecord } from './changes.js';
import { peekId } from './entity-ids.js';
import { stateOf } from './stock/context.js';
import type { WorldState } from './world-state.js';

const NAMED = 6;

/** Adds an entity, with any components. If a budget is full it throws a `CapacityError` and adds nothing. */
export function addEntity(world: World, ...components: ComponentRef[]): EntityId;
export function addEntity(world: World, a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown) {
  const state = stateOf(world);
  const count = arguments.length - 1;
  if (count === 0 && state !== undefined) return createEntity(state);
  const changes = state?.changes ?? new ArgumentStack();
  const start = changes.top;
  changes.pushNamed(count, a, b, c, d, e, f);
  if (count > NAMED) for (let index = NAMED; index < count; index++) changes.push(arguments[index + 1]);
  if (state === undefined) return stock.addEntity(world, ...changes.drain(start));
  return state.changes.add(start, undefined);
}

/** As `addEntity`, but returns 0 when the entity budget is full. */
export function tryAddEntity(world: World): EntityId {
  const entities = stateOf(world)?.entities;
  return entities !== undefined && peekId(entities.index) > entities.limit ? 0 : addEntity(world);
}

/** Removes an entity and, once `onRemove` observers have run, releases all that it owns. */
export function removeEntity(world: World, eid: EntityId): void {
  const state = stateOf(world);
  if (state === undefined || !state.entities.isPlain(eid)) return stock.removeEntity(world, eid);
  state.queries.every.entityRemoved(eid);
  state.endLife(eid);
}

/** Adds a component, with a clean row; false if the entity had it. A full store is a `CapacityError`. */
export function addComponent(world: World, eid: EntityId, component: ComponentRef): boolean {
  const state = stateOf(world);
  if (state === undefined) return stock.addComponent(world, eid, component);
  const record = state.components.records.get(component);
  if (record !== undefined && record.isDirect && state.entities.isPlain(eid)) return addRecord(state, eid, record);
  return addIndirectly(state, eid, component);
}

function addIndirectly(state: WorldState, eid: number, item: unknown): boolean {
  if (state.memory !== undefined && stock.entityExists(state.world, eid)) state.changes.demandOf(item, eid).require();
  return addItem(state, eid, item);
}

/** As `addComponent`, but false only when the store or one of its pools is full: true means that the entity has it. */
export function tryAddComponent(world: World, eid: EntityId, component: ComponentRef): boolean {
  if (stateOf(world)?.changes.demandOf(component, eid).isMet() === false) return false;
  addComponent(world, eid, component);
  return true;
}

/** Adds the component if it is missing, and calls its `onSet` observers with `data`. */
export function setComponent(world: World, eid: EntityId, component: ComponentRef, data: unknown): void {
  const record = stateOf(world)?.components.records.get(component);
  if (record === undefined || !record.isDirect) return stock.setComponent(world, eid, component, data);
  addComponent(world, eid, component);
  if (data !== undefined) record.onSet.notifyWith(eid, data);
}

/** Adds several components, given as an array or one by one. If any store is full, none is added. */
export function addComponents(world: World, eid: EntityId, components: readonly ComponentRef[]): void;
export function addComponents(world: World, eid: EntityId, ...components: ComponentRef[]): void;
// oxfmt-ignore
export function addComponents(
  world: World, eid: EntityId, a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown,
): void {
  const state = stateOf(world);
  const count = arguments.length - 2;
  const isOurs = state !== undefined && stock.entityExists(world, eid);
  const changes = isOurs ? state.changes : new ArgumentStack();
  const start = changes.top;
  if (Array.isArray(a)) changes.pushAll(a);
  else {
    changes.pushNamed(count, a, b, c, d, e, f);
    if (count > NAMED) for (let index = NAMED; index < count; index++) changes.push(arguments[index + 2]);
  }
  if (isOurs) state.changes.add(start, eid);
  else stock.addComponents(world, eid, changes.drain(start));
}

/** Removes components and, once `onRemove` observers have run, releases their rows. */
export function removeComponent(world: World, eid: EntityId, ...components: ComponentRef[]): void;
// oxfmt-ignore
export function removeComponent(
  world: World, eid: EntityId, a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown,
): void {
  const state = stateOf(world);
  const count = arguments.length - 2;
  const isOurs = state !== undefined && state.entities.isPlain(eid);
  if (isOurs && count === 1) {
    const record = state.components.records.get(a);
    return record === undefined ? removeItem(state, eid, a) : removeRecord(state, eid, record);
  }
  const changes = isOurs ? state.changes : new ArgumentStack();
  const start = changes.top;
  changes.pushNamed(count, a, b, c, d, e, f);
  if (count > NAMED) for (let index = NAMED; index < count; index++) changes.push(arguments[index + 2]);
  if (isOurs) state.changes.remove(start, eid);
  else stock.removeComponent(world, eid, ...changes.drain(start));
}
