// bitECS's calls that read components and relations, without the garbage.
import * as stock from 'bitecs';
import type { ComponentRef, EntityId, Relation, World } from 'bitecs';
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { ANY, OUT } from '../../world/relations/edge-table.js';
import { isPair, isRelation } from '../internals.js';
import { checkedStateOf, stateOf } from '../stock/context.js';
import { depthOf, trackDepths } from '../terms/hierarchy.js';

/** Whether the entity has a component or a pair. O(1). */
export function hasComponent(world: World, eid: EntityId, component: ComponentRef): boolean {
  const state = stateOf(world);
  if (state === undefined) return stock.hasComponent(world, eid, component);
  const record = state.components.records.get(component);
  return record === undefined ? isPair(component) && state.items.pairs.has(eid, component) : record.isOn(eid);
}

/** The entity's oldest target by a relation, in O(1). 0 if it has none, or if there is no such entity. */
export function targetOf(world: World, eid: EntityId, relation: Relation<unknown>): EntityId {
  const state = checkedStateOf('targetOf', world);
  const id = state?.relations.get(relation)?.id;
  if (state === undefined || id === undefined || id === ANY) return targetInSteps(world, eid, relation);
  const { edges } = state;
  for (let edge = edges.first(id, eid, OUT); edge > 0; edge = edges.next(edge, OUT)) {
    if (edges.otherEnd(edge, eid) > 0) return edges.otherEnd(edge, eid);
  }
  return 0;
}

const isNumber = (value: unknown): boolean => typeof value === 'number';

const targetInSteps = (world: World, eid: EntityId, relation: Relation<unknown>): EntityId => {
  if (!isRelation(relation)) throw new UsageError(`targetOf needs a relation, not ${describeValue(relation)}.`);
  if (stateOf(world)?.relations.has(relation) === false || !stock.entityExists(world, eid)) return 0;
  return stock.getRelationTargets(world, eid, relation).find(isNumber) ?? 0;
};

/** A new array of the entity's targets by a relation, oldest first. `targetOf` makes no garbage. */
export function getRelationTargets(world: World, eid: EntityId, relation: Relation<unknown>): number[] {
  const state = stateOf(world);
  const id = state?.relations.get(relation)?.id;
  if (state === undefined || id === ANY || !state.entities.isLive(eid)) {
    return stock.getRelationTargets(world, eid, relation);
  }
  const { edges } = state;
  const targets: number[] = [];
  for (let edge = id === undefined ? 0 : edges.first(id, eid, OUT); edge !== 0; edge = edges.next(edge, OUT)) {
    const target = edges.valueAt(edges.otherEnd(edge, eid));
    if (!isRelation(target)) targets.push(target as number);
  }
  return targets;
}

/** How many steps by the relation lead from the entity to the nearest root. */
export function getHierarchyDepth(world: World, entity: EntityId, relation: ComponentRef): number {
  const state = stateOf(world);
  if (state === undefined) return stock.getHierarchyDepth(world, entity, relation);
  return depthOf(state, trackDepths(state, state.registry, relation), entity);
}

/** The greatest depth that an entity has now. */
export function getMaxHierarchyDepth(world: World, relation: ComponentRef): number {
  const state = stateOf(world);
  if (state === undefined) return stock.getMaxHierarchyDepth(world, relation);
  return trackDepths(state, state.registry, relation).findMaxDepth();
}
