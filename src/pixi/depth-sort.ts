// Orders entities by a column, for drawing: a radix sort, so stable, O(entities) whatever the values, and without garbage.
import { gatherColumn, type Column } from '../containers/columns/column.js';

const DIGIT_BITS = 11;
const DIGIT_COUNT = 1 << DIGIT_BITS;
const DIGIT_MASK = DIGIT_COUNT - 1;
const SIGN = 1 << 31;
/** The highest key, as an unsigned number. */
const LAST = -1;

/**
 * A float's bits order as unsigned integers do, once a negative one is inverted and a positive one has its sign bit set.
 * Depths that are all exact in 32 bits are sorted by that one word, and others by their low word and then their high.
 */
export class DepthSort {
  private readonly depths: Float64Array;
  private readonly keys: Int32Array;
  private readonly spareKeys: Int32Array;
  private readonly spareEids: Int32Array;
  /** For each of a key's three digits: how many keys have each value, and then where the next of them goes. */
  private readonly places = new Int32Array(3 * DIGIT_COUNT);
  private readonly depthWords: Int32Array;
  /** `keys`, seen as floats. */
  private readonly narrowDepths: Float32Array;

  constructor(
    private readonly column: Column,
    capacity: number,
  ) {
    this.depths = new Float64Array(capacity);
    this.depthWords = new Int32Array(this.depths.buffer);
    this.keys = new Int32Array(capacity);
    this.narrowDepths = new Float32Array(this.keys.buffer);
    this.spareKeys = new Int32Array(capacity);
    this.spareEids = new Int32Array(capacity);
  }

  /** Sorts the first `count` of `eids` in place: ascending, with NaN last. */
  sort(eids: Int32Array, count: number): void {
    if (count < 2) return;
    gatherColumn(this.column, eids, 0, count, this.depths, 0, 1);
    if (!this.makeNarrowKeys(count)) {
      this.makeWideKeys(count, 0);
      this.sortByKeys(eids, count);
      gatherColumn(this.column, eids, 0, count, this.depths, 0, 1);
      this.makeWideKeys(count, 1);
    }
    this.sortByKeys(eids, count);
  }

  /** Returns false as soon as a depth needs more than 32 bits. */
  private makeNarrowKeys(count: number): boolean {
    for (let index = 0; index < count; index++) if (!this.makeNarrowKey(index)) return false;
    return true;
  }

  private makeNarrowKey(index: number): boolean {
    const { narrowDepths, keys } = this;
    const depth = this.depths[index];
    // Adding 0 makes -0 equal to 0.
    narrowDepths[index] = depth + 0;
    const isExact = narrowDepths[index] === depth;
    keys[index] = isExact ? keys[index] ^ ((keys[index] >> 31) | SIGN) : LAST;
    return isExact || depth !== depth;
  }

  /** `word` is 0 for the low half of each depth, and 1 for the high. */
  private makeWideKeys(count: number, word: number): void {
    for (let index = 0; index < count; index++) this.makeWideKey(index, word);
  }

  private makeWideKey(index: number, word: number): void {
    const { depths, depthWords } = this;
    depths[index] += 0;
    const flip = (depthWords[2 * index + 1] >> 31) | (word << 31);
    this.keys[index] = depths[index] === depths[index] ? depthWords[2 * index + word] ^ flip : LAST;
  }

  private sortByKeys(eids: Int32Array, count: number): void {
    const { keys, spareKeys, spareEids } = this;
    this.countDigits(count);
    this.placeDigits();
    this.deal(0, count, keys, eids, spareKeys, spareEids);
    this.deal(1, count, spareKeys, spareEids, keys, eids);
    this.deal(2, count, keys, eids, spareKeys, spareEids);
    for (let index = 0; index < count; index++) eids[index] = spareEids[index];
  }

  private countDigits(count: number): void {
    const { keys, places } = this;
    places.fill(0);
    for (let index = 0; index < count; index++) {
      const key = keys[index];
      places[key & DIGIT_MASK]++;
      places[DIGIT_COUNT + ((key >>> DIGIT_BITS) & DIGIT_MASK)]++;
      places[2 * DIGIT_COUNT + (key >>> (2 * DIGIT_BITS))]++;
    }
  }

  private placeDigits(): void {
    const { places } = this;
    for (let at = 0, next = 0; at < places.length; at++) {
      if ((at & DIGIT_MASK) === 0) next = 0;
      const size = places[at];
      places[at] = next;
      next += size;
    }
  }

  /** One stable pass, by one digit. */
  private deal(
    digit: number,
    count: number,
    keys: Int32Array,
    eids: Int32Array,
    toKeys: Int32Array,
    toEids: Int32Array,
  ): void {
    const { places } = this;
    const first = digit * DIGIT_COUNT;
    const shift = digit * DIGIT_BITS;
    for (let index = 0; index < count; index++) {
      const key = keys[index];
      const place = places[first + ((key >>> shift) & DIGIT_MASK)]++;
      toKeys[place] = key;
      toEids[place] = eids[index];
    }
  }
}
