// Records of ten words in one typed array, found by two keys.
import { grown } from './grow.js';

const RECORD_WORDS = 10;
// Every record begins with its two keys and a link. Words 3 to 9 are its user's, who sets them after `add`.
const CHAIN = 2;
// Record 0 stands for none, and holds the table's own state, so that saving the table is a copy. Word 3 is its user's.
const END = 0;
const FREE = 1;
const BUCKET_MASK = 2;

/** Every step stays below 2^30, so that nothing is boxed before V8 has optimised it. */
const hashOf = (a: number, b: number): number => {
  const mixed = (a & 0x3fff) * 40503 + (a >> 14) + b;
  return mixed ^ (mixed >> 11);
};

const match = (words: Int32Array, first: number, a: number, b: number): number => {
  let record = first;
  while (record !== 0 && (words[record] !== a || words[record + 1] !== b)) record = words[record + CHAIN];
  return record;
};

/** A record is known by the index of its first word. All calls take O(1) expected time. `add` may replace `words`. */
export class Records {
  words: Int32Array = new Int32Array(RECORD_WORDS);
  buckets: Int32Array = new Int32Array(1);

  constructor() {
    this.words[END] = RECORD_WORDS;
  }

  get usedWords(): number {
    return this.words[END];
  }

  get usedBuckets(): number {
    return this.words[BUCKET_MASK] + 1;
  }

  /** The records that there is room for. With more, the table doubles. */
  get capacity(): number {
    return this.words.length / RECORD_WORDS - 1;
  }

  reserve(count: number): void {
    this.words = grown(this.words, (count + 1) * RECORD_WORDS);
    this.buckets = grown(this.buckets, 1 << (32 - Math.clz32(count)));
  }

  /** One record with these keys, or 0. */
  find(a: number, b: number): number {
    return match(this.words, this.buckets[hashOf(a, b) & this.words[BUCKET_MASK]], a, b);
  }

  /** Another with the same keys, or 0. */
  findNext(record: number): number {
    const { words } = this;
    return match(words, words[record + CHAIN], words[record], words[record + 1]);
  }

  /** `a` must not be 0. */
  add(a: number, b: number): number {
    if (this.words[FREE] === 0) this.extend();
    const { words } = this;
    const record = words[FREE];
    words[FREE] = words[record + CHAIN];
    words[record] = a;
    words[record + 1] = b;
    this.file(record);
    return record;
  }

  remove(record: number): void {
    const { words, buckets } = this;
    const bucket = hashOf(words[record], words[record + 1]) & words[BUCKET_MASK];
    let before = buckets[bucket];
    if (before === record) buckets[bucket] = words[record + CHAIN];
    else {
      while (words[before + CHAIN] !== record) before = words[before + CHAIN];
      words[before + CHAIN] = words[record + CHAIN];
    }
    words[record] = 0;
    words[record + CHAIN] = words[FREE];
    words[FREE] = record;
  }

  private file(record: number): void {
    const { words, buckets } = this;
    const bucket = hashOf(words[record], words[record + 1]) & words[BUCKET_MASK];
    words[record + CHAIN] = buckets[bucket];
    buckets[bucket] = record;
  }

  /** Puts one more record on the free list. The buckets in use follow the records, not the room for them. */
  private extend(): void {
    const end = this.words[END];
    if (end === this.words.length) this.reserve((end / RECORD_WORDS) * 2 + 16);
    const { words } = this;
    if (end > this.usedBuckets * RECORD_WORDS) {
      words[BUCKET_MASK] = words[BUCKET_MASK] * 2 + 1;
      this.buckets.fill(0, 0, this.usedBuckets);
      for (let record = RECORD_WORDS; record < end; record += RECORD_WORDS) this.file(record);
    }
    words[end + CHAIN] = 0;
    words[FREE] = end;
    words[END] = end + RECORD_WORDS;
  }
}
