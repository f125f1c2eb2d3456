// Text that is inline when short and spills when long.
import type { Allocator } from '../../allocators/allocator.js';
import { readName } from '../../heap/arguments.js';
import { disposeSymbol } from '../../heap/disposable.js';
import { Block } from '../base/block.js';
import { bound, type ContainerOptions } from '../base/checks.js';
import { takingFirst } from '../base/staging.js';
import { SEALED_BYTES } from '../vectors/vector-header.js';
import { EncodedText, type TextSource } from './string-core.js';
import { smallStringBytes, SmallStringCore } from './small-string-core.js';

/**
 * UTF-8 text that takes one block for `inlineBytes`, and past that spills to a second, which doubles as it fills. It has
 * the calls of a `FixedString`, at the same costs. If the allocator is full, the text stays as it was: a `CapacityError`,
 * or `false` from a `try` call.
 */
export class SmallString extends EncodedText {
  /** The heap's bytes, for reading: byte `i` is `view[offset + i]`. */
  readonly view: Uint8Array;
  readonly appendNumber: (value: number, decimals?: number) => void;
  readonly tryAppendNumber: (value: number, decimals?: number) => boolean;
  /** @internal */
  readonly core: SmallStringCore;
  private readonly block: Block;

  constructor(allocator: Allocator, inlineBytes: number, options: ContainerOptions = {}) {
    super();
    const name = readName('SmallString', options);
    const bytes = Math.max(SEALED_BYTES, smallStringBytes(name, inlineBytes));
    this.block = new Block(name, allocator, bytes);
    const core = (this.core = new SmallStringCore(name, allocator, inlineBytes, bytes));
    this.view = allocator.heap.u8;
    this.appendNumber = takingFirst(core.decimal, (decimals) => void core.appendNumber(this.header, decimals, true));
    this.tryAppendNumber = takingFirst(core.decimal, (decimals) => core.appendNumber(this.header, decimals, false));
    core.vectors.initialize(this.header);
    core.vectors.tenancy = this.block.tenancy;
    this.block.contents = core.vectors;
  }

  /** @internal */
  get header(): number {
    return this.block.header;
  }

  get byteLength(): number {
    return this.core.byteLength(this.header);
  }

  /** How many bytes fit without growing. */
  get capacityBytes(): number {
    return this.core.vectors.capacity(this.header);
  }

  /** Where the bytes start in `view`. Growing and `shrinkToFit` invalidate it. */
  get offset(): number {
    return this.core.start(this.header);
  }

  /** Whether the bytes are in the inline part, with no block of their own. */
  get isInline(): boolean {
    return this.core.vectors.isInline(this.header);
  }

  /** Replaces the text. A shorter one keeps the capacity. */
  set(text: TextSource): void {
    bound(this?.core).write(this.header, 0, text, true);
  }

  trySet(text: TextSource): boolean {
    return bound(this?.core).write(this.header, 0, text, false);
  }

  append(text: TextSource): void {
    bound(this?.core).write(this.header, this.byteLength, text, true);
  }

  tryAppend(text: TextSource): boolean {
    return bound(this?.core).write(this.header, this.byteLength, text, false);
  }

  /** Empties the text and keeps the capacity. */
  clear(): void {
    bound(this?.core).clear(this.header);
  }

  /** Grows the capacity to exactly `bytes`, if it is less. */
  reserve(bytes: number): void {
    bound(this?.core).reserve(this.header, bytes, true);
  }

  tryReserve(bytes: number): boolean {
    return bound(this?.core).reserve(this.header, bytes, false);
  }

  /** Goes back inline if the text fits there, or else to an exact block if there is room for one. */
  shrinkToFit(): void {
    bound(this?.core).vectors.shrinkToFit(this.header);
  }

  equals(text: TextSource): boolean {
    return bound(this?.core).compare(this.header, text) === 0;
  }

  compare(text: TextSource): number {
    return bound(this?.core).compare(this.header, text);
  }

  /** The hash that a `FixedString` with the same text has. */
  hash(): number {
    return bound(this?.core).hash(this.header);
  }

  /** The text as a JavaScript string. Allocates. */
  override toString(): string {
    return bound(this?.core).read(this.header);
  }

  /** Frees both blocks. Any later call but `dispose` is a `UsageError`. */
  dispose(): void {
    bound(this?.block).free();
  }

  [disposeSymbol](): void {
    this.dispose();
  }
}
