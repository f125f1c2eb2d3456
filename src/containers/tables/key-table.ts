// The hash table under the map and the set.
import type { Allocator } from '../../allocators/allocator.js';
import { describeValue, requireInteger } from '../../heap/arguments.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import { Block } from '../base/block.js';
import { badIndex, isIndex, overwritten } from '../base/checks.js';

const MAX_CAPACITY = 0x2000000;
const HEADER_WORDS = 2;
/** 2^32 over the golden ratio, which spreads runs of keys most evenly. */
const GOLDEN_RATIO = 0x9e3779b1 | 0;

/**
 * The keys of a map or set, packed densely, and a hash index into them:
 *
 *     | size | - | slots: index + 1, or 0 ... | keys ... | values ... |
 *
 * Slots are probed linearly and are at most half full. Removal closes its gap by shifting later slots back, so there
 * are no tombstones and churn never slows the table. No probe is longer than `size`, whatever the bytes say.
 */
export class KeyTable {
  readonly capacity: number;
  readonly block: Block;
  readonly valuesAddress: number;
  private readonly heap: Heap;
  private readonly words: Int32Array;
  private readonly slots: number;
  private readonly keys: number;
  private readonly slotMask: number;
  private readonly hashShift: number;

  constructor(name: string, allocator: Allocator, capacity: number, valueBytes: number) {
    this.capacity = requireInteger(name, 'capacity', capacity, 1, MAX_CAPACITY);
    this.hashShift = Math.clz32(this.capacity - 1) - 1;
    const slotCount = 1 << (32 - this.hashShift);
    const tableWords = HEADER_WORDS + slotCount + this.capacity + (this.capacity & 1);
    this.block = new Block(name, allocator, tableWords * 4 + this.capacity * valueBytes);
    this.heap = allocator.heap;
    this.words = allocator.heap.i32;
    this.slotMask = slotCount - 1;
    this.slots = this.block.header + HEADER_WORDS;
    this.keys = this.slots + slotCount;
    this.valuesAddress = (this.block.header + tableWords) * 4;
    this.words.fill(0, this.block.header, this.keys);
  }

  get size(): number {
    const size = this.words[this.block.header];
    return size >= 0 && size <= this.capacity ? size : this.refuseJunk();
  }

  keyAt(index: number): number {
    return this.words[this.keys + this.requireIndex(index)];
  }

  requireIndex(index: number): number {
    if (isIndex(index, this.size)) return index;
    throw badIndex(this.block.name, index, this.size);
  }

  /** The key's index, or -1. */
  indexOf(key: number): number {
    return this.words[this.slots + this.slotOf(key)] - 1;
  }

  /** The key's index, adding it if it is new. When full, throws if `must` is set, and returns -1 otherwise. */
  add(key: number, must: boolean): number {
    const { words } = this;
    const at = this.slots + this.slotOf(key);
    if (words[at] !== 0) return words[at] - 1;
    const index = this.size;
    if (index === this.capacity) return must ? this.refuse() : -1;
    words[this.keys + index] = key;
    words[at] = index + 1;
    words[this.block.header] = index + 1;
    return index;
  }

  /** Removes the key and moves the last key into its place. Returns that index, or -1 if the key was absent. */
  remove(key: number): number {
    const { words, slots, keys, slotMask } = this;
    let gap = this.slotOf(key);
    const index = words[slots + gap] - 1;
    if (index < 0) return -1;
    const found = gap;
    for (let slot = (gap + 1) & slotMask; words[slots + slot] !== 0; slot = (slot + 1) & slotMask) {
      if (slot === found) this.refuseJunk();
      const distanceFromHome = (slot - this.homeOf(words[slots + slot] - 1)) & slotMask;
      if (distanceFromHome < ((slot - gap) & slotMask)) continue;
      words[slots + gap] = words[slots + slot];
      gap = slot;
    }
    words[slots + gap] = 0;
    const last = --words[this.block.header];
    if (index === last) return index;
    let slot = this.homeOf(last);
    for (let left = last; words[slots + slot] !== last + 1; slot = (slot + 1) & slotMask) {
      if (--left === 0) this.refuseJunk();
    }
    words[slots + slot] = index + 1;
    words[keys + index] = words[keys + last];
    return index;
  }

  /** O(size): each key wipes the run of slots that it lies in. */
  clear(): void {
    const { words, slots, slotMask, size } = this;
    if (size > slotMask >> 5) {
      words.fill(0, slots, this.keys);
    } else {
      for (let index = 0; index < size; index++) {
        let slot = this.homeOf(index);
        for (; words[slots + slot] !== 0; slot = (slot + 1) & slotMask) words[slots + slot] = 0;
      }
    }
    words[this.block.header] = 0;
  }

  /** The slot that holds the key, or else the empty one where it would go. */
  private slotOf(key: number): number {
    const { words, slots, keys, slotMask, size } = this;
    if (typeof key !== 'number' || (key | 0) !== key) throw this.explainBadKey(key);
    let slot = Math.imul(key ^ (key >>> 16), GOLDEN_RATIO) >>> this.hashShift;
    for (let left = size; left >= 0; left--, slot = (slot + 1) & slotMask) {
      const entry = words[slots + slot];
      if (entry === 0) return slot;
      if (entry < 0 || entry > size) break;
      if (words[keys + entry - 1] === key) return slot;
    }
    return this.refuseJunk();
  }

  /** The first slot probed for the key at `index`. The hash is written twice as a large key is boxed if it is passed. */
  private homeOf(index: number): number {
    const key = this.words[this.keys + index];
    return Math.imul(key ^ (key >>> 16), GOLDEN_RATIO) >>> this.hashShift;
  }

  private explainBadKey(key: number): UsageError {
    return new UsageError(`${this.block.name}: a key must be a signed 32-bit integer, not ${describeValue(key)}.`);
  }

  private refuseJunk(): never {
    throw overwritten(this.block.name, this.heap);
  }

  private refuse(): never {
    throw outOfCapacity(this.block.name, 'another key', `${this.capacity} keys`, 'capacity');
  }
}
