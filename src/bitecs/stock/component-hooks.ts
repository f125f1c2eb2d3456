// Lets bitECS's own component calls work on our tables.
import { Prefab, type ComponentData, type Query } from 'bitecs';
import { requireUsable } from '../../memory/component-object.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { isPair } from '../internals.js';
import { markTried } from '../items/items.js';
import { PREFAB_TAGS } from '../prefab-tags.js';
import { override } from './override.js';
import { createPairData } from './pair-hooks.js';
import type { StockCall } from './stock-call.js';

PREFAB_TAGS.add(Prefab);

type Visitor = (query: Query) => void;

/**
 * Stock `addComponent` and `removeComponent` flip the mask bit and then visit the component's queries, without saying
 * for which entity. Visiting a query that matches everything and has it already tells us, and changes nothing.
 */
function entityBehind(visit: Visitor): number {
  let found = 0;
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

function adoptComponent(state: AdoptedWorld, call: StockCall, data: ComponentData): ComponentRecord {
  const component = data.ref as object;
  const store = state.memory?.storeOf(component);
  requireUsable(component, state.memory);
  const looksLikeSet = Object(component) !== component || 'component' in component || 'data' in component;
  const record = state.components.register(component, store, store !== undefined);
  record.isUntried = store === undefined && !PREFAB_TAGS.has(component) && !looksLikeSet;
  const { onSet, onGet } = record;
  data.generationId = record.page.index;
  data.bitflag = record.bit;
  data.setObservable = { subscribe: onSet.subscribe.bind(onSet), notify: onSet.notifyWith.bind(onSet) };
  data.getObservable = { subscribe: onGet.subscribe.bind(onGet), notify: onGet.gather.bind(onGet) };
  override(data.queries, {
    add(): void {},
    forEach(visit: Visitor): void {
      const eid = entityBehind(visit);
      const isAdded = record.isOn(eid);
      markTried(record);
      state.masks.note(record.page, eid);
      if (isAdded) attachAfterMask(record, eid);
      state.wasTouched = 1;
      try {
        // An id of another world on the same index may lie beyond this world's tables.
        if (eid < state.entities.capacity) {
          state.queries.announce(record.queries, eid, isAdded ? 'componentAdded' : 'componentRemoved');
        }
      } finally {
        record.settle(eid);
      }
      call.willEditList = true;
    },
  });
  return record;
}

/** The components that have been registered, and the pairs that entities have. */
function listComponents(state: AdoptedWorld): Set<unknown> {
  const { contents } = state.items;
  const components = new Set<unknown>(state.components.byId.map(({ component }) => component));
  for (let eid = 1; eid <= state.entities.highestEid; eid++) {
    if (state.entities.status[eid] === 0) continue;
    contents.list(eid);
    for (let index = 0; index < contents.listedCount; index++) components.add(contents.listed[index]);
  }
  return components;
}

/** Adopts each component as bitECS registers it. Returns the components by bitECS's id, as they come. */
export function hookComponents(state: AdoptedWorld, call: StockCall): readonly unknown[] {
  const { context } = state;
  const known = new Map<unknown, ComponentData>();
  const byId: unknown[] = [];
  const keep = (key: unknown, data: ComponentData): ComponentData => {
    known.set(key, data);
    byId[data.id] = data.ref;
    return data;
  };
  const alias = (key: unknown, record: ComponentRecord): ComponentData => {
    state.components.records.set(key, record);
    return keep(key, known.get(record.component) as ComponentData);
  };
  const get = (component: unknown): ComponentData | undefined => {
    const data = known.get(component);
    if (isPair(component) && !(data && data.generationId < 0))
      return keep(component, createPairData(state, call, component));
    if (data !== undefined) return data;
    return state.prefab && PREFAB_TAGS.has(component) ? alias(component, state.prefab) : undefined;
  };
  context.entityMasks = state.masks.words as unknown as number[][];

  override(context.componentMap, {
    get size(): number {
      return state.components.byId.length;
    },
    get,
    has: (component: unknown): boolean => get(component) !== undefined,
    set(component: object, data: ComponentData): void {
      // Bits are handed out here, so bitECS must never come to the end of a generation and start one itself.
      context.bitflag = 1;
      // bitECS would give it a new bit, and so take it off every entity that has it.
      const old = get(component);
      if (old !== undefined) return void Object.assign(data, old);
      const record = adoptComponent(state, call, data);
      state.version++;
      keep(component, data);
      if (PREFAB_TAGS.has(component)) for (const tag of PREFAB_TAGS) alias(tag, (state.prefab = record));
      // Stock `addComponent` takes a field called `component` for the component, so it must lead to the same one.
      const field = record.store?.access.get('component');
      if (field !== undefined) alias(field, record);
    },
    keys: () => listComponents(state).values(),
  });
  return byId;
}
