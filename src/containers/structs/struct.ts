// Records of numeric fields, laid out in a heap.
import type { Allocator } from '../../allocators/allocator.js';
import { alignUp, MAX_SMALL_INTEGER, readName, requireInteger, requireObject } from '../../heap/arguments.js';
import type { ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import {
  badIndex,
  bound as importedBound,
  isIndex as importedIsIndex,
  requireAllocator,
  type ContainerOptions,
} from '../base/checks.js';
import { requireElementType } from '../base/elements.js';
import { addressCheck, type AddressCheck } from './address-check.js';
import { StructField } from './struct-field.js';

const bound = importedBound;
const isIndex = importedIsIndex;

/** A struct's fields by name, in the order of their layout. */
export type StructSchema = Readonly<Record<string, ElementType>>;

/** A record layout, padded as C pads it. */
export interface Struct<Schema extends StructSchema> {
  /** The size of one record: a multiple of `align`. */
  readonly bytes: number;
  readonly align: number;
  /** Each field's distance in bytes from the start of its record. */
  readonly offsets: { readonly [Key in keyof Schema]: number };
  /** The calls that make and use these records in one allocator. Set-up only: it makes objects. */
  bind(allocator: Allocator): Records<Schema>;
}

// An array is | length | seal | records ... |. The seal tells an array from other bytes, and from one that was freed.
const ARRAY_HEADER_BYTES = 8;
const SALT = 0x1d872b41;

/** The records of one struct in one allocator. A record or an array is an address, so making one makes no garbage. */
export class Records<Schema extends StructSchema> {
  readonly fields: { readonly [Key in keyof Schema]: StructField<Schema[Key]['name']> };
  private readonly name: string;
  private readonly allocator: Allocator;
  private readonly words: Int32Array;
  private readonly checkArray: AddressCheck;
  private readonly bytes: number;

  /** @internal */
  constructor(name: string, allocator: Allocator, schema: Schema, layout: Struct<Schema>) {
    requireAllocator(name, allocator);
    this.name = name;
    this.allocator = allocator;
    this.words = allocator.heap.i32;
    this.checkArray = addressCheck(name, allocator, ARRAY_HEADER_BYTES, 8);
    this.bytes = layout.bytes;
    const fields = Object.entries(schema).map(([key, type]) => [
      key,
      new StructField(`${name}.${key}`, allocator, type, layout.offsets[key], layout),
    ]);
    this.fields = Object.fromEntries(fields) as Records<Schema>['fields'];
  }

  /** The address of a new, zeroed record. Throws a `CapacityError` when the allocator is full. */
  create(): number {
    const record = bound(this?.allocator).allocate(this.bytes);
    return this.zero(record, this.bytes);
  }

  /** As `create`, but returns 0 when full. */
  tryCreate(): number {
    const record = bound(this?.allocator).tryAllocate(this.bytes);
    return this.zero(record, this.bytes);
  }

  /** The address of a new array of zeroed records, for `at`. O(length). Throws a `CapacityError` when full. */
  createArray(length: number): number {
    const array = bound(this?.allocator).allocate(this.arrayBytes(length));
    return this.startArray(array, length);
  }

  /** As `createArray`, but returns 0 when full. */
  tryCreateArray(length: number): number {
    const array = bound(this?.allocator).tryAllocate(this.arrayBytes(length));
    return this.startArray(array, length);
  }

  /** How many records an array has. */
  length(array: number): number {
    const words = bound(this?.words);
    const length = words[this.checkArray(array) >> 2];
    if (words[(array >> 2) + 1] !== (length ^ this.bytes ^ SALT)) throw this.notAnArray(array);
    return length;
  }

  /** The address of a record in an array. O(1). An index out of range is a `UsageError`. */
  at(array: number, index: number): number {
    bound(this?.words);
    const length = this.length(array);
    if (!isIndex(index, length)) throw badIndex(this.name, index, length);
    return array + ARRAY_HEADER_BYTES + index * this.bytes;
  }

  /** Gives back a record from `create`, or a whole array. A double free is a `UsageError`. */
  free(address: number): void {
    const words = bound(this?.words);
    const seal = isIndex(address, words.length * 4 - 4) ? words[address >> 2] ^ this.bytes ^ SALT : 0;
    if (seal === 0 || words[(address >> 2) + 1] !== seal) return this.allocator.free(address);
    words[(address >> 2) + 1] = 0;
    try {
      this.allocator.free(address);
    } catch (error) {
      words[(address >> 2) + 1] = seal;
      throw error;
    }
  }

  private arrayBytes(length: number): number {
    requireInteger(this.name, 'length', length, 0);
    const bytes = ARRAY_HEADER_BYTES + length * this.bytes;
    if (bytes > MAX_SMALL_INTEGER) throw new UsageError(`${this.name}: ${length} records are more than a heap holds.`);
    return bytes;
  }

  private startArray(array: number, length: number): number {
    if (this.zero(array, this.arrayBytes(length)) === 0) return 0;
    this.allocator.heap.i32[array >> 2] = length;
    this.allocator.heap.i32[(array >> 2) + 1] = length ^ this.bytes ^ SALT;
    return array;
  }

  private zero(address: number, bytes: number): number {
    if (address !== 0) this.allocator.heap.u8.fill(0, address, address + bytes);
    return address;
  }

  private notAnArray(address: number): UsageError {
    return new UsageError(`${this.name}: ${address} is not the address of an array of these records.`);
  }
}

/** Lays out a record: each field in the order given, aligned to its size. */
export function struct<const Schema extends StructSchema>(
  schema: Schema,
  options: ContainerOptions = {},
): Struct<Schema> {
  const name = readName('struct', options);
  const fields = { ...requireObject(name, 'the fields', schema) };
  const offsets: [string, number][] = [];
  let bytes = 0;
  let align = 1;
  for (const [key, type] of Object.entries(fields)) {
    requireElementType(`${name}.${key}`, type);
    offsets.push([key, alignUp(bytes, type.bytes)]);
    bytes = alignUp(bytes, type.bytes) + type.bytes;
    align = Math.max(align, type.bytes);
  }
  if (bytes === 0) throw new UsageError(`${name} needs at least one field.`);
  const layout: Struct<Schema> = {
    bytes: alignUp(bytes, align),
    align,
    offsets: Object.fromEntries(offsets) as Struct<Schema>['offsets'],
    bind: (allocator) => new Records(name, allocator, fields, layout),
  };
  return layout;
}
