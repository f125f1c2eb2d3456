// The operations on a vector in a heap, shared by containers and fields.
import type { Allocator } from '../../allocators/allocator.js';
import { alignUp, describeValue, MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import type { ElementType } from '../../heap/element-types.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import { badIndex } from '../base/checks.js';
import { Elements, requireElementType } from '../base/elements.js';

const CAPACITY = 1;
const START = 2;
const HEADER_BYTES = 12;

/** Checks the arguments that every kind of vector is declared with, and returns the size of its header and inline part. */
export function vectorBytes(owner: string, type: ElementType, inline: number, spills: boolean): number {
  requireElementType(owner, type);
  requireInteger(owner, spills ? 'inline' : 'capacity', inline, 0, (MAX_SMALL_INTEGER - 32) >> type.shift);
  const align = Math.max(4, type.bytes);
  return alignUp(alignUp(HEADER_BYTES, align) + inline * type.bytes, align);
}

/**
 * The logic of all vectors that share a type, an inline capacity and an allocator. A vector is only bytes in the heap:
 *
 *     | length | capacity | start | inline elements ... |
 *
 * `header` is the index of `length` in `heap.i32`. `start` is the index in `view` of the first element, which is inline
 * or in a block from `allocator`. Calls that may run out throw if `must` is set, and return false otherwise.
 */
export class VectorCore extends Elements {
  spillCount = 0;
  peakLength = 0;
  private readonly words: Int32Array;

  constructor(
    readonly name: string,
    readonly allocator: Allocator,
    type: ElementType,
    readonly inline: number,
    private readonly spills: boolean,
  ) {
    super(allocator.heap, type);
    this.words = allocator.heap.i32;
  }

  initialize(header: number): void {
    this.words[header] = 0;
    this.useInline(header);
  }

  /** Frees the spilled block, if there is one, and leaves the vector empty. */
  release(header: number): void {
    const block = this.blockOf(header);
    this.initialize(header);
    if (block !== 0) this.allocator.free(block);
  }

  length(header: number): number {
    return this.words[header];
  }

  setLength(header: number, length: number): void {
    this.words[header] = length;
    if (length > this.peakLength) this.peakLength = length;
  }

  capacity(header: number): number {
    return this.words[header + CAPACITY];
  }

  start(header: number): number {
    return this.words[header + START];
  }

  isInline(header: number): boolean {
    return this.words[header + CAPACITY] === this.inline;
  }

  /** Where an element is in `view`. */
  locate(header: number, index: number): number {
    const { words } = this;
    if (index >>> 0 === index && index < words[header]) return words[header + START] + index;
    throw this.badIndex(header, index);
  }

  push(header: number, must: boolean): boolean {
    const length = this.words[header];
    if (length === this.words[header + CAPACITY] && !this.grow(header, length + 1, must)) return false;
    this.pushUnchecked(header, length);
    return true;
  }

  pushUnchecked(header: number, length: number): void {
    this.words[header] = length + 1;
    if (length === this.peakLength) this.peakLength++;
    this.store(this.words[header + START] + length);
  }

  pop(header: number): void {
    const length = this.words[header];
    if (!(length > 0)) throw this.misuse(new UsageError(`${this.name}: there is nothing to pop.`));
    this.words[header] = length - 1;
    this.load(this.start(header) + length - 1);
  }

  insert(header: number, index: number, must: boolean): boolean {
    const length = this.words[header];
    if (!(index >>> 0 === index && index <= length)) throw this.badIndex(header, index);
    if (!this.makeRoom(header, length + 1, must)) return false;
    const at = this.start(header) + index;
    this.move(at + 1, at, length - index);
    this.store(at);
    this.setLength(header, length + 1);
    return true;
  }

  removeAt(header: number, index: number): void {
    const at = this.locate(header, index);
    this.load(at);
    this.move(at, at + 1, --this.words[header] - index);
  }

  swapRemove(header: number, index: number): void {
    const at = this.locate(header, index);
    this.load(at);
    this.copy(at, this.start(header) + --this.words[header]);
  }

  /** Removes the first element that equals `staged`, if there is one. */
  remove(header: number): boolean {
    const index = this.find(this.start(header), this.words[header]);
    if (index >= 0) this.removeAt(header, index);
    return index >= 0;
  }

  /** Removes every element that equals `staged`, and returns how many there were. */
  removeAll(header: number): number {
    const length = this.words[header];
    this.words[header] = this.without(this.start(header), length);
    return length - this.words[header];
  }

  removeRange(header: number, start: number, end: number): void {
    const length = this.words[header];
    if (!(start >>> 0 === start && end >>> 0 === end && start <= end && end <= length)) {
      const range = `${describeValue(start)} to ${describeValue(end)}`;
      throw this.misuse(new UsageError(`${this.name}: ${range} is not a range within 0 to ${length}.`));
    }
    this.move(this.start(header) + start, this.start(header) + end, length - end);
    this.words[header] = length - (end - start);
  }

  resize(header: number, length: number, must: boolean): boolean {
    const oldLength = this.words[header];
    if (!this.makeRoom(header, requireInteger(this.name, 'length', length, 0), must)) return false;
    this.staged = 0;
    this.storeRun(this.start(header) + oldLength, length - oldLength);
    this.setLength(header, length);
    return true;
  }

  /** Adds elements without writing them, and returns where the first is in `view`. */
  extend(header: number, count: number): number {
    const { words } = this;
    const length = words[header];
    if (!(count >>> 0 === count && count <= words[header + CAPACITY] - length)) {
      this.grow(header, length + requireInteger(this.name, 'count', count, 0), true);
    }
    this.setLength(header, length + count);
    return words[header + START] + length;
  }

  /** Grows geometrically, if it must, to hold `length` elements. */
  makeRoom(header: number, length: number, must: boolean): boolean {
    return length <= this.words[header + CAPACITY] || this.grow(header, length, must);
  }

  reserve(header: number, capacity: number, must: boolean): boolean {
    if (requireInteger(this.name, 'capacity', capacity, 0) <= this.capacity(header)) return true;
    return this.relocate(header, capacity, must);
  }

  /** Never fails: without room for a smaller block, the vector keeps the one that it has. */
  shrinkToFit(header: number): void {
    const length = this.words[header];
    const block = this.blockOf(header);
    if (block === 0 || length === this.capacity(header)) return;
    if (length > this.inline) return void this.relocate(header, length, false);
    this.move(this.useInline(header), block >> this.type.shift, length);
    this.allocator.free(block);
  }

  /** Whether the two cores' vectors can hand each other their blocks. */
  isLike(other: VectorCore): boolean {
    return this.allocator === other.allocator && this.inline === other.inline && this.spills === other.spills;
  }

  /** Swaps two vectors of like cores. Blocks change hands, so nothing is allocated. */
  swapStorage(header: number, otherHeader: number): void {
    const length = this.length(header);
    const capacity = this.capacity(header);
    const start = this.start(header);
    const otherLength = this.length(otherHeader);
    const inlineCount = Math.max(this.isInline(header) ? length : 0, this.isInline(otherHeader) ? otherLength : 0);
    for (let index = 0; index < inlineCount; index++) {
      this.exchange(this.inlineStart(header) + index, this, this.inlineStart(otherHeader) + index);
    }
    this.adopt(header, otherLength, this.capacity(otherHeader), this.start(otherHeader));
    this.adopt(otherHeader, length, capacity, start);
  }

  private adopt(header: number, length: number, capacity: number, start: number): void {
    this.setLength(header, length);
    this.words[header + CAPACITY] = capacity;
    this.words[header + START] = capacity === this.inline ? this.inlineStart(header) : start;
  }

  private inlineStart(header: number): number {
    return (header * 4 + HEADER_BYTES + this.type.bytes - 1) >> this.type.shift;
  }

  private useInline(header: number): number {
    const start = this.inlineStart(header);
    this.words[header + CAPACITY] = this.inline;
    this.words[header + START] = start;
    return start;
  }

  private blockOf(header: number): number {
    return this.isInline(header) ? 0 : this.start(header) << this.type.shift;
  }

  private grow(header: number, length: number, must: boolean): boolean {
    const doubled = Math.min(2 * this.capacity(header), MAX_SMALL_INTEGER >> this.type.shift);
    return this.relocate(header, Math.max(length, doubled, 4), must, length);
  }

  /** Not through `reallocate`, which has no `try` form: `push` and `tryPush` must run out at the same point. */
  private relocate(header: number, capacity: number, must: boolean, wanted = capacity): boolean {
    this.heap.requireAttached();
    if (!this.spills) {
      if (must) throw outOfCapacity(this.name, `${wanted} elements`, `${this.inline} elements`, 'capacity');
      return false;
    }
    const bytes = capacity * this.type.bytes;
    const block = must ? this.allocator.allocate(bytes) : this.allocator.tryAllocate(bytes);
    if (block === 0) return false;
    const oldBlock = this.blockOf(header);
    this.move(block >> this.type.shift, this.start(header), this.length(header));
    this.words[header + CAPACITY] = capacity;
    this.words[header + START] = block >> this.type.shift;
    if (oldBlock === 0) this.spillCount++;
    else this.allocator.free(oldBlock);
    return true;
  }

  private badIndex(header: number, index: number): UsageError {
    return this.misuse(badIndex(this.name, index, this.length(header)));
  }

  /** A detached heap reads as nonsense, and is then the real cause. */
  private misuse(error: UsageError): UsageError {
    this.heap.requireAttached();
    return error;
  }
}
