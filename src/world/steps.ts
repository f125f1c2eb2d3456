// The single steps of an entity's life. None allocates.
import type { ComponentRecord } from './components/component-record.js';
import { peekId, takeId } from './entities/entity-index.js';
import type { WorldState } from './world-state.js';

export function createEntity(state: WorldState): number {
  const { entities } = state;
  const eid = peekId(entities.index);
  if (eid > entities.highestEid) state.admit(eid);
  takeId(entities.index);
  if (state.queries.negated.all.length === 0) state.beginLife(eid);
  else {
    state.queries.negated.announce(eid, 'entityAdded');
    state.beginObservedLife(eid);
  }
  return eid;
}

/**
 * Adds a registered component to a plain entity: false if it had it already, and `undefined` for any other case.
 * It is written in one piece because V8 runs out of its budget for inlining in a caller that adds several components.
 */
export function addDirectly(state: WorldState, eid: number, component: unknown): boolean | undefined {
  const record = state.components.find(component);
  if (record === undefined || record.isDirect === false || !state.entities.isPlain(eid)) return undefined;
  const { page, bit, numeric } = record;
  const { has } = page;
  let mask = has[eid];
  if ((mask & bit) !== 0) return false;
  if (numeric !== undefined) numeric.attachNumeric(eid);
  else if (record.store !== undefined) mask = attachOwning(record, eid);
  has[eid] = mask |= bit;
  state.wasTouched = 1;
  if (record.queries.observedCount > 0) {
    announceAdded(state, eid, record);
    return true;
  }
  page.settled[eid] |= bit;
  const queries = record.queries.withoutPairs;
  for (let index = 0; index < queries.length; index++) {
    const query = queries[index];
    const { filter } = query;
    const matches = filter.page === page ? (mask & filter.tested) === filter.wanted : filter.matches(eid);
    const place = query.places[eid];
    if (place === 0) {
      if (matches) query.append(eid);
    } else if (place > 0) {
      if (!matches) query.leave(eid);
    } else if (matches) query.stopLeaving(eid, place);
  }
  return true;
}

/** Returns the entity's mask, which a callback of the user's may have changed. */
const attachOwning = ({ store, page }: ComponentRecord, eid: number): number => {
  store?.attach(eid);
  return page.has[eid];
};

/** Takes a component off a plain entity. */
export function removeRecord(state: WorldState, eid: number, record: ComponentRecord): void {
  const { page, bit, store, queries } = record;
  if ((page.has[eid] & bit) === 0) return;
  page.has[eid] &= ~bit;
  state.wasTouched = 1;
  if (queries.observedCount > 0) return announceRemoved(state, eid, record);
  page.settled[eid] &= ~bit;
  queries.componentRemoved(eid);
  if (store !== undefined) store.detach(eid);
}

const announceAdded = (state: WorldState, eid: number, record: ComponentRecord): void => {
  record.queries.announce(eid, 'componentAdded');
  if (state.entities.isPlain(eid)) record.page.settled[eid] |= record.bit;
  else state.listOf(eid).add(record.component);
};

/** Observers can still read the row. Then it is released, even if they throw. */
const announceRemoved = (state: WorldState, eid: number, record: ComponentRecord): void => {
  try {
    record.queries.announce(eid, 'componentRemoved');
    if (state.entities.isPlain(eid)) record.page.settled[eid] &= ~record.bit;
    else state.listOf(eid).delete(record.component);
  } finally {
    record.settle(eid);
  }
};
