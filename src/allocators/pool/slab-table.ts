// The slabs of a pool in address order, and which of them have room.
import { brokenSlab, damaged } from '../base/faults.js';
import { addLeaf, firstLeafFor, hasLeaf, lowestIndex, removeLeaf, treeEntries } from './bit-tree.js';
import { hasRoom, hasSoundHeader, isSoundSlab } from './slab.js';
import type { Heap } from '../../heap/heap.js';

/** The words that a table takes. */
export function tableWords(maxCount: number): number {
  return 1 + maxCount + (maxCount === 1 ? 0 : Math.ceil(treeEntries(maxCount) / 2));
}

/**
 *     | count | slab | slab | ... | bit tree |
 *
 * The tree has the place of every slab with room. One that has filled up leaves it when `firstWithRoom` meets it, so
 * an allocation need not say so. A table for one slab has no tree.
 */
export class SlabTable {
  private readonly words: Int32Array;
  private readonly entries: Uint16Array;
  private readonly tree: number;
  private readonly firstLeaf: number;

  constructor(
    private readonly owner: string,
    private readonly heap: Heap,
    private readonly start: number,
    private readonly maxCount: number,
  ) {
    this.words = heap.i32;
    this.entries = heap.u16;
    this.tree = (start + 1 + maxCount) << 1;
    this.firstLeaf = firstLeafFor(maxCount);
  }

  get count(): number {
    const count = this.words[this.start];
    if (count > 0 && count <= this.maxCount) return count;
    throw damaged(this.owner, 'its list of slabs was overwritten');
  }

  at(place: number): number {
    return this.words[this.start + 1 + place];
  }

  /** The place of the only slab that could hold `address`. O(log slabs). */
  placeOf(address: number): number {
    const { words, start } = this;
    const word = (address - 1) >> 2;
    let place = 0;
    for (let left = words[start]; left > 1; left -= left >> 1) {
      // A mask, since no processor can predict which half it is in.
      place += (left >> 1) & ~((word - words[start + 1 + place + (left >> 1)]) >> 31);
    }
    return place;
  }

  noteRoom(place: number): void {
    if (this.maxCount > 1) addLeaf(this.entries, this.tree, this.firstLeaf + place);
  }

  /** The lowest slab with room, or 0. Amortised O(log slabs). */
  firstWithRoom(): number {
    const { words, entries, tree, firstLeaf } = this;
    if (this.maxCount === 1) return hasRoom(words, this.at(0)) ? this.at(0) : 0;
    for (let left = this.count; left > 0; left--) {
      const place = lowestIndex(entries, tree, firstLeaf);
      if (place < 0) break;
      if (hasRoom(words, this.at(place))) return this.at(place);
      removeLeaf(entries, tree, firstLeaf + place);
    }
    return 0;
  }

  add(slab: number): void {
    const { words, start, count } = this;
    const place = slab < this.at(0) ? 0 : this.placeOf(slab << 2) + 1;
    const isFull = this.firstWithRoom() === 0;
    if (place < count) words.copyWithin(start + 2 + place, start + 1 + place, start + 1 + count);
    this.put(place, slab);
    if (place < count && !isFull) return this.keep(count + 1);
    words[start] = count + 1;
    this.noteRoom(place);
  }

  put(place: number, slab: number): void {
    this.words[this.start + 1 + place] = slab;
  }

  /** Makes the first `count` slabs the table, and looks again at which have room. O(slabs). */
  keep(count: number): void {
    this.words[this.start] = count;
    if (this.maxCount > 1) this.entries.fill(0, this.tree, this.tree + treeEntries(this.maxCount));
    for (let place = 0; place < count; place++) if (hasRoom(this.words, this.at(place))) this.noteRoom(place);
  }

  /** `at`, for a call that loops over the slab's chunks. O(1). */
  boundedAt(place: number): number {
    const slab = this.at(place);
    if (!hasSoundHeader(this.heap, slab)) throw brokenSlab(this.owner, slab);
    return slab;
  }

  /** `at`, if the slab is sound, in order, and to be found when it has room. O(chunks). */
  soundAt(place: number): number {
    const slab = this.at(place);
    const isFound = this.maxCount === 1 || hasLeaf(this.entries, this.tree, this.firstLeaf + place);
    const isInPlace = (place === 0 || slab > this.at(place - 1)) && (isFound || !hasRoom(this.words, slab));
    if (!isInPlace || !isSoundSlab(this.heap, slab)) throw brokenSlab(this.owner, slab);
    return slab;
  }
}
