// The operations on a vector in a heap, shared by containers and fields.
import { describeValue, MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import { tenantGone, type Tenancy } from '../../heap/tenant.js';
import { isIndex } from '../base/checks.js';
import { VectorHeaders } from './vector-header.js';

/** The logic of the vectors of `VectorHeaders`. Calls that may run out throw if `must` is set, and return false otherwise. */
export class VectorCore extends VectorHeaders {
  spillCount = 0;
  /** The first `sortDepth` are the headers being sorted, or 0 for one that `compare` has released. */
  readonly sorted = [0];
  sortDepth = 0;
  /** Set if the core has one vector to itself, which is then told when its spilled block goes. */
  tenancy: Tenancy | undefined = undefined;

  /** Frees the spilled block, if there is one, and leaves the vector empty. A damaged header frees nothing. */
  release(header: number): void {
    const block = this.blockOf(header);
    for (let depth = 0; depth < this.sortDepth; depth++) if (this.sorted[depth] === header) this.sorted[depth] = 0;
    this.initialize(header);
    if (block !== 0) this.free(block);
  }

  push(header: number, must: boolean): boolean {
    const length = this.words[header];
    let at: number;
    if (length >= 0 && length < this.inline) {
      this.words[header] = length + 1;
      if (length === this.peakLength) this.peakLength++;
      at = this.inlineStart(header) + length;
    } else if ((at = this.takeSpilledRoom(header, length) || this.takeNewRoom(header, must)) === 0) return false;
    this.store(at);
    return true;
  }

  pop(header: number): void {
    const length = this.length(header);
    if (length === 0) throw new UsageError(`${this.name}: there is nothing to pop.`);
    this.setLength(header, length - 1);
    this.load(this.checkedStart(header) + length - 1);
  }

  insert(header: number, index: number, must: boolean): boolean {
    const length = this.length(header);
    if (!isIndex(index, length + 1)) throw this.badIndex(header, index);
    if (!this.makeRoom(header, length + 1, must)) return false;
    const at = this.checkedStart(header) + index;
    this.move(at + 1, at, length - index);
    this.store(at);
    this.setLength(header, length + 1);
    return true;
  }

  removeAt(header: number, index: number): void {
    const at = this.locate(header, index);
    const last = this.length(header) - 1;
    this.load(at);
    this.move(at, at + 1, last - index);
    this.setLength(header, last);
  }

  swapRemove(header: number, index: number): void {
    const at = this.locate(header, index);
    const last = this.length(header) - 1;
    this.load(at);
    this.copy(at, this.checkedStart(header) + last);
    this.setLength(header, last);
  }

  /** The first index of `staged`, or -1. */
  indexOf(header: number): number {
    return this.find(this.start(header), this.length(header));
  }

  /** Removes the first element that equals `staged`, if there is one. */
  remove(header: number): boolean {
    const index = this.indexOf(header);
    if (index >= 0) this.removeAt(header, index);
    return index >= 0;
  }

  /** Removes every element that equals `staged`, and returns how many there were. */
  removeAll(header: number): number {
    const length = this.length(header);
    const keptCount = this.without(this.checkedStart(header), length);
    this.setLength(header, keptCount);
    return length - keptCount;
  }

  removeRange(header: number, start: number, end: number): void {
    const length = this.length(header);
    if (!(isIndex(end, length + 1) && isIndex(start, end + 1))) {
      const range = `${describeValue(start)} to ${describeValue(end)}`;
      throw new UsageError(`${this.name}: ${range} is not a range within 0 to ${length}.`);
    }
    const first = this.checkedStart(header);
    this.move(first + start, first + end, length - end);
    this.setLength(header, length - (end - start));
  }

  resize(header: number, length: number, must: boolean): boolean {
    const oldLength = this.length(header);
    if (!this.makeRoom(header, requireInteger(this.name, 'length', length, 0), must)) return false;
    this.staged = 0;
    this.storeRun(this.checkedStart(header) + oldLength, length - oldLength);
    this.setLength(header, length);
    return true;
  }

  /** Adds elements without writing them, and returns where the first is in `view`. */
  extend(header: number, count: number): number {
    const length = this.length(header);
    if (!isIndex(count, this.checkedCapacity(header) - length + 1)) {
      this.grow(header, length + requireInteger(this.name, 'count', count, 0), true);
    }
    this.setLength(header, length + count);
    return this.checkedStart(header) + length;
  }

  /** Grows geometrically, if it must, to hold `length` elements. */
  makeRoom(header: number, length: number, must: boolean): boolean {
    return length <= this.capacity(header) || this.grow(header, length, must);
  }

  /** What `makeRoom` would answer. It tries a block and gives it back. */
  couldMakeRoom(header: number, length: number, must: boolean): boolean {
    if (length <= this.capacity(header) || !this.spills) return this.makeRoom(header, length, must);
    const bytes = this.grownCapacity(header, length) * this.type.bytes;
    const block = must ? this.allocator.allocate(bytes) : this.allocator.tryAllocate(bytes);
    if (block !== 0) this.allocator.free(block);
    return block !== 0;
  }

  reserve(header: number, capacity: number, must: boolean): boolean {
    if (requireInteger(this.name, 'capacity', capacity, 0) <= this.capacity(header)) return true;
    return this.relocate(header, capacity, must);
  }

  /** Without room for a smaller block, the vector keeps the one that it has. */
  shrinkToFit(header: number): void {
    const length = this.length(header);
    const block = this.blockOf(header);
    if (block === 0 || length === this.capacity(header)) return;
    if (length > this.inline) return void this.relocate(header, length, false);
    this.initialize(header);
    this.setLength(header, length);
    this.move(this.inlineStart(header), block >> this.type.shift, length);
    this.free(block);
  }

  /** Whether the two cores' vectors can hand each other their blocks. */
  isLike(other: VectorCore): boolean {
    if ((this.tenancy === undefined) !== (other.tenancy === undefined)) return false;
    return this.allocator === other.allocator && this.inline === other.inline && this.spills === other.spills;
  }

  /** Swaps two vectors of like cores. Blocks change hands, so nothing is allocated. */
  swapStorage(header: number, otherHeader: number, other: VectorCore = this): void {
    const length = this.length(header);
    const capacity = this.capacity(header);
    const start = this.start(header);
    const otherLength = this.length(otherHeader);
    const otherCapacity = this.capacity(otherHeader);
    const otherStart = this.start(otherHeader);
    const inlineCount = Math.max(this.isInline(header) ? length : 0, this.isInline(otherHeader) ? otherLength : 0);
    for (let index = 0; index < inlineCount; index++) {
      this.exchange(this.inlineStart(header) + index, this, this.inlineStart(otherHeader) + index);
    }
    this.adopt(header, otherLength, otherCapacity, otherStart);
    other.adopt(otherHeader, length, capacity, start);
  }

  private takeNewRoom(header: number, must: boolean): number {
    return this.grow(header, this.length(header) + 1, must) ? this.takeSpilledRoom(header, this.words[header]) : 0;
  }

  private free(block: number): void {
    (this.tenancy ?? this.allocator).free(block);
  }

  private adopt(header: number, length: number, capacity: number, start: number): void {
    if (capacity === this.inline) this.initialize(header);
    else this.setBlock(header, length, capacity, start);
    this.setLength(header, length);
    if (capacity !== this.inline) this.tenancy?.adopt(start << this.type.shift);
  }

  private grow(header: number, length: number, must: boolean): boolean {
    return this.relocate(header, this.grownCapacity(header, length), must, length);
  }

  private grownCapacity(header: number, length: number): number {
    return Math.max(length, Math.min(2 * this.checkedCapacity(header), MAX_SMALL_INTEGER >> this.type.shift), 4);
  }

  /** Not through `reallocate`, which has no `try` form: `push` and `tryPush` must run out at the same point. */
  private relocate(header: number, capacity: number, must: boolean, wanted = capacity): boolean {
    if (!this.spills) {
      if (must) throw outOfCapacity(this.name, `${wanted} elements`, `${this.inline} elements`, 'capacity');
      return false;
    }
    if (this.tenancy?.isHeld === false) throw tenantGone(this.name, this.tenancy);
    const bytes = capacity * this.type.bytes;
    const block = must ? this.allocator.allocate(bytes) : this.allocator.tryAllocate(bytes);
    if (block === 0) return false;
    this.tenancy?.hold(block);
    const length = this.length(header);
    const start = this.checkedStart(header);
    const oldBlock = this.words[header] < 0 ? start << this.type.shift : 0;
    this.move(block >> this.type.shift, start, length);
    this.setBlock(header, length, capacity, block >> this.type.shift);
    if (oldBlock === 0) this.spillCount++;
    else this.free(oldBlock);
    return true;
  }
}
