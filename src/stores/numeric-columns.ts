// Cleaning and hashing a row of many numeric columns at once.
import type { Heap } from '../heap/heap.js';
import { scatter } from '../heap/scatter.js';
import type { Checksum } from './checksum.js';
import { viewColumn, type NumericRows } from './fields/numeric.js';

/**
 * Some numeric columns, and what each holds in a new row. Rows are written as bits, through one view for each width,
 * because code that touches all eight kinds of typed array goes megamorphic.
 */
export class NumericColumns {
  private readonly defaults = new Map<NumericRows, unknown>();
  /** Those that `hash` covers, whether or not they are cleaned. */
  readonly hashed: NumericRows[] = [];
  /** For each 4-byte column: the index of row 0 in `heap.i32`, and the default's bits. */
  private words = new Int32Array(0);
  /** For each of the others: the address of row 0, the width, then the default's bytes as two words. */
  private others = new Int32Array(0);
  private readonly i32: Int32Array;

  constructor(readonly heap: Heap) {
    this.i32 = heap.i32;
  }

  get isEmpty(): boolean {
    return this.defaults.size === 0;
  }

  /** Adds columns, or gives them other defaults, which must have been checked. */
  set(defaults: Iterable<readonly [NumericRows, unknown]>): void {
    const words: number[] = [];
    const others: number[] = [];
    for (const [column, value] of defaults) this.defaults.set(column, value);
    for (const [{ type, address }, value] of this.defaults) {
      const bits = new Int32Array(2);
      viewColumn(bits.buffer, type.name, 0, 1)[0] = value as number;
      if (type.bytes === 4) words.push(address >> 2, bits[0]);
      else others.push(address, type.bytes, ...bits);
    }
    this.words = Int32Array.from(words);
    this.others = Int32Array.from(others);
  }

  /** Takes on another's columns, so that one call cleans the rows of both. */
  include(other: NumericColumns): void {
    this.set(other.defaults);
  }

  writeDefaults(row: number): void {
    const { words, i32 } = this;
    for (let at = 0; at < words.length; at += 2) i32[words[at] + row] = words[at + 1];
    if (this.others.length > 0) this.writeOtherDefaults(row);
  }

  /** `writeDefaults` for each of `rows` from `start` up to `end`, a column at a time. */
  writeAllDefaults(rows: Int32Array, start: number, end: number): void {
    const { words, i32 } = this;
    for (let at = 0; at < words.length; at += 2) scatter(i32, words[at], words[at + 1], rows, start, end);
    if (this.others.length > 0) for (let index = start; index < end; index++) this.writeOtherDefaults(rows[index]);
  }

  hash(row: number, checksum: Checksum): void {
    const { hashed, heap } = this;
    for (let index = 0; index < hashed.length; index++) {
      const { type, address } = hashed[index];
      checksum.addElements(heap, type, address + row * type.bytes, 1);
    }
  }

  private writeOtherDefaults(row: number): void {
    const { others, heap, i32 } = this;
    for (let at = 0; at < others.length; at += 4) {
      const bytes = others[at + 1];
      const address = others[at] + row * bytes;
      if (bytes === 1) heap.u8[address] = others[at + 2];
      else if (bytes === 2) heap.u16[address >> 1] = others[at + 2];
      else {
        i32[address >> 2] = others[at + 2];
        i32[(address >> 2) + 1] = others[at + 3];
      }
    }
  }
}
