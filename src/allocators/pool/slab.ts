// A run of equal chunks and the list of those that are free.
import { alignUp } from '../../heap/arguments.js';
import type { Heap } from '../../heap/heap.js';
import type { BlockVisitor } from '../allocator.js';
import { addLeaf, firstLeafFor, hasLeaf, lowestIndex, removeLeaf, treeEntries } from './bit-tree.js';
import { GRANULE } from '../base/requests.js';

/*
 * A slab is a row of equal chunks, named by the word index of its header. Nothing is kept inside a chunk.
 *
 *   | header | a state word for each chunk | bit tree, if ordered | spare | chunk | chunk | ... | spare |
 *
 * A state above 0 is the length of the live run that begins there, and 0 is the rest of a run. A state below 0 is a
 * free chunk: -2 minus the index of the next free one, or -1. An ordered slab finds its free chunks in the tree instead.
 */

// Words 0 and 1 are for `linked-list.ts`.
const START = 2;
const COUNT = 3;
const STRIDE = 4;
const LIVE = 5;
/** Chunks from this index on are free and have never been used, so their states need no setting up. */
const FRESH = 6;
const FIRST_FREE = 7;
/** 0 unless the slab is ordered. */
const FIRST_LEAF = 8;
const STATES = 10;

const NONE = -1;

export const SLAB_LAYOUT = { START, COUNT, STRIDE, LIVE, FRESH, FIRST_FREE, STATES } as const;

function bytesBeforeStart(count: number, ordered: boolean): number {
  return (STATES + count + (count & 1)) * 4 + (ordered ? alignUp(treeEntries(count) * 2, GRANULE) : 0) + GRANULE;
}

/** What a slab takes in all, from an address that is only aligned to a granule. */
export function slabBytes(count: number, stride: number, align: number, ordered: boolean): number {
  return bytesBeforeStart(count, ordered) + align + count * stride;
}

export function createSlab(
  heap: Heap,
  address: number,
  count: number,
  stride: number,
  align: number,
  ordered: boolean,
): number {
  const words = heap.i32;
  const slab = address >> 2;
  words[slab + START] = alignUp(address + bytesBeforeStart(count, ordered), align);
  words[slab + COUNT] = count;
  words[slab + STRIDE] = stride;
  words[slab + FIRST_LEAF] = ordered ? firstLeafFor(count) : 0;
  emptySlab(heap, slab);
  return slab;
}

function treeOf(words: Int32Array, slab: number): number {
  return (slab + STATES + words[slab + COUNT]) << 1;
}

export function emptySlab(heap: Heap, slab: number): void {
  const words = heap.i32;
  words[slab + LIVE] = 0;
  words[slab + FRESH] = 0;
  words[slab + FIRST_FREE] = NONE;
  if (words[slab + FIRST_LEAF] === 0) return;
  heap.u16.fill(0, treeOf(words, slab), treeOf(words, slab) + treeEntries(words[slab + COUNT]));
}

export function hasRoom(words: Int32Array, slab: number): boolean {
  return words[slab + LIVE] < words[slab + COUNT];
}

/** Takes the chunk freed last, or the lowest if the slab is ordered, and returns its address. The slab must have room. */
export function takeChunk(heap: Heap, slab: number): number {
  const words = heap.i32;
  let index = words[slab + FIRST_FREE];
  if (index !== NONE) words[slab + FIRST_FREE] = -2 - words[slab + STATES + index];
  else index = takeLowest(heap, slab);
  words[slab + STATES + index] = 1;
  words[slab + LIVE]++;
  return words[slab + START] + index * words[slab + STRIDE];
}

const takeLowest = (heap: Heap, slab: number): number => {
  const words = heap.i32;
  const firstLeaf = words[slab + FIRST_LEAF];
  const index = firstLeaf === 0 ? NONE : lowestIndex(heap.u16, treeOf(words, slab), firstLeaf);
  if (index === NONE) return words[slab + FRESH]++;
  removeLeaf(heap.u16, treeOf(words, slab), firstLeaf + index);
  return index;
};

/** Takes the lowest `count` adjacent free chunks and returns their address, or 0. O(chunks). */
export function tryTakeRun(heap: Heap, slab: number, count: number): number {
  const words = heap.i32;
  const fresh = words[slab + FRESH];
  let first = 0;
  for (let index = 0; index < fresh && index - first < count; index++) {
    if (words[slab + STATES + index] >= 0) first = index + 1;
  }
  if (count > words[slab + COUNT] - first) return 0;
  const end = first + count;
  unlistRange(heap, slab, first, Math.min(end, fresh));
  words.fill(0, slab + STATES + first, slab + STATES + end);
  words[slab + STATES + first] = count;
  words[slab + FRESH] = Math.max(fresh, end);
  words[slab + LIVE] += count;
  return words[slab + START] + first * words[slab + STRIDE];
}

function unlistRange(heap: Heap, slab: number, first: number, end: number): void {
  const words = heap.i32;
  const firstLeaf = words[slab + FIRST_LEAF];
  if (firstLeaf !== 0) {
    for (let index = first; index < end; index++) removeLeaf(heap.u16, treeOf(words, slab), firstLeaf + index);
    return;
  }
  let kept = NONE;
  for (
    let index = words[slab + FIRST_FREE], left = end - first, steps = words[slab + FRESH];
    left > 0 && index >= 0 && steps > 0;
    steps--
  ) {
    const next = -2 - words[slab + STATES + index];
    if (index < first || index >= end) {
      kept = index;
    } else {
      if (kept === NONE) words[slab + FIRST_FREE] = next;
      else words[slab + STATES + kept] = -2 - next;
      left--;
    }
    index = next;
  }
}

export function slabContains(words: Int32Array, slab: number, address: number): boolean {
  const offset = address - words[slab + START];
  return offset >= 0 && offset < words[slab + COUNT] * words[slab + STRIDE];
}

/** Whether `address`, in the slab or one of its spares, is outside every live run. */
export function isUnusedInSlab(words: Int32Array, slab: number, address: number): boolean {
  const index = Math.floor((address - words[slab + START]) / words[slab + STRIDE]);
  return index < 0 || index >= words[slab + FRESH] || words[slab + STATES + index] < 0;
}

/** The index of the live run that begins at `address`, or -1. */
export function liveIndexOf(words: Int32Array, slab: number, address: number): number {
  const offset = address - words[slab + START];
  const stride = words[slab + STRIDE];
  const index = (offset / stride) | 0;
  const isChunk = offset >= 0 && index < words[slab + FRESH] && index * stride === offset;
  return isChunk && words[slab + STATES + index] > 0 ? index : NONE;
}

export function runBytes(words: Int32Array, slab: number, index: number): number {
  return words[slab + STATES + index] * words[slab + STRIDE];
}

/** Frees the live run at `index`, and returns how many chunks it had. */
export function releaseRun(heap: Heap, slab: number, index: number): number {
  const words = heap.i32;
  const count = words[slab + STATES + index];
  words[slab + LIVE] -= count;
  if (count === 1 && words[slab + FIRST_LEAF] === 0) pushFree(words, slab, index);
  else releaseEach(heap, slab, index, count);
  return count;
}

function pushFree(words: Int32Array, slab: number, index: number): void {
  words[slab + STATES + index] = -2 - words[slab + FIRST_FREE];
  words[slab + FIRST_FREE] = index;
}

const releaseEach = (heap: Heap, slab: number, first: number, count: number): void => {
  const words = heap.i32;
  const firstLeaf = words[slab + FIRST_LEAF];
  for (let index = Math.min(first + count, words[slab + FRESH], words[slab + COUNT]) - 1; index >= first; index--) {
    if (firstLeaf === 0) {
      pushFree(words, slab, index);
    } else {
      words[slab + STATES + index] = NONE;
      addLeaf(heap.u16, treeOf(words, slab), firstLeaf + index);
    }
  }
};

/** Visits each live run, and each stretch of free chunks. */
export function walkSlab(words: Int32Array, slab: number, visit: BlockVisitor): void {
  const fresh = words[slab + FRESH];
  for (let index = 0, end = 0; index < words[slab + COUNT]; index = end) {
    const isLive = index < fresh && words[slab + STATES + index] > 0;
    end = index + (isLive ? words[slab + STATES + index] : 1);
    while (!isLive && end < fresh && words[slab + STATES + end] < 0) end++;
    if (!isLive && end >= fresh) end = words[slab + COUNT];
    visit(words[slab + START] + index * words[slab + STRIDE], (end - index) * words[slab + STRIDE], isLive);
  }
}

/** Whether the slab lies inside the heap, which bounds every loop over its chunks. O(1). */
export function hasSoundHeader(heap: Heap, slab: number): boolean {
  const words = heap.i32;
  const count = words[slab + COUNT];
  const room = heap.capacityBytes - words[slab + START];
  const isInHeap =
    words[slab + START] >> 2 > slab + count && words[slab + STRIDE] >= GRANULE && count <= room / words[slab + STRIDE];
  return isInHeap && words[slab + FRESH] >= 0 && words[slab + FRESH] <= count;
}

/** Whether the states, the counts and the record of free chunks agree. */
export function isSoundSlab(heap: Heap, slab: number): boolean {
  const words = heap.i32;
  const fresh = words[slab + FRESH];
  const firstLeaf = words[slab + FIRST_LEAF];
  let freeCount = 0;
  let runLeft = 0;
  if (!hasSoundHeader(heap, slab)) return false;
  for (let index = 0; index < fresh; index++) {
    const state = words[slab + STATES + index];
    if ((state === 0) !== runLeft > 0) return false;
    if (firstLeaf !== 0 && hasLeaf(heap.u16, treeOf(words, slab), firstLeaf + index) !== state < 0) return false;
    if (state < 0) freeCount++;
    else runLeft += state - 1;
  }
  if (firstLeaf !== 0 && firstLeaf !== firstLeafFor(words[slab + COUNT])) return false;
  let index = words[slab + FIRST_FREE];
  for (let left = firstLeaf === 0 ? freeCount : 0; left > 0; left--) {
    if (index < 0 || index >= fresh) return false;
    index = -2 - words[slab + STATES + index];
  }
  return index === NONE && runLeft === 0 && fresh - freeCount === words[slab + LIVE];
}
