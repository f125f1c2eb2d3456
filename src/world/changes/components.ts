// Adding and removing a plain entity's components. Nothing here allocates.
import * as rows from '../../stores/rows.js';
import type { ComponentRecord } from '../components/component-record.js';
import { CONTENTS } from '../relations/edge-table.js';
import type { WorldTables } from '../world-tables.js';

const { dropEntityRow, takeEntityRow } = rows;

/** Adds a registered component to a plain entity: false if it had it already, and `undefined` for any other case. */
export function addDirectly(state: WorldTables, eid: number, component: unknown): boolean | undefined {
  const record = state.components.find(component);
  if (record === undefined || record.isDirect === false || !state.entities.isPlain(eid)) return undefined;
  const { page, bit, queries, tableStart, columns } = record;
  const { has, settled, heapWords, flag } = page;
  const { all, sieve } = queries;
  const old = has[eid];
  if ((old & bit) !== 0) return false;
  if (record.isSimple === false || queries.isQuiet === false) return addInSteps(state, eid, record);
  const mask = old | bit;
  settled[eid] |= bit;
  has[eid] = mask;
  state.wasTouched = 1;
  if (flag !== 1) state.masks.further[eid] |= flag;
  if (tableStart !== 0 && takeEntityRow(heapWords, tableStart, eid)) columns?.writeDefaults(eid);
  if (sieve !== undefined && mayHaveStrays(state)) sieve.retestListed(eid, page, mask, false);
  const picked = sieve === undefined ? all : sieve.picked;
  const count = sieve === undefined ? all.length : sieve.pick(eid, state.masks.pagesOf(eid));
  for (let index = 0; index < count; index++) {
    const query = picked[index];
    // The usual outcomes of `retest` are written out, since V8 runs out of its budget for inlining.
    const place = query.quickPage === page ? query.places[eid] : 1;
    if (place === 0) {
      if ((mask & query.tested) === query.wanted) query.appendQuickly(eid);
    } else query.retest(eid, page, mask, false);
  }
  return true;
}

const addInSteps = (state: WorldTables, eid: number, record: ComponentRecord): boolean => {
  const { page, bit, queries, numeric } = record;
  if (numeric !== undefined) numeric.attachNumeric(eid);
  else record.store?.attach(eid);
  page.has[eid] |= bit;
  state.masks.note(page, eid);
  state.wasTouched = 1;
  if (queries.observedCount > 0) announceAdded(state, eid, record);
  else {
    page.settled[eid] |= bit;
    retest(state, eid, record, false);
  }
  return true;
};

/** Takes a component off a plain entity. */
export function removeRecord(state: WorldTables, eid: number, record: ComponentRecord): void {
  const { page, bit, queries, tableStart } = record;
  const { has, settled, heapWords } = page;
  const { all, sieve } = queries;
  const old = has[eid];
  if ((old & bit) === 0) return;
  const mask = old ^ bit;
  if (record.isSimple === false || queries.isQuiet === false || sieve !== undefined)
    return removeInSteps(state, eid, record);
  settled[eid] &= ~bit;
  has[eid] = mask;
  state.wasTouched = 1;
  if (tableStart !== 0) dropEntityRow(heapWords, tableStart, eid);
  for (let index = 0; index < all.length; index++) {
    const query = all[index];
    const place = query.quickPage === page && (mask & query.tested) !== query.wanted ? query.places[eid] : -1;
    if (place > 0) query.leaveQuickly(eid, place);
    else if (place < 0) query.retest(eid, page, mask, true);
  }
}

const removeInSteps = (state: WorldTables, eid: number, record: ComponentRecord): void => {
  record.page.has[eid] &= ~record.bit;
  state.wasTouched = 1;
  if (record.queries.observedCount > 0) return announceRemoved(state, eid, record);
  record.page.settled[eid] &= ~record.bit;
  retest(state, eid, record, true);
  record.store?.detach(eid);
};

/** Whether a member may lack a component that its query requires. Only then can a gain matter to a sieved query. */
const mayHaveStrays = (state: WorldTables): boolean => state.callbackDepth > 0 || state.queries.hasStrays === true;

/** What announcing a change comes to when nobody listens. */
export function retest(state: WorldTables, eid: number, { page, queries }: ComponentRecord, isLoss: boolean): void {
  const { sieve, all } = queries;
  const mask = page.has[eid];
  if (isLoss === true || mayHaveStrays(state)) sieve?.retestListed(eid, page, mask, isLoss);
  const picked = sieve === undefined ? all : sieve.picked;
  const count = sieve === undefined ? all.length : sieve.pick(eid, state.masks.pagesOf(eid));
  for (let index = 0; index < count; index++) picked[index].retest(eid, page, mask, isLoss && sieve === undefined);
  if (queries.relationIds.length === 0) return;
  state.queries.updatePairQueries(queries, eid, isLoss ? 'componentRemoved' : 'componentAdded');
}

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
