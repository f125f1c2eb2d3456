// Reading the format's smallest parts from bytes that nobody vouches for.
import type { ElementArray } from '../../containers/base/elements.js';
import { compareWithText, decode } from '../../containers/text/utf8.js';
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import { u16, type ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import { viewColumn } from '../../stores/fields/numeric.js';
import { bitmapBytesFor, ELEMENTS, idBytesFor, isSetListed } from './codes.js';

/** Nothing is allocated for a count until the bytes that it calls for are known to be there. Results are copies. */
export class ByteReader {
  highestEid = 0;
  /** What is being read, for errors. */
  place = 'the header';

  /** @param end Reading stops here. */
  constructor(
    readonly caller: string,
    readonly bytes: Uint8Array,
    readonly view: DataView,
    public at: number,
    public end: number,
  ) {}

  get isAtEnd(): boolean {
    return this.at === this.end;
  }

  malformed(problem: string): UsageError {
    return new UsageError(`${this.caller}: the save is malformed in ${this.place}: ${problem}.`);
  }

  /** Passes over `count` bytes, and returns where they start. */
  take(count: number): number {
    this.requireLeft(count);
    return (this.at += count) - count;
  }

  requireLeft(count: number): void {
    if (count > this.end - this.at) throw this.malformed('it ends too soon');
  }

  byte(): number {
    return this.bytes[this.take(1)];
  }

  word(): number {
    return this.view.getUint32(this.take(4), true);
  }

  natural(): number {
    let value = 0;
    for (let scale = 1; scale <= 1 << 28; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80 && value <= MAX_SMALL_INTEGER) return value | 0;
    }
    throw this.malformed('a number is too large');
  }

  /** One of `choices`, by its index. */
  choose<Choice>(choices: readonly Choice[], what: string, index = this.natural()): Choice {
    if (index >= choices.length) throw this.malformed(`there is no ${what} number ${index}`);
    return choices[index];
  }

  element(): ElementType {
    return this.choose(ELEMENTS, 'element type');
  }

  /** `count` things, each of which takes a byte at least. */
  many<Item>(count: number, read: () => Item): Item[] {
    this.requireLeft(count);
    const items: Item[] = [];
    for (let index = 0; index < count; index++) items.push(read());
    return items;
  }

  text(): string {
    const start = this.take(this.natural());
    try {
      const text = decode(this.bytes, start, this.at);
      if (compareWithText(this.bytes, start, this.at, text) === 0) return text;
    } catch {
      // It has a character that Unicode does not.
    }
    throw this.malformed('a text is not UTF-8');
  }

  numbers(type: ElementType, count: number): ElementArray {
    const start = this.take(count * type.bytes);
    return viewColumn(this.bytes.slice(start, this.at).buffer, type.name, 0, count);
  }

  /** An id that has been used, or 0. */
  id(): number {
    const eid = this.byte() | (this.byte() << 8) | (idBytesFor(this.highestEid) === 3 ? this.byte() << 16 : 0);
    if (eid > this.highestEid) throw this.malformed(`entity ${eid} is above the highest id`);
    return eid;
  }

  /** `count` ids, which the caller must check: any of them may be above the highest. */
  ids(count: number): Int32Array {
    const { bytes } = this;
    if (idBytesFor(this.highestEid) === 2) return new Int32Array(this.numbers(u16, count));
    let at = this.take(count * 3);
    const eids = new Int32Array(count);
    for (let index = 0; index < count; index++, at += 3) {
      eids[index] = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    }
    return eids;
  }

  /** In ascending order, and unchecked as `ids` are. */
  set(): Int32Array {
    const count = this.natural();
    if (!isSetListed(count, this.highestEid)) return this.bitmap(count);
    const eids = this.ids(count);
    if (eids.some((eid, index) => index > 0 && eid <= eids[index - 1])) throw this.malformed('a set is out of order');
    return eids;
  }

  private bitmap(count: number): Int32Array {
    const { bytes } = this;
    const size = bitmapBytesFor(this.highestEid);
    const start = this.take(size);
    const eids = new Int32Array(Math.min(count, size * 8));
    let found = 0;
    for (let index = 0; index < size; index++) {
      let eid = index * 8;
      for (let bits = bytes[start + index]; bits !== 0; bits >>= 1, eid++) if ((bits & 1) !== 0) eids[found++] = eid;
    }
    if (found !== count) throw this.malformed(`a set of ${count} entities has ${found}`);
    return eids;
  }
}
