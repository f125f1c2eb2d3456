// Sorting integers by integer keys, without garbage.
import { grown } from './grow.js';

/** `clear`, `push`, `sort`, `itemAt`. Equal keys go by item. O(n log n), and O(n) for what is nearly in order. */
export class KeyedSort {
  count = 0;
  /** Key, item, key, item. */
  private pairs: Int32Array = new Int32Array(64);
  private spare: Int32Array = new Int32Array(64);

  clear(): void {
    this.count = 0;
  }

  push(key: number, item: number): void {
    const at = this.count++ * 2;
    if (at === this.pairs.length) this.reserve(at);
    this.pairs[at] = key;
    this.pairs[at + 1] = item;
  }

  itemAt(index: number): number {
    return this.pairs[index * 2 + 1];
  }

  reserve(count: number): void {
    this.pairs = grown(this.pairs, count * 2);
    this.spare = grown(this.spare, count * 2);
  }

  /** Returns whether anything moved. */
  sort(): boolean {
    const { pairs } = this;
    const end = this.count * 2;
    let hasMoved = false;
    for (let width = 2; width < end; width *= 2) {
      for (let middle = width; middle < end; middle += width * 2) {
        if ((pairs[middle - 2] - pairs[middle] || pairs[middle - 1] - pairs[middle + 1]) <= 0) continue;
        this.merge(middle - width, middle, Math.min(end, middle + width));
        hasMoved = true;
      }
    }
    return hasMoved;
  }

  private merge(start: number, middle: number, end: number): void {
    const { pairs, spare } = this;
    for (let at = start; at < middle; at++) spare[at] = pairs[at];
    for (let left = start, right = middle, at = start; left < middle; at += 2) {
      const isRight = right < end && (spare[left] - pairs[right] || spare[left + 1] - pairs[right + 1]) > 0;
      pairs[at] = isRight ? pairs[right++] : spare[left++];
      pairs[at + 1] = isRight ? pairs[right++] : spare[left++];
    }
  }
}
