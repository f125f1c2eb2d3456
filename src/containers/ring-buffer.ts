// A queue of fixed capacity.
import type { Allocator } from '../allocators/allocator.js';
import { MAX_SMALL_INTEGER, readName, requireInteger } from '../heap/arguments.js';
import { disposeSymbol } from '../heap/disposable.js';
import type { ElementType } from '../heap/element-types.js';
import { outOfCapacity, UsageError } from '../heap/errors.js';
import { Block } from './base/block.js';
import { badIndex, bound, isIndex, overwritten, type ContainerOptions } from './base/checks.js';
import { Elements, requireElementType } from './base/elements.js';
import { giving, taking, takingAt } from './base/staging.js';

// | length | head | elements ... |
const HEAD = 1;
const HEADER_BYTES = 8;

/**
 * A queue of numbers with a fixed capacity, open at both ends. Every call is O(1) but for `toArray`. Adding to a full
 * one is a `CapacityError`, or `false` from a `try` call. Taking from an empty one is a `UsageError`.
 */
export class RingBuffer {
  readonly capacity: number;
  /** Adds at the back. */
  readonly push: (value: number) => void;
  readonly tryPush: (value: number) => boolean;
  /** Adds at the front. */
  readonly unshift: (value: number) => void;
  readonly tryUnshift: (value: number) => boolean;
  /** Removes and returns the back element. */
  readonly pop: () => number;
  /** Removes and returns the front element. */
  readonly shift: () => number;
  /** The element `index` places from the front. Out of range is a `UsageError`. */
  readonly get: (index: number) => number;
  readonly set: (index: number, value: number) => void;
  private readonly block: Block;
  private readonly elements: Elements;
  private readonly words: Int32Array;
  private readonly start: number;

  constructor(allocator: Allocator, type: ElementType, capacity: number, options: ContainerOptions = {}) {
    const name = readName('RingBuffer', options);
    requireElementType(name, type);
    this.capacity = requireInteger(name, 'capacity', capacity, 1, (MAX_SMALL_INTEGER - 16) >> type.shift);
    this.block = new Block(name, allocator, HEADER_BYTES + this.capacity * type.bytes);
    const elements = new Elements(allocator.heap, type);
    this.elements = elements;
    this.words = allocator.heap.i32;
    this.start = (this.block.header * 4 + HEADER_BYTES) >> type.shift;
    this.push = taking(elements, () => this.addBack() || this.refuse());
    this.tryPush = taking(elements, () => this.addBack());
    this.unshift = taking(elements, () => this.addFront() || this.refuse());
    this.tryUnshift = taking(elements, () => this.addFront());
    this.pop = giving(elements, () => elements.load(this.placeOf(this.shorten())));
    this.shift = giving(elements, () => this.takeFront());
    this.get = giving(elements, (index) => elements.load(this.locate(index)));
    this.set = takingAt(elements, (index) => elements.store(this.locate(index)));
    this.clear();
  }

  get length(): number {
    const length = this.words[this.block.header];
    return length >= 0 && length <= this.capacity ? length : this.refuseJunk();
  }

  clear(): void {
    const { header } = bound(this?.block);
    this.words[header] = 0;
    this.words[header + HEAD] = 0;
  }

  /** A copy of the elements, front first. Allocates. */
  toArray(): number[] {
    return [...bound(this?.block && this)];
  }

  /** Front first. Allocates: in a frame, loop by index. */
  *[Symbol.iterator](): IterableIterator<number> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  /** Frees the buffer's memory. Any later call but `dispose` is a `UsageError`. */
  dispose(): void {
    bound(this?.block).free();
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  /** Where, in the heap's view, the element `index` places from the front is or would go. */
  private placeOf(index: number): number {
    const head = this.words[this.block.header + HEAD];
    if (!(head >= 0 && head < this.capacity)) this.refuseJunk();
    const slot = head + index;
    return this.start + (slot < this.capacity ? slot : slot - this.capacity);
  }

  private locate(index: number): number {
    if (isIndex(index, this.length)) return this.placeOf(index);
    throw badIndex(this.block.name, index, this.length);
  }

  private addBack(): boolean {
    const { length } = this;
    if (length === this.capacity) return false;
    this.elements.store(this.placeOf(length));
    this.words[this.block.header] = length + 1;
    return true;
  }

  private addFront(): boolean {
    const { header } = this.block;
    if (this.length === this.capacity) return false;
    const at = this.placeOf(this.capacity - 1);
    this.words[header]++;
    this.words[header + HEAD] = at - this.start;
    this.elements.store(at);
    return true;
  }

  private takeFront(): void {
    this.shorten();
    const at = this.placeOf(0);
    const next = at + 1 - this.start;
    this.elements.load(at);
    this.words[this.block.header + HEAD] = next === this.capacity ? 0 : next;
  }

  /** Returns the new length. */
  private shorten(): number {
    if (this.length > 0) return --this.words[this.block.header];
    throw new UsageError(`${this.block.name} is empty.`);
  }

  private refuseJunk(): never {
    throw overwritten(this.block.name, this.elements.heap);
  }

  private refuse(): never {
    throw outOfCapacity(this.block.name, 'another element', `${this.capacity} elements`, 'capacity');
  }
}
