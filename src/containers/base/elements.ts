// Reading and writing numbers of any element type through one piece of code.
import { describeValue } from '../../heap/arguments.js';
import { isElementType, type ElementArrays, type ElementName, type ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import type { Stage } from './staging.js';

export type ElementArray = ElementArrays[ElementName];

/** Up to here a loop beats the fixed cost of a built-in. */
const SHORT_RUN = 8;

/** A heap seen as elements of one type. Every `at` is an index into `view`; values come and go through `staged`. */
export class Elements implements Stage {
  staged = 0.5;
  readonly view: ElementArray;
  /** The same array again. One line of code stays fast for four kinds of typed array, so each half has its own lines. */
  readonly narrowView: ElementArray;
  readonly isWide: boolean;

  constructor(
    readonly heap: Heap,
    readonly type: ElementType,
  ) {
    this.view = heap[type.name];
    this.narrowView = this.view;
    this.isWide = type.bytes >= 4;
  }

  load(at: number): void {
    this.staged = this.isWide ? this.view[at] : this.narrowView[at];
  }

  store(at: number): void {
    if (this.isWide) this.view[at] = this.staged;
    else this.narrowView[at] = this.staged;
  }

  storeRun(at: number, count: number): void {
    for (let index = 0; index < count; index++) this.store(at + index);
  }

  /** Copies a run, which may overlap its destination. Keeps `staged`. */
  move(to: number, from: number, count: number): void {
    const { shift } = this.type;
    if (count > SHORT_RUN) this.heap.u8.copyWithin(to << shift, from << shift, (from + count) << shift);
    else if (to < from) for (let index = 0; index < count; index++) this.copy(to + index, from + index);
    else for (let index = count - 1; index >= 0; index--) this.copy(to + index, from + index);
  }

  copy(to: number, from: number): void {
    if (this.isWide) this.view[to] = this.view[from];
    else this.narrowView[to] = this.narrowView[from];
  }

  /** Exchanges an element with one that `other` sees. Both must have the same type. */
  exchange(at: number, other: Elements, otherAt: number): void {
    this.load(at);
    const value = this.staged;
    other.load(otherAt);
    this.staged = other.staged;
    this.store(at);
    other.staged = value;
    other.store(otherAt);
  }

  /** How far into a run `staged` first occurs, or -1. */
  find(at: number, count: number): number {
    const wanted = this.type.name === 'f32' ? Math.fround(this.staged) : this.staged;
    for (let index = 0; index < count; index++) {
      this.load(at + index);
      if (this.staged === wanted) return index;
    }
    return -1;
  }

  /** Closes up a run over the elements that `find` would find, and returns how many are left. */
  without(at: number, count: number): number {
    const wanted = this.type.name === 'f32' ? Math.fround(this.staged) : this.staged;
    let keptCount = 0;
    for (let index = 0; index < count; index++) {
      this.load(at + index);
      if (this.staged !== wanted) this.copy(at + keptCount++, at + index);
    }
    return keptCount;
  }
}

export function requireElementType(owner: string, type: ElementType): void {
  if (isElementType(type)) return;
  throw new UsageError(`${owner}: ${describeValue(type)} is not an element type of stillheap, such as f32.`);
}
