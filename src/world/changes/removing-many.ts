// Removing a list of entities, table by table where they are alike and nobody listens.
import { lowestBit } from '../../heap/bits.js';
import { dropEntityRows } from '../../stores/rows.js';
import type { MaskPage } from '../entities/mask-page.js';
import { QUERIES_PER_WORD, type Listings } from '../queries/listings.js';
import type { TrackedQuery } from '../queries/tracked-query.js';
import type { WorldState } from '../world-state.js';

/** As `removeEntity` for each of `batches.ids` from `start` up to `end`. */
export function removeMany(state: WorldState, start: number, end: number): void {
  for (let at = start; at < end;) {
    const { ids } = state.batches;
    const isQuiet = state.queries.every.observedCount === 0 && state.entities.isIndexBorrowed === false;
    const runEnd = isQuiet ? freeRun(state, ids, at, end) : at;
    if (runEnd === at) state.removeEntity(ids[at++]);
    else {
      clearRun(state, ids, at, runEnd);
      at = runEnd;
    }
  }
}

/**
 * Ends the lives of the entities from `start` on, for as long as they have no relations, own nothing, and are listed in
 * no query that the first is not. Returns where it stopped.
 */
const freeRun = ({ entities, masks, queries }: WorldState, ids: Int32Array, start: number, end: number): number => {
  const { births, status, index } = entities;
  const { dense, sparse } = index;
  const { listings } = queries;
  const { words, stride } = listings;
  const { hasOwners } = masks;
  const first = ids[start];
  const flags = listings.wordsOf(first);
  // Where the first is listed in one word only, that is compared here.
  const word = flags > 0 && (flags & (flags - 1)) === 0 ? lowestBit(flags) : -1;
  const outside = word < 0 ? 0 : ~words[first * stride + word];
  let count = index.aliveCount;
  let at = start;
  for (; at < end; at++) {
    const eid = ids[at];
    if (!(births[eid] > 0) || status[eid] !== 0 || (listings.wordsOf(eid) & ~flags) !== 0) break;
    if (word < 0 ? !isListedWithin(listings, eid, first) : (words[Math.imul(eid, stride) + word] & outside) !== 0)
      break;
    if (hasOwners === true && masks.isOwner(eid)) break;
    births[eid] = 0;
    const place = sparse[eid];
    const last = dense[--count];
    dense[place] = last;
    sparse[last] = place;
    dense[count] = eid;
    sparse[eid] = count;
  }
  index.aliveCount = count;
  entities.liveCount -= at - start;
  return at;
};

const isListedWithin = ({ words, stride, wordCount }: Listings, eid: number, other: number): boolean => {
  for (let word = 0; word < wordCount; word++) {
    if ((words[eid * stride + word] & ~words[other * stride + word]) !== 0) return false;
  }
  return true;
};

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
  for (let at = start; at < end; at++) {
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

const clearPage = (page: MaskPage, ids: Int32Array, start: number, end: number): void => {
  const { has, settled } = page;
  let bits = 0;
  for (let at = start; at < end; at++) {
    const eid = ids[at];
    bits |= has[eid] | settled[eid];
    has[eid] = settled[eid] = 0;
  }
  for (bits &= page.numericBits; bits !== 0; bits &= bits - 1) {
    dropEntityRows(page.heapWords, page.tableStarts[lowestBit(bits)], ids, start, end);
  }
};
