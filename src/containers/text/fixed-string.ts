// Text of fixed capacity.
import type { Allocator } from '../../allocators/allocator.js';
import { readName } from '../../heap/arguments.js';
import { disposeSymbol } from '../../heap/disposable.js';
import { Block } from '../base/block.js';
import type { ContainerOptions } from '../base/checks.js';
import { takingFirst } from '../base/staging.js';
import { EncodedText, stringBytes, StringCore } from './string-core.js';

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
  private readonly block: Block;
  private readonly core: StringCore;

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

  get byteLength(): number {
    return this.core.byteLength(this.block.header);
  }

  /** Where the bytes start in `view`. It never changes. */
  get offset(): number {
    return this.core.start(this.block.header);
  }

  set(text: string | FixedString): void {
    this.core.write(this.block.header, 0, text, true);
  }

  trySet(text: string | FixedString): boolean {
    return this.core.write(this.block.header, 0, text, false);
  }

  append(text: string | FixedString): void {
    this.core.write(this.block.header, this.byteLength, text, true);
  }

  tryAppend(text: string | FixedString): boolean {
    return this.core.write(this.block.header, this.byteLength, text, false);
  }

  clear(): void {
    this.core.clear(this.block.header);
  }

  equals(text: string | FixedString): boolean {
    return this.compare(text) === 0;
  }

  /** -1, 0 or 1, as this sorts before, with or after `text`, by code point. */
  compare(text: string | FixedString): number {
    return this.core.compare(this.block.header, text);
  }

  /** A 30-bit hash of the text alone, fit to be an `IntMap` key. */
  hash(): number {
    return this.core.hash(this.block.header);
  }

  /** The text as a JavaScript string. Allocates. */
  override toString(): string {
    return this.core.read(this.block.header);
  }

  /** Frees the string's memory. Any later call but `dispose` is a `UsageError`. */
  dispose(): void {
    this.block.free();
  }

  [disposeSymbol](): void {
    this.dispose();
  }
}
