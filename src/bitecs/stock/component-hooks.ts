// Lets bitECS's own component calls work on our tables.
import { Prefab, type ComponentData, type Query } from 'bitecs';
import type { ComponentRecord } from '../../world/components/component-record.js';
import { isPair } from '../internals.js';
import { requireUsable } from '../../memory/component-object.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { override } from './override.js';
import type { QueryHooks } from './query-hooks.js';

type Visitor = (query: Query) => void;

/**
 * Stock `addComponent` and `removeComponent` flip the mask bit and then visit the component's queries, without saying
 * for which entity. Visiting a query that matches everything and has it already tells us, and changes nothing.
 */
function entityBehind(visit: Visitor): number | undefined {
  let found: number | undefined;
  const toRemove = { has: () => false, remove: () => {} };
  const has = (eid: number): boolean => ((found = eid), true);
  visit({ masks: {}, notMasks: {}, orMasks: {}, generations: [], toRemove, has } as unknown as Query);
  return found;
}

/** Gives a row to an entity whose mask bit bitECS has already set. If there is none, the bit is taken back. */
export function attachAfterMask(record: ComponentRecord, eid: number): void {
  try {
    record.store?.attach(eid);
  } catch (error) {
    record.page.has[eid] &= ~record.bit;
    throw error;
  }
}

function adoptPair(state: AdoptedWorld, data: ComponentData): void {
  Object.assign(data, state.masks.takePairBit());
  override(data.queries, {
    forEach(visit: Visitor): void {
      const eid = entityBehind(visit);
      if (eid !== undefined) state.relate(eid);
      for (const query of data.queries) visit(query);
    },
  });
}

function adoptComponent(state: AdoptedWorld, data: ComponentData, queries: QueryHooks): ComponentRecord {
  const component = data.ref as object;
  const store = state.memory?.storeOf(component);
  requireUsable(component, state.memory);
  // Registering a component again gives it a new id, and so changes which query its terms lead to.
  if (state.components.records.has(component)) state.cache.clear();
  const looksLikeSet =
    store === undefined && (Object(component) !== component || 'component' in component || 'data' in component);
  const record = state.components.register(component, store, component !== Prefab && !looksLikeSet);
  data.generationId = record.page.generationId;
  data.bitflag = record.bit;
  override(data.setObservable, {
    subscribe: record.onSet.subscribe.bind(record.onSet),
    notify: record.onSet.notifyWith.bind(record.onSet),
  });
  override(data.queries, {
    add(query: Query): void {
      record.queries.add(queries.trackedOf(query));
      Set.prototype.add.call(data.queries, query);
    },
    forEach(visit: Visitor): void {
      const eid = store === undefined ? undefined : entityBehind(visit);
      if (eid !== undefined && record.isOn(eid)) attachAfterMask(record, eid);
      try {
        for (const query of data.queries) visit(query);
      } finally {
        if (eid !== undefined) record.settle(eid);
      }
    },
  });
  return record;
}

/** Adopts each component as bitECS registers it. */
export function hookComponents(state: AdoptedWorld, queries: QueryHooks): void {
  const { context } = state;
  const { componentMap } = context;
  const store = (key: unknown, data: ComponentData): unknown => Map.prototype.set.call(componentMap, key, data);
  context.entityMasks = state.masks.generations as number[][];

  override(componentMap, {
    set(component: object, data: ComponentData): void {
      // Bits are handed out here, so bitECS must never come to the end of a generation and start one itself.
      context.bitflag = 1;
      state.version++;
      if (Object(component) === component && isPair(component)) adoptPair(state, data);
      else {
        const record = adoptComponent(state, data, queries);
        // Stock `addComponent` takes a field called `component` for the component, so it must lead to the same one.
        const alias = record.store?.access.get('component');
        if (alias !== undefined) {
          state.components.records.set(alias, record);
          store(alias, data);
        }
      }
      store(component, data);
    },
    keys: () => new Set(Array.from(componentMap.values(), (data) => data.ref as unknown)).values(),
  });
}
