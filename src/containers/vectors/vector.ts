// The calls that every vector has.
import { disposeSymbol } from '../../heap/disposable.js';
import type { ElementArrays, ElementName } from '../../heap/element-types.js';
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { Tenancy, tenantGone } from '../../heap/tenant.js';
import { sortRun, type Compare } from './sort.js';
import { methodGiving, methodTaking, methodTakingAt } from '../base/staging.js';
import type { VectorCore } from './vector-core.js';
import { copyArray, copyVector, swapVectors, toArray } from './vector-transfer.js';

/** What a vector can be filled from. Values are converted to the vector's type. */
export type VectorSource = Vector | ArrayLike<number>;

/**
 * A list of numbers in a heap. Values are converted as a typed array converts them. An index out of range is a
 * `UsageError`; running out is a `CapacityError`, or `false` from a `try` call. A failed call changes nothing.
 */
export abstract class Vector<Name extends ElementName = ElementName> {
  /** @internal */
  staged = 0.5;
  /** @internal */
  core: VectorCore;
  /** @internal 0 once the vector is gone. */
  header: number;
  private readonly words: Int32Array;
  private readonly tenancy: Tenancy | undefined;

  /** @internal */
  constructor(core: VectorCore, header: number) {
    this.core = core;
    this.header = header;
    this.words = core.heap.i32;
    this.tenancy = header === 0 ? undefined : new Tenancy(this, core.allocator, header * 4);
  }

  /** The element at `index`. O(1). */
  declare get: (index: number) => number;
  /** Replaces the element at `index`. O(1). */
  declare set: (index: number, value: number) => void;
  /** Adds an element at the end. Amortised O(1). */
  declare push: (value: number) => void;
  /** As `push`, but returns false when there is no room. */
  declare tryPush: (value: number) => boolean;
  /** As `push`, for a loop that has made room. Past `capacity` it corrupts the heap. */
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
    const methods = this.prototype;
    methods.get = methodGiving(function (this: Vector, index) {
      const { core } = this;
      core.load(core.locate(this.live(), index));
      this.staged = core.staged;
    });
    methods.set = methodTakingAt(function (this: Vector, index) {
      const core = this.stagedCore();
      core.store(core.locate(this.live(), index));
    });
    methods.push = methodTaking(function (this: Vector) {
      this.stagedCore().push(this.live(), true);
    });
    methods.tryPush = methodTaking(function (this: Vector) {
      return this.stagedCore().push(this.live(), false);
    });
    methods.pushUnchecked = methodTaking(function (this: Vector) {
      this.stagedCore().pushUnchecked(this.live(), this.length);
    });
    methods.pop = methodGiving(function (this: Vector) {
      this.core.pop(this.live());
      this.staged = this.core.staged;
    });
    methods.insert = methodTakingAt(function (this: Vector, index) {
      this.stagedCore().insert(this.live(), index, true);
    });
    methods.tryInsert = methodTakingAt(function (this: Vector, index) {
      return this.stagedCore().insert(this.live(), index, false);
    });
    methods.removeAt = methodGiving(function (this: Vector, index) {
      this.core.removeAt(this.live(), index);
      this.staged = this.core.staged;
    });
    methods.swapRemove = methodGiving(function (this: Vector, index) {
      this.core.swapRemove(this.live(), index);
      this.staged = this.core.staged;
    });
    methods.remove = methodTaking(function (this: Vector) {
      return this.stagedCore().remove(this.live());
    });
    methods.removeAll = methodTaking(function (this: Vector) {
      return this.stagedCore().removeAll(this.live());
    });
    methods.fill = methodTaking(function (this: Vector) {
      this.stagedCore().storeRun(this.offset, this.length);
    });
    methods.indexOf = methodTaking(function (this: Vector) {
      return this.stagedCore().find(this.offset, this.length);
    });
    methods.includes = methodTaking(function (this: Vector) {
      return this.stagedCore().find(this.offset, this.length) >= 0;
    });
  }

  get length(): number {
    // Written out to be small enough that V8 always inlines it, as getters come last for its budget.
    return this.words[this.header || this.live()];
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
    this.core.setLength(this.live(), 0);
  }

  /** Removes the elements from `start` up to, but not including, `end`, keeping the order. O(elements after them). */
  removeRange(start: number, end: number): void {
    this.core.removeRange(this.live(), start, end);
  }

  /** Drops elements from the end, or adds zeros. O(elements added). */
  resize(length: number): void {
    this.core.resize(this.live(), length, true);
  }

  /** As `resize`, but returns false when there is no room. */
  tryResize(length: number): boolean {
    return this.core.resize(this.live(), length, false);
  }

  /** Adds `count` uninitialised elements, and returns the index in `view` of the first. Amortised O(1). */
  extend(count: number): number {
    return this.core.extend(this.live(), count);
  }

  /** Adds the elements of `source`, which may be this vector, at the end. O(elements added). */
  append(source: VectorSource): void {
    copySource(this.core, this.live(), this.length, source, true);
  }

  /** As `append`, but returns false when there is no room. */
  tryAppend(source: VectorSource): boolean {
    return copySource(this.core, this.live(), this.length, source, false);
  }

  /** Replaces the elements with those of `source`. O(elements copied). */
  copyFrom(source: VectorSource): void {
    copySource(this.core, this.live(), 0, source, true);
  }

  /** Exchanges contents. With one allocator and inline capacity it is O(inline) and cannot run out; otherwise O(n). */
  swap(other: Vector<Name>): void {
    if (!(other instanceof Vector)) {
      throw new UsageError(`${this.core.name}: swap needs a vector, not ${describeValue(other)}.`);
    }
    swapVectors(this.core, this.live(), other.core, other.live());
  }

  /** Sorts in place: ascending with NaN last, or by `compare`, which must not change the vector. O(n log n); not stable. */
  sort(compare?: Compare): void {
    sortRun(this.core, this.offset, this.length, compare);
  }

  /** A copy of the elements. Allocates. */
  toArray(): number[] {
    return toArray(this.core, this.live());
  }

  /** For `for...of` and spreading. Allocates: in a frame, loop by index. */
  *[Symbol.iterator](): IterableIterator<number> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  /** Frees the vector's memory. Any later call but `dispose` is a `UsageError`. */
  dispose(): void {
    const { core, header } = this;
    if (header === 0 || this.tenancy?.isHeld === false) return;
    core.release(header);
    this.tenancy?.end();
    this.header = 0;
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
  }

  /** @internal */
  explainGone(): UsageError {
    return tenantGone(this.core.name, this.tenancy);
  }

  /** @internal The core, with the staged value handed on to it. */
  stagedCore(): VectorCore {
    this.core.staged = this.staged;
    return this.core;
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
