// bitECS's calls for adding and removing, without the garbage. Three take any number of components. V8 drops a rest
// array that is only counted and spread, but builds one that is indexed in a loop or passed on. So those calls name six
// components, and only longer lists are built.
import * as stock from 'bitecs';
import type { ComponentRef, EntityId, World } from 'bitecs';
import { addDirectly, removeRecord } from '../../world/changes/components.js';
import { isPair, RELATION } from '../internals.js';
import { peekId } from '../../world/entities/entity-index.js';
import { stateOf } from '../stock/context.js';
import type { AdoptedWorld } from '../adopted-world.js';

const NAMED = 6;

/** The first `count` arguments, as an array. */
function listOf(count: number, ...components: unknown[]): unknown[] {
  return components.slice(0, count);
}

/** Adds an entity, with any components. If a budget is full it throws a `CapacityError` and adds nothing. */
export function addEntity(world: World, ...components: ComponentRef[]): EntityId;
// oxfmt-ignore
export function addEntity(
  world: World, a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown, ...more: unknown[]
): EntityId {
  const state = stateOf(world);
  const count = arguments.length - 1;
  if (state === undefined || count > NAMED) return addEntityWithList(world, listOf(count, a, b, c, d, e, f, ...more));
  if (count === 0) return state.createEntity();
  return state.changes.add(state.changes.pushNamed(count, a, b, c, d, e, f), undefined);
}

function addEntityWithList(world: World, components: unknown[]): EntityId {
  const changes = stateOf(world)?.changes;
  return changes ? changes.add(changes.pushAll(components), undefined) : stock.addEntity(world, ...components);
}

/** As `addEntity`, but returns 0 when the entity budget is full. */
export function tryAddEntity(world: World): EntityId {
  const entities = stateOf(world)?.entities;
  return entities !== undefined && peekId(entities.index) > entities.limit ? 0 : addEntity(world);
}

/** Removes an entity, after the subjects that go with it, and releases all that it owns once observers have run. */
export function removeEntity(world: World, eid: EntityId): void {
  const state = stateOf(world);
  if (state === undefined) stock.removeEntity(world, eid);
  else state.removeEntity(eid);
}

/** As `removeEntity` for each in turn. */
export function removeEntities(world: World, entities: ArrayLike<EntityId>): void {
  for (let index = 0; index < entities.length; index++) removeEntity(world, entities[index]);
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
  const state = stateOf(world);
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
// oxfmt-ignore
export function addComponents(
  world: World, eid: EntityId,
  a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown, ...more: unknown[]
): void {
  const state = stateOf(world);
  const count = arguments.length - 2;
  if (state === undefined || count > NAMED || !state.entities.isPlain(eid)) {
    return addComponentList(world, eid, listOf(count, a, b, c, d, e, f, ...more));
  }
  const { changes } = state;
  changes.add(Array.isArray(a) ? changes.pushAll(a) : changes.pushNamed(count, a, b, c, d, e, f), eid);
}

function addComponentList(world: World, eid: EntityId, components: unknown[]): void {
  const changes = stateOf(world)?.changes;
  if (changes === undefined || !stock.entityExists(world, eid)) stock.addComponents(world, eid, ...components);
  else changes.add(changes.pushAll(Array.isArray(components[0]) ? components[0] : components), eid);
}

/** Removes components and, once `onRemove` observers have run, releases their rows. */
export function removeComponent(world: World, eid: EntityId, ...components: ComponentRef[]): void;
// oxfmt-ignore
export function removeComponent(
  world: World, eid: EntityId,
  a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown, ...more: unknown[]
): void {
  const state = stateOf(world);
  const count = arguments.length - 2;
  if (state === undefined || count > NAMED) return removeComponentList(world, eid, listOf(count, a, b, c, d, e, f, ...more));
  const record = count === 1 && state.entities.isPlain(eid) ? state.components.find(a) : undefined;
  if (record !== undefined) removeRecord(state, eid, record);
  else state.changes.remove(state.changes.pushNamed(count, a, b, c, d, e, f), eid);
}

function removeComponentList(world: World, eid: EntityId, components: unknown[]): void {
  const changes = stateOf(world)?.changes;
  if (changes === undefined) stock.removeComponent(world, eid, ...components);
  else changes.remove(changes.pushAll(components), eid);
}
