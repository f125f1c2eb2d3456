// Puts the points or slots that a search has left in `cells.scratch` in an order that owes nothing to the cells.
import type { Cells } from './cells.js';
import type { Region } from './region.js';

const INSERTION_SORT_LIMIT = 24;

/** Sorts ascending, drops repeats, and returns how many are left. */
export function sortDistinct(cells: Cells, count: number): number {
  return count <= INSERTION_SORT_LIMIT ? sortFew(cells, count) : sortMany(cells, count);
}

/** Each number is carried through the sorted part by arithmetic alone, which is faster than a branch that stops it. */
const sortFew = ({ words, scratch }: Cells, count: number): number => {
  const end = scratch + count;
  let hasRepeat = 0;
  for (let next = scratch + 1; next < end; next++) {
    let carried = words[next];
    for (let at = scratch; at < next; at++) {
      const other = words[at];
      const swap = (other ^ carried) & (((carried - other) | 0) >> 31);
      hasRepeat |= +(other === carried);
      words[at] = other ^ swap;
      carried ^= swap;
    }
    words[next] = carried;
  }
  if (hasRepeat === 0) return count;
  let last = scratch;
  for (let at = scratch + 1; at < end; at++) if (words[at] !== words[last]) words[++last] = words[at];
  return last + 1 - scratch;
};

/** Sets a bit for each number, and reads the bits back. O(count + points / 32). */
const sortMany = (cells: Cells, count: number): number => {
  const markWords = (cells.count + 31) >> 5;
  setMarks(cells, markWords, count);
  return readMarks(cells, markWords);
};

const setMarks = ({ words, scratch, marks }: Cells, markWords: number, count: number): void => {
  words.fill(0, marks, marks + markWords);
  for (let at = scratch; at < scratch + count; at++) {
    if (words[at] >>> 5 < markWords) words[marks + (words[at] >> 5)] |= 1 << words[at];
  }
};

const readMarks = ({ words, scratch, marks }: Cells, markWords: number): number => {
  let count = 0;
  for (let word = 0; word < markWords; word++) {
    for (let bits = words[marks + word]; bits !== 0; bits &= bits - 1) {
      words[scratch + count++] = (word << 5) + 31 - Math.clz32(bits & ~(bits - 1));
    }
  }
  return count;
};

/** Brings the closest `kept` of `count` slots to the front, in order. A heapsort: O(count log kept). */
export function sortByDistance(cells: Cells, region: Region, count: number, kept: number): void {
  const { words, scratch } = cells;
  if (kept === 0) return;
  for (let root = (kept >> 1) - 1; root >= 0; root--) siftDown(cells, region, words[scratch + root], root, kept);
  for (let at = scratch + kept; at < scratch + count; at++) {
    if (isBefore(cells, region, words[at], words[scratch])) siftDown(cells, region, words[at], 0, kept);
  }
  for (let last = kept - 1; last > 0; last--) {
    const slot = words[scratch + last];
    words[scratch + last] = words[scratch];
    siftDown(cells, region, slot, 0, last);
  }
}

/** Puts `slot` in the place of `root`, or below it, in a heap that has its farthest slot on top. */
function siftDown(cells: Cells, region: Region, slot: number, root: number, count: number): void {
  const { words, scratch } = cells;
  let parent = root;
  while (parent < count >> 1) {
    let child = 2 * parent + 1;
    if (child + 1 < count && isBefore(cells, region, words[scratch + child], words[scratch + child + 1])) child++;
    if (!isBefore(cells, region, slot, words[scratch + child])) break;
    words[scratch + parent] = words[scratch + child];
    parent = child;
  }
  words[scratch + parent] = slot;
}

/** Along a ray, or else outward from the centre. A tie goes to the point that was listed first. */
function isBefore({ words, numbers, positions, points }: Cells, region: Region, slot: number, other: number): boolean {
  const { isCircle, directionX, directionY } = region;
  const dx = numbers[positions + 2 * slot] - region.x;
  const dy = numbers[positions + 2 * slot + 1] - region.y;
  const otherDx = numbers[positions + 2 * other] - region.x;
  const otherDy = numbers[positions + 2 * other + 1] - region.y;
  const distance = isCircle ? dx * dx + dy * dy : dx * directionX + dy * directionY;
  const otherDistance = isCircle ? otherDx * otherDx + otherDy * otherDy : otherDx * directionX + otherDy * directionY;
  return distance < otherDistance || (distance === otherDistance && words[points + slot] < words[points + other]);
}
