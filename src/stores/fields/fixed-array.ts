// The kind of field that holds a fixed number of numbers.
import { requireElementType, type ElementArray } from '../../containers/base/elements.js';
import { MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import type { Checksum } from '../checksum.js';
import type { ArrayPlace, Field, FieldSite, FieldType } from './field.js';
import { FixedArrayField, requireLength } from './fixed-array-access.js';
import { copyBytes, requireElement, viewColumn } from './numeric.js';

export type { FixedArrayField };

/** A row is its numbers and nothing else. */
class FixedArrayRows<Name extends ElementName> implements Field<FixedArrayField<Name>> {
  readonly access: FixedArrayField<Name>;
  readonly place: ArrayPlace;
  private readonly view: ElementArray;
  private readonly rowBytes: number;
  private defaults: ElementArray | undefined = undefined;

  constructor(
    private readonly site: FieldSite,
    private readonly type: ElementType<Name>,
    private readonly length: number,
  ) {
    this.rowBytes = length * type.bytes;
    const address = site.reserveColumn(this.rowBytes);
    this.place = { type: type.name, address, length };
    this.view = viewColumn(site.heap.buffer, type.name, address, length * site.rowCount);
    this.access = new FixedArrayField(site.name, this.view, length, site.rows);
  }

  setDefault(value: unknown): void {
    this.defaults = this.keep(value);
  }

  initialize(row: number): void {
    if (this.defaults !== undefined) this.write(row, this.defaults);
    else this.release(row);
  }

  /** Zeroes the row, so that a GPU that is given the whole column does not draw what has gone. */
  release(row: number): void {
    const { rowBytes } = this;
    const { i32, u8 } = this.site.heap;
    const start = this.addressOf(row);
    if ((rowBytes & 3) === 0) for (let at = 0; at < rowBytes; at += 4) i32[(start + at) >> 2] = 0;
    else for (let at = 0; at < rowBytes; at++) u8[start + at] = 0;
  }

  hash(row: number, checksum: Checksum): void {
    checksum.addElements(this.site.heap, this.type, this.addressOf(row), this.length);
  }

  show(row: number): number[] {
    return Array.from(this.view.subarray(row * this.length, (row + 1) * this.length));
  }

  check(value: unknown, what: string): void {
    const { name } = this.site;
    const numbers = requireLength(name, what, value, this.length);
    for (let index = 0; index < numbers.length; index++) requireElement(name, 'the element', this.type, numbers[index]);
  }

  keep(value: unknown): ElementArray {
    const kept = viewColumn(new ArrayBuffer(this.rowBytes), this.type.name, 0, this.length);
    kept.set(value as ArrayLike<number>);
    return kept;
  }

  write(row: number, value: unknown): void {
    this.view.set(value as ArrayLike<number>, row * this.length);
  }

  copy(row: number, source: this, sourceRow: number): void {
    copyBytes(this.site.heap, this.addressOf(row), source.addressOf(sourceRow), this.rowBytes);
  }

  private addressOf(row: number): number {
    return this.place.address + row * this.rowBytes;
  }
}

/** The field type of `length` numbers, such as a vector or a matrix. Rows lie end to end, and a default is an array. */
export function fixedArray<Name extends ElementName>(
  type: ElementType<Name>,
  length: number,
): FieldType<FixedArrayField<Name>> {
  requireElementType('fixedArray', type);
  requireInteger('fixedArray', 'length', length, 1, MAX_SMALL_INTEGER >> type.shift);
  return {
    label: `fixedArray(${type.name}, ${length})`,
    bind: (site: FieldSite) => new FixedArrayRows(site, type, length),
  };
}
