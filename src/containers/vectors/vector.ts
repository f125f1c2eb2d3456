// The calls that every vector has.
import { disposeSymbol } from '../../heap/disposable.js';
import type { ElementArrays, ElementName } from '../../heap/element-types.js';
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { Tenancy, tenantGone } from '../../heap/tenant.js';
import { bound } from '../base/checks.js';
import type { ElementArray } from '../base/elements.js';
import { elementCalls, lengthOf } from './element-calls.js';
import { sortVector, type Compare } from './sort.js';
import type { VectorCore } from './vector-core.js';
import { copyArray, copyVector, swapVectors, toArray } from './vector-transfer.js';

/** What a vector can be filled from. Values are converted to the vector's type. */
export type VectorSource = Vector | ArrayLike<number>;

/**
 * A list of numbers in a heap. Values are converted as a typed array converts them. An index out of range is a
 * `UsageError`; running out is a `CapacityError`, or `false` from a `try` call. A failed call changes nothing.
 */
export abstract class Vector<Name extends ElementName = ElementName> {
  /** @internal This and the rest are a `VectorState`. */
  header: number;
  /** @internal */
  inlineRoom: number;
  /** @internal */
  inlineStart: number;
  /** @internal */
  room = -1;
  /** @internal */
  readonly words: Int32Array;
  /** @internal */
  elements: ElementArray;
  /** @internal */
  isWide: boolean;
  /** @internal */
  core: VectorCore;
  /** @internal */
  start = 0;

  /** @internal With an `address` of 0, the vector has no memory yet. Otherwise it has `core` to itself. */
  constructor(core: VectorCore, address: number) {
    this.header = address >> 2;
    this.inlineRoom = address === 0 ? -1 : core.inline;
    this.inlineStart = core.inlineStart(this.header);
    this.words = core.words;
    this.elements = core.view;
    this.isWide = core.isWide;
    this.core = core;
    if (address === 0) return;
    core.initialize(this.header);
    core.tenancy = new Tenancy(this, core.allocator, address);
  }

  /** The element at `index`. O(1). */
  declare get: (index: number) => number;
  /** Replaces the element at `index`. O(1). */
  declare set: (index: number, value: number) => void;
  /** Adds an element at the end. Amortised O(1). */
  declare push: (value: number) => void;
  /** As `push`, but returns false when there is no room. */
  declare tryPush: (value: number) => boolean;
  /** The same as `push`, whose check costs no more. */
  declare pushUnchecked: (value: number) => void;
  /** Removes and returns the last element. O(1). An empty vector is a `UsageError`. */
  declare pop: () => number;
  /** Adds an element before `index`, which may equal `length`. O(n). */
  declare insert: (index: number, value: number) => void;
  /** As `insert`, but returns false when there is no room. */
  declare tryInsert: (index: number, value: number) => boolean;
  /** Removes and returns an element, keeping the order. O(n). */
  declare removeAt: (index: number) => number;
  /** Removes and returns an element, and moves the last into its place. O(1). */
  declare swapRemove: (index: number) => number;
  /** Removes the element that `indexOf` finds, keeping the order. False if there is none. O(n). */
  declare remove: (value: number) => boolean;
  /** Removes every element that equals `value`, keeping the order, and returns how many there were. O(n). */
  declare removeAll: (value: number) => number;
  /** Sets every element. O(n). */
  declare fill: (value: number) => void;
  /** The first index of `value`, or -1. O(n). An `f32` vector rounds `value` first; NaN is never found. */
  declare indexOf: (value: number) => number;
  /** Whether `indexOf` finds `value`. */
  declare includes: (value: number) => boolean;

  static {
    Object.assign(this.prototype, elementCalls, { pushUnchecked: elementCalls.push });
  }

  get length(): number {
    const word = this.words[this.header];
    return word >= 0 && word <= this.inlineRoom ? word : lengthOf(this, word);
  }

  /** How many elements fit without growing. */
  get capacity(): number {
    return this.core.capacity(this.live());
  }

  /** The heap's typed array, for hot loops: element `i` is `view[offset + i]`. It never changes. */
  get view(): ElementArrays[Name] {
    return this.core.view as ElementArrays[Name];
  }

  /** Where the elements start in `view`. Growing, `shrinkToFit` and `swap` invalidate it. */
  get offset(): number {
    return this.core.start(this.live());
  }

  /** Removes every element and keeps the capacity. O(1). */
  clear(): void {
    bound(this?.core).clear(this.live());
  }

  /** Removes the elements from `start` up to, but not including, `end`, keeping the order. O(elements after them). */
  removeRange(start: number, end: number): void {
    bound(this?.core).removeRange(this.live(), start, end);
  }

  /** Drops elements from the end, or adds zeros. O(elements added). */
  resize(length: number): void {
    bound(this?.core).resize(this.live(), length, true);
  }

  /** As `resize`, but returns false when there is no room. */
  tryResize(length: number): boolean {
    return bound(this?.core).resize(this.live(), length, false);
  }

  /** Adds `count` uninitialised elements, and returns the index in `view` of the first. Amortised O(1). */
  extend(count: number): number {
    return bound(this?.core).extend(this.live(), count);
  }

  /** Adds the elements of `source`, which may be this vector, at the end. O(elements added). */
  append(source: VectorSource): void {
    copySource(bound(this?.core), this.live(), this.length, source, true);
  }

  /** As `append`, but returns false when there is no room. */
  tryAppend(source: VectorSource): boolean {
    return copySource(bound(this?.core), this.live(), this.length, source, false);
  }

  /** Replaces the elements with those of `source`. O(elements copied). */
  copyFrom(source: VectorSource): void {
    copySource(bound(this?.core), this.live(), 0, source, true);
  }

  /** Exchanges contents. With one allocator and inline capacity it is O(inline) and cannot run out; otherwise O(n). */
  swap(other: Vector<Name>): void {
    const core = bound(this?.core);
    if (!(other instanceof Vector)) {
      throw new UsageError(`${core.name}: swap needs a vector, not ${describeValue(other)}.`);
    }
    swapVectors(core, this.live(), other.core, other.live());
  }

  /** Sorts in place: ascending with NaN last, or by `compare`, which must not resize the vector. O(n log n); not stable. */
  sort(compare?: Compare): void {
    sortVector(bound(this?.core), this, 0, compare);
  }

  /** A copy of the elements. Allocates. */
  toArray(): number[] {
    return toArray(bound(this?.core), this.live());
  }

  /** For `for...of` and spreading. Allocates: in a frame, loop by index. */
  *[Symbol.iterator](): IterableIterator<number> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  /** Frees the vector's memory. Any later call but `dispose` is a `UsageError`. */
  dispose(): void {
    const core = bound(this?.core);
    if (this.header === 0 || core.tenancy?.isHeld === false) return;
    core.release(this.header);
    core.tenancy?.end();
    this.setAddress(0);
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  /** @internal The header, if the vector is not gone. */
  live(): number {
    if (this.header === 0) throw this.explainGone();
    return this.header;
  }

  /** @internal */
  setAddress(address: number): void {
    this.header = address >> 2;
    this.inlineRoom = address === 0 ? -1 : this.core.inline;
    this.room = -1;
  }

  /** @internal */
  spilledBlock(): number {
    return this.core.blockOf(this.header);
  }

  /** @internal */
  explainGone(): UsageError {
    return tenantGone(this.core.name, this.core.tenancy);
  }

  /** @internal As a field's, for `sortVector`. */
  headerOf(): number {
    return this.live();
  }
}

/** @internal Keeps the first `kept` elements of a vector and puts those of `source` after them. */
export function copySource(
  core: VectorCore,
  header: number,
  kept: number,
  source: VectorSource,
  must: boolean,
): boolean {
  if (source instanceof Vector) return copyVector(core, header, kept, source.core, source.live(), must);
  return copyArray(core, header, kept, source, must);
}
