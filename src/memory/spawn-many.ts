// Spawning many entities by one plan, table by table.
import type { MaskPage } from '../world/entities/mask-page.js';
import type { TrackedQuery } from '../world/queries/tracked-query.js';
import type { WorldState } from '../world/world-state.js';
import type { SpawnPlan } from './spawn-plan.js';

/** What `end - start` spawns come to, for a plan with numeric stores alone. `ids` has the next free ids, none in use. */
export function spawnPlanned(state: WorldState, plan: SpawnPlan, ids: Int32Array, start: number, end: number): void {
  const { pages, pageBits, entering, leaving, further } = plan;
  state.entities.index.aliveCount += end - start;
  state.entities.stampAll(ids, start, end);
  plan.numericStores?.attachAll(ids, start, end);
  for (let index = 0; index < pages.length; index++) fillPage(pages[index], pageBits[index], ids, start, end);
  if (further !== 0) for (let at = start; at < end; at++) state.masks.further[ids[at]] |= further;
  if (leaving.length === 0) {
    for (let index = 0; index < entering.length; index++) enterAll(entering[index], ids, start, end);
    return;
  }
  // The order of a query's leavers follows from that of these steps.
  for (let at = start; at < end; at++) {
    for (let index = 0; index < entering.length; index++) entering[index].enter(ids[at]);
    for (let index = 0; index < leaving.length; index++) leaving[index].leave(ids[at]);
  }
}

const fillPage = ({ has, settled }: MaskPage, bits: number, ids: Int32Array, start: number, end: number): void => {
  for (let at = start; at < end; at++) has[ids[at]] = settled[ids[at]] = bits;
};

const enterAll = (query: TrackedQuery, ids: Int32Array, start: number, end: number): void => {
  for (let at = start; at < end; at++) {
    if (query.isQuick === true) at = enterSimply(query, ids, at, end);
    if (at < end) query.enter(ids[at]);
  }
};

/** `enter`, written out for the two usual cases: a newcomer that has room, and the last leaver. Stops at any other. */
const enterSimply = (query: TrackedQuery, eids: Int32Array, start: number, end: number): number => {
  const { ids, places, leavers, room, listings, word, bit } = query;
  const { words, stride } = listings;
  let { leaverWords } = query;
  let at = start;
  for (; at < end; at++) {
    const eid = eids[at];
    const place = places[eid];
    if (place === 0) {
      if (ids.length + 1 >= room) break;
      if ((words[eid * stride + word] & bit) === 0) listings.add(eid, word, bit);
      places[eid] = ids.push(eid);
    } else if (place + leaverWords === 0) {
      places[eid] = leavers[leaverWords - 1];
      leaverWords -= 2;
    } else break;
  }
  query.leaverWords = leaverWords;
  return at;
};
