// The kind of field that is a plain column of numbers.
import type { ElementArray } from '../../containers/base/elements.js';
import { describeValue } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import type { FieldSite, FieldValues } from './field.js';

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

/** The column of `length` numbers at `address`. */
export function viewColumn(buffer: ArrayBufferLike, name: ElementName, address: number, length: number): ElementArray {
  return new COLUMN_TYPES[name](buffer, address, length);
}

/** Throws a `UsageError` unless a column of `type` can hold `value`. Only the two fractional types round. */
export function requireElement(name: string, what: string, type: ElementType, value: unknown): void {
  if (typeof value === 'number') {
    const spareBits = 32 - type.bytes * 8;
    const held = type.name[0] === 'i' ? (value << spareBits) >> spareBits : (value << spareBits) >>> spareBits;
    if (held === value || type.name[0] === 'f') return;
  }
  throw new UsageError(`${name}: ${what} ${describeValue(value)} is not a value of type ${type.name}.`);
}

/** Copies a row as bits. Both addresses are multiples of `bytes` into 8-aligned columns. */
export function copyBytes(heap: Heap, to: number, from: number, bytes: number): void {
  const { i32, u8 } = heap;
  if ((bytes & 3) === 0) for (let at = 0; at < bytes; at += 4) i32[(to + at) >> 2] = i32[(from + at) >> 2];
  else for (let at = 0; at < bytes; at++) u8[to + at] = u8[from + at];
}

/** One column. Its store cleans and hashes all such columns at once: see `NumericColumns`. */
export class NumericRows implements FieldValues<ElementArray> {
  readonly access: ElementArray;
  readonly address: number;

  constructor(
    protected readonly site: FieldSite,
    readonly type: ElementType,
  ) {
    this.address = site.reserveColumn(type.bytes);
    this.access = viewColumn(site.heap.buffer, type.name, this.address, site.rowCount);
  }

  show(row: number): unknown {
    return this.access[row];
  }

  check(value: unknown, what: string): void {
    requireElement(this.site.name, what, this.type, value);
  }

  write(row: number, value: unknown): void {
    this.access[row] = value as number;
  }

  copy(row: number, source: this, sourceRow: number): void {
    const { bytes } = this.type;
    copyBytes(this.site.heap, this.address + row * bytes, source.address + sourceRow * bytes, bytes);
  }
}
