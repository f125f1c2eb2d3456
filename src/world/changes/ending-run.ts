// Finding how many of a list of entities can be removed alike, and ending their lives.
import { lowestBit } from '../../heap/bits.js';
import { freeIds } from '../entities/entity-index.js';
import type { EntityTable } from '../entities/entity-table.js';
import type { Listings } from '../queries/listings.js';
import type { WorldState } from '../world-state.js';

/**
 * Ends the lives of the entities from `start` on, for as long as they have no relations, own nothing, and are listed in
 * no query that the first is not. Returns where it stopped.
 */
export const endRun = (
  { entities, masks, queries }: WorldState,
  ids: Int32Array,
  start: number,
  end: number,
): number => {
  const { births, status } = entities;
  const { listings } = queries;
  const { words, stride } = listings;
  const { hasOwners } = masks;
  const first = ids[start];
  const flags = listings.wordsOf(first);
  // Where the first is listed in one word only, that is compared here.
  const word = flags > 0 && (flags & (flags - 1)) === 0 ? lowestBit(flags) : -1;
  const outside = word < 0 ? 0 : ~words[first * stride + word];
  let at = word < 0 || hasOwners === true ? start : endFours(entities, listings, word, outside, ids, start, end);
  for (; at < end; at++) {
    const eid = ids[at];
    if (!(births[eid] > 0) || status[eid] !== 0 || (listings.wordsOf(eid) & ~flags) !== 0) break;
    if (word < 0 ? !isListedWithin(listings, eid, first) : (words[Math.imul(eid, stride) + word] & outside) !== 0)
      break;
    if (hasOwners === true && masks.isOwner(eid)) break;
    births[eid] = 0;
  }
  freeIds(entities.index, ids, start, at);
  entities.liveCount -= at - start;
  return at;
};

/** The loop of `endRun`, unrolled as `scatter` is. */
const endFours = (
  { births, status }: EntityTable,
  { words, flags, stride }: Listings,
  word: number,
  outside: number,
  ids: Int32Array,
  start: number,
  end: number,
): number => {
  const otherWords = ~(1 << word);
  let at = start | 0;
  for (const last = (end - 3) | 0; at < last; at += 4) {
    const a = ids[at];
    const b = ids[at + 1];
    const c = ids[at + 2];
    const d = ids[at + 3];
    if (!(births[a] > 0 && births[b] > 0 && births[c] > 0 && births[d] > 0)) break;
    if (a === b || a === c || a === d || b === c || b === d || c === d) break;
    const listed =
      words[(Math.imul(a, stride) + word) | 0] |
      words[(Math.imul(b, stride) + word) | 0] |
      words[(Math.imul(c, stride) + word) | 0] |
      words[(Math.imul(d, stride) + word) | 0];
    const elsewhere = stride === 1 ? 0 : (flags[a] | flags[b] | flags[c] | flags[d]) & otherWords;
    if ((status[a] | status[b] | status[c] | status[d] | (listed & outside) | elsewhere) !== 0) break;
    births[a] = births[b] = births[c] = births[d] = 0;
  }
  return at;
};

const isListedWithin = ({ words, stride, wordCount }: Listings, eid: number, other: number): boolean => {
  for (let word = 0; word < wordCount; word++) {
    if ((words[eid * stride + word] & ~words[other * stride + word]) !== 0) return false;
  }
  return true;
};
