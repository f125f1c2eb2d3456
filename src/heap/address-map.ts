// Values by address, in the order in which they were added.

export class AddressEntry<Value> {
  address = 0;
  value: Value | undefined = undefined;
  older: AddressEntry<Value> | undefined = undefined;
  newer: AddressEntry<Value> | undefined = undefined;
  /** In the same bucket, or among the spare entries. */
  next: AddressEntry<Value> | undefined = undefined;
}

/** Unlike a `Map` it allocates only when it holds more than ever before, and can be read from either end. */
export class AddressMap<Value> {
  count = 0;
  oldest: AddressEntry<Value> | undefined = undefined;
  newest: AddressEntry<Value> | undefined = undefined;
  private buckets: (AddressEntry<Value> | undefined)[] = [undefined];
  private spare: AddressEntry<Value> | undefined = undefined;

  find(address: number): AddressEntry<Value> | undefined {
    let entry = this.buckets[this.bucketOf(address)];
    while (entry !== undefined && entry.address !== address) entry = entry.next;
    return entry;
  }

  /** `address` must not be in the map. */
  add(address: number, value: Value): void {
    if (this.count++ === this.buckets.length) {
      this.buckets = Array.from({ length: 4 * this.buckets.length }, () => undefined);
      for (let entry = this.oldest; entry !== undefined; entry = entry.newer) this.link(entry);
    }
    const entry = this.spare ?? new AddressEntry<Value>();
    this.spare = entry.next;
    entry.address = address;
    entry.value = value;
    entry.older = this.newest;
    entry.newer = undefined;
    if (this.newest === undefined) this.oldest = entry;
    else this.newest.newer = entry;
    this.newest = entry;
    this.link(entry);
  }

  remove(entry: AddressEntry<Value> | undefined): void {
    if (entry === undefined) return;
    const { older, newer } = entry;
    const bucket = this.bucketOf(entry.address);
    let before = this.buckets[bucket];
    if (before === entry) this.buckets[bucket] = entry.next;
    for (; before !== undefined && before !== entry; before = before.next) {
      if (before.next === entry) before.next = entry.next;
    }
    if (older === undefined) this.oldest = newer;
    else older.newer = newer;
    if (newer === undefined) this.newest = older;
    else newer.older = older;
    entry.value = undefined;
    entry.next = this.spare;
    this.spare = entry;
    this.count--;
  }

  clear(): void {
    while (this.newest !== undefined) this.remove(this.newest);
  }

  /** Shifts only: a product would not stay a small integer. */
  private bucketOf(address: number): number {
    return ((address >> 3) ^ (address >> 8) ^ (address >> 13) ^ (address >> 19)) & (this.buckets.length - 1);
  }

  private link(entry: AddressEntry<Value>): void {
    const bucket = this.bucketOf(entry.address);
    entry.next = this.buckets[bucket];
    this.buckets[bucket] = entry;
  }
}
