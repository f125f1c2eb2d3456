// Bytes that must keep their values.
import type { Tape } from '../../../heap/tenant.js';

const PAGE_SHIFT = 12;
const PAGE_BYTES = 1 << PAGE_SHIFT;

/** Added to the value of a byte that is watched as it was found. */
const AS_FOUND = 256;

type Pages = Map<number, Uint16Array>;

const copyPages = (pages: Pages): Pages => new Map(Array.from(pages, ([index, page]) => [index, page.slice()]));

/** Bytes of a heap that nobody should write, each with the value that it should keep, or 0 if it is not watched. */
export class WatchedBytes {
  private readonly bytes: Uint8Array;
  private pages: Pages = new Map();

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  saveTo(tape: Tape): void {
    tape.put(copyPages(this.pages));
  }

  restoreFrom(tape: Tape): void {
    this.pages = copyPages(tape.take() as Pages);
  }

  /** Those watched as found do not count: what is painted must not depend on which frames were undone. */
  isPainted(address: number): boolean {
    const expected = this.expectedAt(address);
    return expected !== 0 && expected < AS_FOUND;
  }

  watchAsTheyAre(from: number, to: number): void {
    for (let address = from; address < to; address++) {
      if (this.expectedAt(address) !== 0) continue;
      this.pageAt(address >> PAGE_SHIFT)[address & (PAGE_BYTES - 1)] = AS_FOUND + this.bytes[address];
    }
  }

  /** Fills a range with `value`, and watches it. */
  paint(from: number, to: number, value: number): void {
    if (from >= to) return;
    this.bytes.fill(value, from, to);
    this.expect(from, to, value);
  }

  /** Watches each group of four bytes in a range that holds only `value`. */
  watchIntact(from: number, to: number, value: number): void {
    const { bytes } = this;
    let start = from;
    let at = from;
    for (; at + 4 <= to; at += 4) {
      if (bytes[at] === value && bytes[at + 1] === value && bytes[at + 2] === value && bytes[at + 3] === value)
        continue;
      this.expect(start, at, value);
      start = at + 4;
    }
    this.expect(start, at, value);
  }

  forget(from: number, to: number): void {
    this.expect(Math.max(from, 0), to, 0);
  }

  forgetAll(): void {
    this.pages.clear();
  }

  /** The first watched address in a range that has changed, or -1. The range is put right, so it is reported once. */
  takeFault(from: number, to: number): number {
    const { bytes } = this;
    let fault = -1;
    for (let start = from; start < to; start = (start | (PAGE_BYTES - 1)) + 1) {
      const page = this.pages.get(start >> PAGE_SHIFT);
      if (page === undefined) continue;
      const end = Math.min(to, (start | (PAGE_BYTES - 1)) + 1);
      for (let address = start; address < end; address++) {
        const expected = page[address & (PAGE_BYTES - 1)];
        if (expected === 0 || bytes[address] === expected % AS_FOUND) continue;
        bytes[address] = expected;
        if (fault < 0) fault = address;
      }
    }
    return fault;
  }

  takeAnyFault(): number {
    for (const index of this.pages.keys()) {
      const fault = this.takeFault(index * PAGE_BYTES, (index + 1) * PAGE_BYTES);
      if (fault >= 0) return fault;
    }
    return -1;
  }

  private expectedAt(address: number): number {
    return this.pages.get(address >> PAGE_SHIFT)?.[address & (PAGE_BYTES - 1)] ?? 0;
  }

  private pageAt(index: number): Uint16Array {
    const page = this.pages.get(index) ?? new Uint16Array(PAGE_BYTES);
    this.pages.set(index, page);
    return page;
  }

  private expect(from: number, to: number, value: number): void {
    for (let start = from; start < to; start = (start | (PAGE_BYTES - 1)) + 1) {
      const index = start >> PAGE_SHIFT;
      (value === 0 ? this.pages.get(index) : this.pageAt(index))?.fill(
        value,
        start & (PAGE_BYTES - 1),
        to - index * PAGE_BYTES,
      );
    }
  }
}
