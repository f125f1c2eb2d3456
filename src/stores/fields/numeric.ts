// The kind of field that is a plain column of numbers. A store treats all of its own at once.
import type { ElementArray } from '../../containers/base/elements.js';
import { describeValue } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import type { Checksum } from '../checksum.js';

const COLUMN_TYPES: Record<
  ElementName,
  new (buffer: ArrayBufferLike, address: number, length: number) => ElementArray
> = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

/** The column of `rowCount` numbers at `address`. */
export function viewColumn(
  buffer: ArrayBufferLike,
  name: ElementName,
  address: number,
  rowCount: number,
): ElementArray {
  return new COLUMN_TYPES[name](buffer, address, rowCount);
}

/**
 * The numeric fields of one store. Rows are cleaned as bits, through one view for each width, because code that
 * touches all eight kinds of typed array goes megamorphic.
 */
export class NumericColumns {
  /** For the 4-byte columns that start at 0: the index of row 0 in `heap.i32`. */
  private readonly zeroed: number[] = [];
  /** For the others: the address of row 0, the width, then the default's bytes as two words. */
  private others = new Int32Array(0);
  private readonly i32: Int32Array;

  constructor(readonly heap: Heap) {
    this.i32 = heap.i32;
  }

  add(name: string, type: ElementType, address: number, rowCount: number, initial: unknown = 0): ElementArray {
    const column = viewColumn(this.heap.buffer, type.name, address, rowCount);
    if (typeof initial === 'number') column[0] = initial;
    if (typeof initial !== 'number' || (column[0] !== initial && !type.name.startsWith('f'))) {
      throw new UsageError(`${name}: the default ${describeValue(initial)} is not a value of type ${type.name}.`);
    }
    const [low, high] = this.i32.subarray(address >> 2, (address >> 2) + 2);
    if (type.bytes === 4 && low === 0) this.zeroed.push(address >> 2);
    else this.others = Int32Array.of(...this.others, address, type.bytes, low, high);
    column[0] = 0;
    return column;
  }

  /** Takes on another store's columns, so that one call cleans the rows of both. */
  include(other: NumericColumns): void {
    this.zeroed.push(...other.zeroed);
    this.others = Int32Array.of(...this.others, ...other.others);
  }

  writeDefaults(row: number): void {
    const { zeroed, i32 } = this;
    for (let at = 0; at < zeroed.length; at++) i32[zeroed[at] + row] = 0;
    if (this.others.length > 0) this.writeOtherDefaults(row);
  }

  hash(row: number, checksum: Checksum): void {
    const { zeroed, others } = this;
    for (let at = 0; at < zeroed.length; at++) checksum.addWords(this.i32, zeroed[at] + row, zeroed[at] + row + 1);
    for (let at = 0; at < others.length; at += 4) {
      const address = others[at] + row * others[at + 1];
      checksum.addBytes(this.heap.u8, address, address + others[at + 1]);
    }
  }

  private writeOtherDefaults(row: number): void {
    const { others, heap, i32 } = this;
    for (let at = 0; at < others.length; at += 4) {
      const bytes = others[at + 1];
      const address = others[at] + row * bytes;
      if (bytes === 4) i32[address >> 2] = others[at + 2];
      else if (bytes === 1) heap.u8[address] = others[at + 2];
      else if (bytes === 2) heap.u16[address >> 1] = others[at + 2];
      else {
        i32[address >> 2] = others[at + 2];
        i32[(address >> 2) + 1] = others[at + 3];
      }
    }
  }
}
