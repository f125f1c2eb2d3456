// A saved copy of the used part of an array, in pages.
import type { Span } from '../stores/span.js';
import * as rooms from './room.js';

const { PAGE_BYTES, PAGE_SHIFT } = rooms;
const PAGE_WORDS = PAGE_BYTES >> 2;

/** The last page overlaps the one before, so that all are of one size. A span shorter than that is one page. */
const startOf = ({ bytes }: Span, page: number): number =>
  Math.max(0, Math.min(page * PAGE_BYTES, bytes.length - PAGE_BYTES));

const pagesFor = ({ bytes, itemBytes }: Span, itemCount: number): number =>
  (Math.min(bytes.length, itemCount * itemBytes) + PAGE_BYTES - 1) >> PAGE_SHIFT;

/** Makes views of twice as many pages as are needed now. */
function addViews(span: Span, pageCount: number): void {
  const { bytes, pages } = span;
  const count = Math.min(2 * pageCount, (bytes.length + PAGE_BYTES - 1) >> PAGE_SHIFT);
  for (let page = pages.length; page < count; page++) {
    pages.push(bytes.subarray(startOf(span, page), startOf(span, page) + PAGE_BYTES));
  }
}

const wordsOf = (span: Span): Int32Array =>
  (span.words ??= new Int32Array(span.bytes.buffer, span.bytes.byteOffset, span.bytes.length >> 2));

/** For two spans of words, of one length. */
const areEqual = (span: Span, other: Span, page: number): boolean => {
  const words = wordsOf(span);
  const otherWords = wordsOf(other);
  const start = startOf(span, page) >> 2;
  for (let at = start; at < start + PAGE_WORDS; at++) if (words[at] !== otherWords[at]) return false;
  return true;
};

function isBlank(span: Span, page: number): boolean {
  const { bytes } = span;
  const words = wordsOf(span);
  let at = page * PAGE_WORDS;
  const end = Math.min(at + PAGE_WORDS, words.length);
  for (; at + 4 <= end; at += 4) if ((words[at] | words[at + 1] | words[at + 2] | words[at + 3]) !== 0) return false;
  const endByte = Math.min((page + 1) * PAGE_BYTES, bytes.length);
  for (at *= 4; at < endByte; at++) if (bytes[at] !== 0) return false;
  return true;
}

/** Pages of zeros take no room and are not copied. Until it is saved, it holds only those. */
export class SpanCopy {
  /** By page: where its bytes are, and where the next save will put them. */
  private saved: (Uint8Array | undefined)[] = [];
  private planned: (Uint8Array | undefined)[] = [];
  private savedCount = 0;
  private plannedCount = 0;
  /** For a span that is shorter than the room's pages. */
  private shortPage: Uint8Array | undefined = undefined;

  constructor(
    private readonly span: Span,
    private readonly room: rooms.Room,
  ) {}

  get savedBytes(): number {
    return Math.min(this.span.bytes.length, this.savedCount * PAGE_BYTES);
  }

  /** One saved item of a span of 32-bit integers. */
  wordAt(index: number): number {
    const page = index >> (PAGE_SHIFT - 2);
    const bytes = page < this.savedCount ? this.saved[page] : undefined;
    if (bytes === undefined) return 0;
    const at = index * 4 - startOf(this.span, page);
    return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  }

  /**
   * Takes room for the first `itemCount` items, which must not change before `save`.
   * @param twin Has just planned as many of a span of the same length. Pages that are equal are kept once.
   */
  plan(itemCount: number, twin?: SpanCopy): void {
    const { span, saved, planned } = this;
    const count = (this.plannedCount = pagesFor(span, itemCount));
    if (count > span.pages.length) addViews(span, count);
    while (planned.length < span.pages.length) planned.push(undefined);
    while (saved.length < span.pages.length) saved.push(undefined);
    for (let page = 0; page < count; page++) {
      if (span.bytes.length < PAGE_BYTES) planned[page] = this.shortPage ??= this.room.allocate(span.bytes.length);
      else if (twin !== undefined && areEqual(span, twin.span, page)) planned[page] = twin.planned[page];
      else planned[page] = isBlank(span, page) ? undefined : this.room.takePage();
    }
  }

  save(): void {
    const { planned, plannedCount } = this;
    const { pages } = this.span;
    for (let page = 0; page < plannedCount; page++) planned[page]?.set(pages[page]);
    this.planned = this.saved;
    this.saved = planned;
    this.savedCount = plannedCount;
  }

  /** Copies back, and zeroes what has come into use since: `itemCount` is the number in use now. */
  restore(itemCount: number): void {
    const { span, saved, savedCount } = this;
    const count = Math.max(savedCount, pagesFor(span, itemCount));
    for (let page = 0; page < count; page++) {
      const bytes = page < savedCount ? saved[page] : undefined;
      if (bytes !== undefined) span.pages[page].set(bytes);
      // Asking first leaves memory that was never written out of the process's resident set.
      else if (!isBlank(span, page)) span.bytes.fill(0, page * PAGE_BYTES, (page + 1) * PAGE_BYTES);
    }
  }
}
