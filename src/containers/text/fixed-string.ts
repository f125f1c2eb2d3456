// Text of fixed capacity.
import type { Allocator } from '../../allocators/allocator.js';
import { readName } from '../../heap/arguments.js';
import { disposeSymbol } from '../../heap/disposable.js';
import { Block } from '../base/block.js';
import { bound, type ContainerOptions } from '../base/checks.js';
import { takingFirst } from '../base/staging.js';
import { EncodedText, stringBytes, StringCore, type TextSource } from './string-core.js';

/**
 * UTF-8 text with a capacity in bytes. Text that does not fit is refused whole: a `CapacityError`, or `false` from a
 * `try` call. Calls cost O(bytes), and only `toString` makes garbage.
 */
export class FixedString extends EncodedText {
  readonly capacityBytes: number;
  /** The heap's bytes, for reading: byte `i` is `view[offset + i]`. */
  readonly view: Uint8Array;
  /** Appends `value` as `toFixed(decimals)` spells it. `decimals` is from 0, the default, to 9. */
  readonly appendNumber: (value: number, decimals?: number) => void;
  /** As `appendNumber`, but returns false when it does not fit. */
  readonly tryAppendNumber: (value: number, decimals?: number) => boolean;
  /** @internal */
  readonly core: StringCore;
  private readonly block: Block;

  constructor(allocator: Allocator, bytes: number, options: ContainerOptions = {}) {
    super();
    const name = readName('FixedString', options);
    const block = new Block(name, allocator, stringBytes(name, bytes));
    const core = new StringCore(name, allocator.heap, bytes);
    this.block = block;
    this.core = core;
    this.capacityBytes = bytes;
    this.view = allocator.heap.u8;
    this.appendNumber = takingFirst(core.decimal, (decimals) => void core.appendNumber(block.header, decimals, true));
    this.tryAppendNumber = takingFirst(core.decimal, (decimals) => core.appendNumber(block.header, decimals, false));
    this.clear();
  }

  /** @internal */
  get header(): number {
    return this.block.header;
  }

  get byteLength(): number {
    return this.core.byteLength(this.header);
  }

  /** Where the bytes start in `view`. It never changes. */
  get offset(): number {
    return this.core.start(this.header);
  }

  // The first signature of each pair is the released one, which the record of the API keeps.
  set(text: string | FixedString): void;
  set(text: TextSource): void;
  set(text: TextSource): void {
    bound(this?.core).write(this.header, 0, text, true);
  }

  trySet(text: string | FixedString): boolean;
  trySet(text: TextSource): boolean;
  trySet(text: TextSource): boolean {
    return bound(this?.core).write(this.header, 0, text, false);
  }

  append(text: string | FixedString): void;
  append(text: TextSource): void;
  append(text: TextSource): void {
    bound(this?.core).write(this.header, this.byteLength, text, true);
  }

  tryAppend(text: string | FixedString): boolean;
  tryAppend(text: TextSource): boolean;
  tryAppend(text: TextSource): boolean {
    return bound(this?.core).write(this.header, this.byteLength, text, false);
  }

  clear(): void {
    bound(this?.core).clear(this.header);
  }

  equals(text: string | FixedString): boolean;
  equals(text: TextSource): boolean;
  equals(text: TextSource): boolean {
    return bound(this?.core).compare(this.header, text) === 0;
  }

  /** -1, 0 or 1, as this sorts before, with or after `text`, by code point. */
  compare(text: string | FixedString): number;
  compare(text: TextSource): number;
  compare(text: TextSource): number {
    return bound(this?.core).compare(this.header, text);
  }

  /** A 30-bit hash of the text alone, fit to be an `IntMap` key. */
  hash(): number {
    return bound(this?.core).hash(this.header);
  }

  /** The text as a JavaScript string. Allocates. */
  override toString(): string {
    return bound(this?.core).read(this.header);
  }

  /** Frees the string's memory. Any later call but `dispose` is a `UsageError`. */
  dispose(): void {
    bound(this?.block).free();
  }

  [disposeSymbol](): void {
    this.dispose();
  }
}
