// Adding and removing a plain entity's components. Nothing here allocates.
import type { ComponentRecord } from '../components/component-record.js';
import type { TrackedQuery } from '../queries/tracked-query.js';
import { CONTENTS } from '../relations/edge-table.js';
import type { WorldTables } from '../world-tables.js';

/**
 * Adds a registered component to a plain entity: false if it had it already, and `undefined` for any other case.
 * It is written in one piece because V8 runs out of its budget for inlining in a caller that adds several components.
 */
export function addDirectly(state: WorldTables, eid: number, component: unknown): boolean | undefined {
  const record = state.components.find(component);
  if (record === undefined || record.isDirect === false || !state.entities.isPlain(eid)) return undefined;
  const { page, bit, numeric } = record;
  const { has } = page;
  let mask = has[eid];
  if ((mask & bit) !== 0) return false;
  if (numeric !== undefined) numeric.attachNumeric(eid);
  else if (record.store !== undefined) mask = attachOwning(record, eid);
  has[eid] = mask |= bit;
  if (page.flag !== 1) state.masks.note(page, eid);
  state.wasTouched = 1;
  if (record.queries.observedCount > 0) {
    announceAdded(state, eid, record);
    return true;
  }
  page.settled[eid] |= bit;
  const { sieve, all } = record.queries;
  const queries = sieve === undefined ? all : sieve.picked;
  const count = sieve === undefined ? all.length : sieve.pick(eid, state.masks.pagesOf(eid));
  for (let index = 0; index < count; index++) {
    const query = queries[index];
    const { filter } = query;
    const matches = filter.page === page ? (mask & filter.tested) === filter.wanted : filter.matches(eid);
    const place = query.placeOf(eid);
    if (place === 0) {
      if (matches) query.append(eid);
    } else if (place > 0) {
      if (!matches) query.leaveFrom(eid, place);
    } else if (matches) query.stopLeaving(eid, place);
  }
  if (record.queries.relationIds.length > 0) state.queries.updatePairQueries(record.queries, eid, 'componentAdded');
  return true;
}

/** Returns the entity's mask, which a callback of the user's may have changed. */
const attachOwning = ({ store, page }: ComponentRecord, eid: number): number => {
  store?.attach(eid);
  return page.has[eid];
};

/** Takes a component off a plain entity. */
export function removeRecord(state: WorldTables, eid: number, record: ComponentRecord): void {
  const { page, bit, store, queries } = record;
  if ((page.has[eid] & bit) === 0) return;
  page.has[eid] &= ~bit;
  state.wasTouched = 1;
  if (queries.observedCount > 0) return announceRemoved(state, eid, record);
  page.settled[eid] &= ~bit;
  retest(state, eid, record);
  if (queries.relationIds.length > 0) state.queries.updatePairQueries(queries, eid, 'componentRemoved');
  if (record.numeric !== undefined) record.numeric.detachNumeric(eid);
  else if (store !== undefined) store.detach(eid);
}

/** What announcing a removal comes to when nobody listens. */
export function retest(state: WorldTables, eid: number, record: ComponentRecord): void {
  const { sieve, all } = record.queries;
  const queries = sieve === undefined ? all : sieve.picked;
  const count = sieve === undefined ? all.length : sieve.pick(eid, state.masks.pagesOf(eid));
  for (let index = 0; index < count; index++) {
    const query = queries[index];
    const place = query.placeOf(eid);
    if (query.filter.matches(eid)) {
      if (place <= 0) query.enter(eid);
    } else if (place > 0) query.leaveFrom(eid, place);
    else if (place < 0) leaveAgain(query, eid);
  }
}

/** As in bitECS, it goes to the end of the leavers. */
const leaveAgain = (query: TrackedQuery, eid: number): void => {
  query.cancelLeaving(eid);
  query.leave(eid);
};

const announceAdded = (state: WorldTables, eid: number, record: ComponentRecord): void => {
  state.queries.announce(record.queries, eid, 'componentAdded');
  finishChange(state, eid, record, true);
};

/** Observers can still read the row. Then it is released, even if they throw. */
const announceRemoved = (state: WorldTables, eid: number, record: ComponentRecord): void => {
  try {
    state.queries.announce(record.queries, eid, 'componentRemoved');
    finishChange(state, eid, record, false);
  } finally {
    record.settle(eid);
  }
};

/** The last step, once observers have run: the entity's list of components changes, and a prefab's order of them. */
export function finishChange(state: WorldTables, eid: number, record: ComponentRecord, isAdded: boolean): void {
  const { entities, edges } = state;
  if (!(entities.births[eid] > 0)) {
    throw new TypeError(`An observer removed entity ${eid} while one of its components was being added or removed.`);
  }
  state.masks.note(record.page, eid);
  if (isAdded) record.page.settled[eid] |= record.bit;
  else record.page.settled[eid] &= ~record.bit;
  if (!entities.isPrefab(eid)) return;
  const label = edges.label(record);
  const edge = edges.find(eid, CONTENTS, label);
  if (isAdded && edge === 0) edges.add(eid, CONTENTS, label);
  else if (!isAdded && edge !== 0) edges.remove(edge);
}
