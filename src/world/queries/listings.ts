// Which queries list each entity, so that a removal need not ask the others.
import { flagAt, lowestBit } from '../../heap/bits.js';
import { grown } from '../tables/grow.js';

/** With 30, a word is never boxed. */
export const QUERIES_PER_WORD = 30;

/**
 * For each entity, a bit for each query, by its index. It is set for every member, leavers too. Taking a member out
 * leaves it set, and the next removal of that id to find it wrong clears it.
 */
export class Listings {
  words: Int32Array = new Int32Array(0);
  /** For each entity, a flag for each of its words that is not 0: see `flagAt`. */
  flags: Int32Array = new Int32Array(0);
  /** An entity's words start at its id times this. */
  stride = 1;
  /** How many of them have queries. */
  wordCount = 0;
  capacity = 0;

  /** Makes room for ids below `capacity`, and for that many queries. */
  reserve(capacity: number, queryCount: number): void {
    const { words, stride, wordCount } = this;
    this.wordCount = Math.ceil(queryCount / QUERIES_PER_WORD);
    if (capacity <= this.capacity && this.wordCount <= stride) return;
    if (this.wordCount > stride) this.stride *= 2;
    this.capacity = Math.max(capacity, this.capacity);
    this.words = new Int32Array(this.capacity * this.stride);
    this.flags = grown(this.flags, this.capacity);
    // Zeros are not written, so that pages which no entity has used stay unmapped.
    for (let from = 0, to = 0; from < words.length; from += stride, to += this.stride) {
      for (let word = 0; word < wordCount; word++)
        if (words[from + word] !== 0) this.words[to + word] = words[from + word];
    }
  }

  add(eid: number, word: number, bit: number): void {
    this.words[eid * this.stride + word] |= bit;
    this.flags[eid] |= flagAt(word);
  }

  remove(eid: number, word: number, bit: number): void {
    if ((this.words[eid * this.stride + word] &= ~bit) === 0 && flagAt(word) > 0) this.flags[eid] &= ~flagAt(word);
  }

  /** The flags of the words to look at. */
  wordsOf(eid: number): number {
    return this.wordCount === 1 ? 1 : this.flags[eid];
  }

  /** The first query from `index` on that may list the entity, or `end`. */
  next(eid: number, index: number, end: number): number {
    while (index < end) {
      const bit = index % QUERIES_PER_WORD;
      const bits = this.words[eid * this.stride + (index - bit) / QUERIES_PER_WORD] >> bit;
      if (bits !== 0) return index + lowestBit(bits);
      index += QUERIES_PER_WORD - bit;
    }
    return end;
  }
}
