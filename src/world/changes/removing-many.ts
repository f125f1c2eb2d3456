// Removing a list of entities, table by table where they are alike and nobody listens.
import { lowestBit } from '../../heap/bits.js';
import { dropEntityRows } from '../../stores/rows.js';
import type { MaskPage } from '../entities/mask-page.js';
import { QUERIES_PER_WORD } from '../queries/listings.js';
import type { TrackedQuery } from '../queries/tracked-query.js';
import type { WorldState } from '../world-state.js';
import { endRun } from './ending-run.js';

/** As `removeEntity` for each of `batches.ids` from `start` up to `end`. */
export function removeMany(state: WorldState, start: number, end: number): void {
  for (let at = start; at < end;) {
    const { ids } = state.batches;
    const isQuiet = state.queries.every.observedCount === 0 && state.entities.isIndexBorrowed === false;
    const runEnd = isQuiet ? endRun(state, ids, at, end) : at;
    if (runEnd === at) state.removeEntity(ids[at++]);
    else {
      clearRun(state, ids, at, runEnd);
      at = runEnd;
    }
  }
}

/** Its passes are unrolled, as `scatter` is. */
const clearRun = ({ masks, queries }: WorldState, ids: Int32Array, start: number, end: number): void => {
  const { words, stride, wordCount } = queries.listings;
  const { pages, further } = masks;
  for (let word = 0; word < wordCount; word++) {
    for (let bits = words[ids[start] * stride + word]; bits > 0; bits &= bits - 1) {
      const query = queries.registered[word * QUERIES_PER_WORD + lowestBit(bits)];
      if (query.isRemoved === false) leaveAll(query, ids, start, end);
    }
  }
  clearPage(masks.first, ids, start, end);
  if (pages.length > 1) for (let at = start; at < end; at++) if (further[ids[at]] !== 0) masks.clearFurther(ids[at]);
};

const leaveAll = (query: TrackedQuery, ids: Int32Array, start: number, end: number): void => {
  const { places, leavers, isIndexed } = query;
  let { leaverWords } = query;
  let at = start | 0;
  for (const last = isIndexed === true ? (end - 3) | 0 : 0; at < last; at += 4, leaverWords += 8) {
    const a = ids[at];
    const b = ids[at + 1];
    const c = ids[at + 2];
    const d = ids[at + 3];
    if (!(places[a] > 0 && places[b] > 0 && places[c] > 0 && places[d] > 0)) break;
    startLeaving(places, leavers, a, leaverWords);
    startLeaving(places, leavers, b, leaverWords + 2);
    startLeaving(places, leavers, c, leaverWords + 4);
    startLeaving(places, leavers, d, leaverWords + 6);
  }
  for (; at < end; at++) {
    const eid = ids[at];
    const place = isIndexed === true ? places[eid] : query.placeOf(eid);
    if (place > 0) {
      leavers[leaverWords] = eid;
      leavers[leaverWords + 1] = place;
      leaverWords += 2;
      if (isIndexed === true) places[eid] = -leaverWords;
      else query.setPlace(eid, -leaverWords);
    } else if (place === 0) query.listings.remove(eid, query.word, query.bit);
  }
  if (leaverWords > query.leaverWords) query.owner.markDirty(query);
  query.leaverWords = leaverWords;
};

const startLeaving = (places: Int32Array, leavers: Int32Array, eid: number, top: number): void => {
  leavers[top] = eid;
  leavers[(top + 1) | 0] = places[eid];
  places[eid] = -2 - top;
};

const takeMask = (has: Int32Array, settled: Int32Array, eid: number): number => {
  const mask = has[eid] | settled[eid];
  has[eid] = settled[eid] = 0;
  return mask;
};

const clearPage = (page: MaskPage, ids: Int32Array, start: number, end: number): void => {
  const { has, settled } = page;
  let bits = 0;
  let at = start | 0;
  for (const last = (end - 3) | 0; at < last; at += 4) {
    bits |= takeMask(has, settled, ids[at]) | takeMask(has, settled, ids[at + 1]);
    bits |= takeMask(has, settled, ids[at + 2]) | takeMask(has, settled, ids[at + 3]);
  }
  for (; at < end; at++) bits |= takeMask(has, settled, ids[at]);
  for (bits &= page.numericBits; bits !== 0; bits &= bits - 1) {
    dropEntityRows(page.heapWords, page.tableStarts[lowestBit(bits)], ids, start, end);
  }
};
