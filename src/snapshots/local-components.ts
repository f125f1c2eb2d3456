// Giving local components back to their entities after a restore.
import { finishChange, retest } from '../world/changes/components.js';
import type { ComponentRecord } from '../world/components/component-record.js';
import type { WorldState } from '../world/world-state.js';

/**
 * A restore puts back every mask and query as it was saved, but leaves the stores of local components alone. This makes
 * the changes that lie between the two, with no word to observers. Queries that name no local component are not touched.
 */
export function reapplyLocalComponents(state: WorldState): void {
  const { byId } = state.components;
  const { highestEid } = state.entities;
  for (let id = 0; id < byId.length; id++) {
    const record = byId[id];
    if (record.store?.isLocal !== true) continue;
    const { rows } = record.store;
    for (let eid = 1; eid <= highestEid; eid++) if (rows.has(eid) !== record.isOn(eid)) toggle(state, record, eid);
  }
}

const toggle = (state: WorldState, record: ComponentRecord, eid: number): void => {
  const { page, bit } = record;
  page.has[eid] ^= bit;
  finishChange(state, eid, record, record.isOn(eid));
  if (state.entities.isPrefab(eid)) return;
  // It tests each query anew, and so serves for an addition too.
  retest(state, eid, record, true);
};
