// Bytes that must keep their values.
import type { Tape } from '../../../heap/tenant.js';

const PAGE_SHIFT = 12;
const PAGE_BYTES = 1 << PAGE_SHIFT;

type Pages = Map<number, Uint8Array>;

const copyPages = (pages: Pages): Pages => new Map(Array.from(pages, ([index, page]) => [index, page.slice()]));

/** Bytes of a heap that nobody should write, each with the value that it should keep. That value is never 0. */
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

  isWatched(address: number): boolean {
    return (this.pages.get(address >> PAGE_SHIFT)?.[address & (PAGE_BYTES - 1)] ?? 0) !== 0;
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
        if (expected === 0 || bytes[address] === expected) continue;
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

  private expect(from: number, to: number, value: number): void {
    for (let start = from; start < to; start = (start | (PAGE_BYTES - 1)) + 1) {
      const index = start >> PAGE_SHIFT;
      if (value !== 0 && !this.pages.has(index)) this.pages.set(index, new Uint8Array(PAGE_BYTES));
      this.pages.get(index)?.fill(value, start & (PAGE_BYTES - 1), to - index * PAGE_BYTES);
    }
  }
}
