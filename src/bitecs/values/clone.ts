// `cloneEntity`: a new entity with the components, values and targets of another.
import type { EntityId, World } from 'bitecs';
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { copyRow } from '../../stores/row-values.js';
import { peekId } from '../../world/entities/entity-index.js';
import { CONTENTS } from '../../world/relations/edge-table.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { RELATION_DATA, type Relation } from '../internals.js';
import { stateOf } from '../stock/context.js';
import { copyPlain } from './plain-components.js';

// Each step takes the original's entries, which lie from `start` to `end` in `Contents.entries`.

/** Does all that can fail: checks the budgets, and fills the clone's rows. */
const prepare = (state: AdoptedWorld, eid: number, clone: number, start: number, end: number): void => {
  const { items } = state.items.contents.entries;
  const { byId } = state.components;
  const needs = state.changes.counter?.needs;
  if (clone > state.entities.limit) throw state.entities.overBudget(clone);
  if (needs === undefined) return;
  needs.clear();
  for (let at = start; at < end; at += 2) {
    const source = items[at] === CONTENTS ? byId[items[at + 1]].store : state.edges;
    if (source !== undefined) needs.add(source);
  }
  needs.require();
  for (let at = start; at < end; at += 2) {
    const store = items[at] === CONTENTS ? byId[items[at + 1]].store : undefined;
    if (store !== undefined) copyRow(store, store.prepare(clone), store.rows.rowOf(eid));
  }
};

const addEntries = (state: AdoptedWorld, eid: number, clone: number, start: number, end: number): void => {
  const { entities, components, edges } = state;
  const { items } = state.items.contents.entries;
  const birth = entities.births[clone];
  let at = start;
  try {
    for (; at < end && entities.births[clone] === birth; at += 2) {
      const target = items[at + 1];
      if (items[at] === CONTENTS) {
        const { component, store } = components.byId[target];
        if (store === undefined) copyPlain(component, clone, eid);
        state.items.add(clone, component);
      } else if ((target < 0 || entities.isLive(target)) && !edges.holds(clone, items[at], target)) {
        const record = components.relations[items[at]];
        const relation = record.relation as Relation;
        if (relation[RELATION_DATA].initStore !== undefined) copyPlain(relation(edges.valueAt(target)), clone, eid);
        state.items.pairs.addEdge(record, clone, target);
      }
    }
  } catch (error) {
    const item = items[at] === CONTENTS ? components.byId[items[at + 1]]?.component : undefined;
    state.changes.counter?.takeBack(error, item, clone, birth);
    throw error;
  }
};

const abandon = (state: AdoptedWorld, clone: number, start: number, end: number): void => {
  const { items } = state.items.contents.entries;
  for (let at = start; at < end; at += 2) {
    if (items[at] === CONTENTS) state.components.byId[items[at + 1]]?.store?.abandon(clone);
  }
};

/**
 * Adds an entity with the same components and values, lists of its own, and the same targets in each relation. Children
 * are not cloned. If a budget is full it throws a `CapacityError` and adds nothing.
 */
export function cloneEntity(world: World, eid: EntityId): EntityId {
  const state = stateOf(world ?? {});
  if (state === undefined)
    throw new UsageError("cloneEntity needs a world made by the createWorld of 'stillheap/bitecs'.");
  if (typeof eid !== 'number' || !state.entities.isLive(eid)) {
    throw new UsageError(`cloneEntity: there is no entity ${describeValue(eid)}.`);
  }
  const { contents } = state.items;
  const prefab = state.entities.isPrefab(eid) ? state.prefab : undefined;
  const clone = peekId(state.entities.index);
  const start = contents.entries.top;
  contents.pushEntries(eid);
  const end = contents.entries.top;
  try {
    prepare(state, eid, clone, start, end);
    state.createEntity();
    if (prefab !== undefined) state.items.add(clone, prefab.component);
    addEntries(state, eid, clone, start, end);
    return clone;
  } finally {
    abandon(state, clone, start, end);
    contents.entries.top = start;
  }
}
