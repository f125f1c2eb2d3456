// The words of an entry.
const ADDRESS = 0;
const BYTES = 1;
const TAG = 2;
/** The next entry in the same bucket, or the next free one. */
const NEXT = 3;
const ENTRY_WORDS = 4;

/** The size and tag of each live block, by address. It makes no garbage, except that it doubles when full. */
export class BlockTable {
  /** Entries run from 1 to here; a free one has the address 0. */
  lastEntry = 0;
  private words: Int32Array;
  private buckets: Int32Array;
  private firstFree = 0;
  private count = 0;

  constructor(capacity: number) {
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(capacity)));
    this.words = new Int32Array((this.buckets.length + 1) * ENTRY_WORDS);
  }

  addressAt(entry: number): number {
    return this.words[entry * ENTRY_WORDS + ADDRESS];
  }

  bytesAt(entry: number): number {
    return this.words[entry * ENTRY_WORDS + BYTES];
  }

  tagAt(entry: number): number {
    return this.words[entry * ENTRY_WORDS + TAG];
  }

  /** The entry of `address`, or 0. */
  find(address: number): number {
    let entry = this.buckets[this.bucketOf(address)];
    while (entry !== 0 && this.addressAt(entry) !== address) entry = this.words[entry * ENTRY_WORDS + NEXT];
    return entry;
  }

  add(address: number, bytes: number, tag: number): void {
    if (this.count === this.buckets.length) this.grow();
    const { words } = this;
    const entry = this.firstFree === 0 ? ++this.lastEntry : this.firstFree;
    if (this.firstFree !== 0) this.firstFree = words[entry * ENTRY_WORDS + NEXT];
    words[entry * ENTRY_WORDS + ADDRESS] = address;
    words[entry * ENTRY_WORDS + BYTES] = bytes;
    words[entry * ENTRY_WORDS + TAG] = tag;
    this.link(entry);
    this.count++;
  }

  remove(entry: number): void {
    const { words, buckets } = this;
    const bucket = this.bucketOf(this.addressAt(entry));
    const next = words[entry * ENTRY_WORDS + NEXT];
    if (buckets[bucket] === entry) {
      buckets[bucket] = next;
    } else {
      let before = buckets[bucket];
      while (words[before * ENTRY_WORDS + NEXT] !== entry) before = words[before * ENTRY_WORDS + NEXT];
      words[before * ENTRY_WORDS + NEXT] = next;
    }
    words[entry * ENTRY_WORDS + ADDRESS] = 0;
    words[entry * ENTRY_WORDS + NEXT] = this.firstFree;
    this.firstFree = entry;
    if (--this.count === 0) this.firstFree = this.lastEntry = 0;
  }

  /** Shifts only: a product would not stay a small integer. */
  private bucketOf(address: number): number {
    return ((address >> 3) ^ (address >> 8) ^ (address >> 13) ^ (address >> 19)) & (this.buckets.length - 1);
  }

  private link(entry: number): void {
    const bucket = this.bucketOf(this.addressAt(entry));
    this.words[entry * ENTRY_WORDS + NEXT] = this.buckets[bucket];
    this.buckets[bucket] = entry;
  }

  private grow(): void {
    const old = this.words;
    this.buckets = new Int32Array(this.buckets.length * 2);
    this.words = new Int32Array((this.buckets.length + 1) * ENTRY_WORDS);
    this.words.set(old);
    for (let entry = 1; entry <= this.lastEntry; entry++) this.link(entry);
  }
}
