// Spawning many entities by one plan, table by table.
import { scatter } from '../heap/scatter.js';
import type { TrackedQuery } from '../world/queries/tracked-query.js';
import type { WorldState } from '../world/world-state.js';
import type { SpawnPlan } from './spawn-plan.js';

/** What `end - start` spawns come to, for a plan with numeric stores alone. `ids` has the next free ids, none in use. */
export function spawnPlanned(state: WorldState, plan: SpawnPlan, ids: Int32Array, start: number, end: number): void {
  const { pages, pageBits, entering, leaving, further } = plan;
  state.entities.index.aliveCount += end - start;
  state.entities.stampAll(ids, start, end);
  plan.numericStores?.attachAll(ids, start, end);
  for (let index = 0; index < pages.length; index++) {
    scatter(pages[index].has, 0, pageBits[index], ids, start, end);
    scatter(pages[index].settled, 0, pageBits[index], ids, start, end);
  }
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

/** The two usual cases go four at a time, for the reason that `scatter` gives. */
const enterAll = (query: TrackedQuery, ids: Int32Array, start: number, end: number): void => {
  for (let at = start; at < end; at++) {
    if (query.isQuick === true) at = appendRun(query, ids, returnRun(query, ids, at, end), end);
    if (at < end) query.enter(ids[at]);
  }
};

/** Takes back the last leavers, for as long as those are the entities. Returns where it stopped. */
const returnRun = (query: TrackedQuery, eids: Int32Array, start: number, end: number): number => {
  const { places, leavers } = query;
  let top = query.leaverWords;
  let at = start;
  for (; at + 3 < end && top >= 8; at += 4, top -= 8) {
    const a = eids[at];
    const b = eids[at + 1];
    const c = eids[at + 2];
    const d = eids[at + 3];
    if (a !== leavers[top - 2] || b !== leavers[top - 4] || c !== leavers[top - 6] || d !== leavers[top - 8]) break;
    places[a] = leavers[top - 1];
    places[b] = leavers[top - 3];
    places[c] = leavers[top - 5];
    places[d] = leavers[top - 7];
  }
  query.leaverWords = top;
  return at;
};

/** Appends newcomers, for as long as there is room. Returns where it stopped. */
const appendRun = (query: TrackedQuery, eids: Int32Array, start: number, end: number): number => {
  const { ids, places, listings, word, bit } = query;
  const { words, stride } = listings;
  let at = start;
  for (const limit = Math.min(end, start + query.room - 1 - ids.length); at + 3 < limit; at += 4) {
    const a = eids[at];
    const b = eids[at + 1];
    const c = eids[at + 2];
    const d = eids[at + 3];
    if ((places[a] | places[b] | places[c] | places[d]) !== 0) break;
    const listed =
      words[Math.imul(a, stride) + word] &
      words[Math.imul(b, stride) + word] &
      words[Math.imul(c, stride) + word] &
      words[Math.imul(d, stride) + word];
    if ((listed & bit) === 0) for (let index = at; index < at + 4; index++) listings.add(eids[index], word, bit);
    places[a] = ids.push(a);
    places[b] = ids.push(b);
    places[c] = ids.push(c);
    places[d] = ids.push(d);
  }
  return at;
};
