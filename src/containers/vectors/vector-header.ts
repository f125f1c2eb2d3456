// The bytes of a vector, and the checks that let nothing else be taken for them.
import type { Allocator } from '../../allocators/allocator.js';
import { alignUp, MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import type { ElementType } from '../../heap/element-types.js';
import type { UsageError } from '../../heap/errors.js';
import { badIndex, overwritten } from '../base/checks.js';
import { Elements, requireElementType } from '../base/elements.js';

const CAPACITY = 1;
const START = 2;
const SEAL = 3;
const HEADER_BYTES = 12;
const BIAS = 0x3fffffff;
const SALT = 0x2b5a17c3;

/** As one object, for its users to unpack into constants that V8 folds. */
export const VECTOR_LAYOUT = { CAPACITY, START, BIAS } as const;

/** The least that a vector takes if it is to have a seal. */
export const SEALED_BYTES = 16;

/** Checks the arguments that every kind of vector is declared with, and returns the size of its header and inline part. */
export function vectorBytes(owner: string, type: ElementType, inline: number, spills: boolean): number {
  requireElementType(owner, type);
  requireInteger(owner, spills ? 'inline' : 'capacity', inline, 0, (MAX_SMALL_INTEGER - 32) >> type.shift);
  const align = Math.max(4, type.bytes);
  return alignUp(alignUp(HEADER_BYTES, align) + inline * type.bytes, align);
}

/**
 * The headers of all vectors that share a type, an inline capacity and an allocator:
 *
 *     inline    | length        | -        | -     | elements ... |
 *     spilled   | length - BIAS | capacity | start | seal         |
 *
 * `header` is the index of the first word in `heap.i32`. One look at that word shows that a vector is inline and has
 * room, and then no value of it can lead outside the vector. `start` is the index in `view` of a block from `allocator`,
 * and is believed only if the seal agrees. Anything else is a `UsageError`.
 */
export class VectorHeaders extends Elements {
  readonly words: Int32Array;
  peakLength = 0;
  private readonly shift: number;
  private readonly headerBytes: number;

  /** @param bytes What each vector has for its header and inline part. */
  constructor(
    readonly name: string,
    readonly allocator: Allocator,
    type: ElementType,
    readonly inline: number,
    readonly spills: boolean,
    readonly bytes: number,
  ) {
    super(allocator.heap, type);
    this.words = allocator.heap.i32;
    this.shift = type.shift;
    this.headerBytes = HEADER_BYTES + type.bytes - 1;
  }

  /** Makes an empty, inline vector, and spoils the seal of any block that it had. */
  initialize(header: number): void {
    this.words[header] = 0;
    this.words[header + CAPACITY] = -1;
  }

  length(header: number): number {
    const word = this.words[header];
    if (word >= 0 && word <= this.inline) return word;
    const length = this.spilledLength(header, word);
    return length >= 0 ? length : this.refuse();
  }

  /** Removes every element, and keeps the capacity. It trusts nothing, and so needs no check. */
  clear(header: number): void {
    this.words[header] = this.words[header] < 0 ? -BIAS : 0;
  }

  /** `locate` for a read, which can harm nobody, and so does not ask for the seal. */
  locateToRead(header: number, index: number): number {
    const word = this.words[header];
    if (typeof index !== 'number' || index >>> 0 !== index || index >= (word < 0 ? word + BIAS : word))
      this.refuseIndex(header, index);
    return (word < 0 ? this.words[header + START] : this.inlineStart(header)) + index;
  }

  /** Where an element is in `view`. */
  locate(header: number, index: number): number {
    const word = this.words[header];
    return typeof index === 'number' && index >>> 0 === index && index < word && word <= this.inline
      ? this.inlineStart(header) + index
      : this.locateSpilled(header, word, index);
  }

  /** Of a vector that has room for it, and so has been checked. */
  setLength(header: number, length: number): void {
    this.words[header] = this.words[header] < 0 ? length - BIAS : length;
    if (length > this.peakLength) this.peakLength = length;
  }

  capacity(header: number): number {
    this.length(header);
    return this.checkedCapacity(header);
  }

  start(header: number): number {
    this.length(header);
    return this.checkedStart(header);
  }

  isInline(header: number): boolean {
    return this.length(header) === this.words[header];
  }

  /** `start`, straight after a call that has checked the header. */
  checkedStart(header: number): number {
    return this.words[header] >= 0 ? this.inlineStart(header) : this.words[header + START];
  }

  /** `capacity`, likewise. */
  checkedCapacity(header: number): number {
    return this.words[header] >= 0 ? this.inline : this.words[header + CAPACITY];
  }

  inlineStart(header: number): number {
    return (header * 4 + this.headerBytes) >> this.shift;
  }

  /** The address of the spilled block, or 0 if there is none that can be believed. It never throws. */
  blockOf(header: number): number {
    const word = this.words[header];
    return word < 0 && this.spilledLength(header, word) >= 0 ? this.words[header + START] << this.shift : 0;
  }

  /** Points the vector at a block, which overwrites the first inline elements. */
  protected setBlock(header: number, length: number, capacity: number, start: number): void {
    const { words } = this;
    words[header] = length - BIAS;
    words[header + CAPACITY] = capacity;
    words[header + START] = start;
    if (this.bytes >= SEALED_BYTES) words[header + SEAL] = header ^ capacity ^ start ^ SALT;
  }

  protected badIndex(header: number, index: number): UsageError {
    return badIndex(this.name, index, this.length(header));
  }

  /** Adds an element to a spilled vector that has room, and returns where it is in `view`. Otherwise 0. */
  protected takeSpilledRoom(header: number, word: number): number {
    const { words } = this;
    const length = word < 0 ? this.spilledLength(header, word) : -1;
    if (length < 0 || length === words[header + CAPACITY]) return 0;
    words[header] = word + 1;
    if (length === this.peakLength) this.peakLength++;
    return words[header + START] + length;
  }

  private locateSpilled(header: number, word: number, index: number): number {
    if (typeof index === 'number' && index >>> 0 === index && index < this.spilledLength(header, word)) {
      return this.words[header + START] + index;
    }
    throw this.badIndex(header, index);
  }

  /** Negative unless the vector has a block that can be believed. `word` is the header's first. */
  private spilledLength(header: number, word: number): number {
    const { words } = this;
    const length = word + BIAS;
    const capacity = words[header + CAPACITY];
    const isSound =
      words[header + SEAL] === (header ^ capacity ^ words[header + START] ^ SALT) || this.isUnsealed(header);
    return isSound && length <= capacity ? length : -1;
  }

  /** A field's row with no inline part has no room for a seal. Its block can only be seen to lie in the heap. */
  private isUnsealed(header: number): boolean {
    if (!this.spills || this.bytes >= SEALED_BYTES) return false;
    const start = this.words[header + START];
    return start > 0 && this.words[header + CAPACITY] <= this.view.length - start;
  }

  private refuseIndex(header: number, index: number): never {
    throw this.badIndex(header, index);
  }

  private refuse(): never {
    throw overwritten(this.name, this.heap);
  }
}
