// The operations on text in a heap, shared by containers and fields.
import { alignUp, describeValue, MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import { bound, overwritten } from '../base/checks.js';
import { Decimal, MAX_DECIMALS } from './decimal.js';
import { compareWithText, decode, encode, sizeOfText } from './utf8.js';

/** What text can be set from, compared with or searched for. */
export type TextSource = string | EncodedText;

/** Text in a heap, as UTF-8: a `FixedString` or a `SmallString`. Places in it count bytes, not characters. */
export abstract class EncodedText {
  abstract readonly view: Uint8Array;
  abstract readonly offset: number;
  abstract readonly byteLength: number;
  /** @internal */
  abstract readonly core: StringCore;
  /** @internal A `UsageError` once the text has been disposed. */
  abstract readonly header: number;

  /** The first byte, at or after `fromByte`, at which `text` starts, or -1. At worst O(bytes × bytes of `text`). */
  indexOf(text: TextSource, fromByte = 0): number {
    return bound(this?.core).indexOf(this.header, text, fromByte);
  }

  /** As `indexOf`, but the last such byte at or before `fromByte`, which is the end by default. */
  lastIndexOf(text: TextSource, fromByte = this?.byteLength): number {
    return bound(this?.core).lastIndexOf(this.header, text, fromByte);
  }

  includes(text: TextSource): boolean {
    return bound(this?.core).indexOf(this.header, text, 0) >= 0;
  }

  startsWith(text: TextSource): boolean {
    return bound(this?.core).startsWith(this.header, text);
  }

  endsWith(text: TextSource): boolean {
    return bound(this?.core).endsWith(this.header, text);
  }
}

/** Checks a string's capacity, and returns the size of its length and bytes together. */
export function stringBytes(owner: string, capacityBytes: number): number {
  return 4 + alignUp(requireInteger(owner, 'bytes', capacityBytes, 0, MAX_SMALL_INTEGER - 16), 4);
}

/**
 * The logic of all strings of one capacity. A string is only bytes in the heap: its length in bytes, then UTF-8.
 * `header` is the index of the length in `heap.i32`. Calls that may run out throw if `must` is set, or return false.
 */
export class StringCore {
  readonly decimal = new Decimal();

  constructor(
    readonly name: string,
    readonly heap: Heap,
    readonly capacityBytes: number,
  ) {}

  byteLength(header: number): number {
    const length = this.heap.i32[header];
    if (length >= 0 && length <= this.capacityBytes) return length;
    throw overwritten(this.name, this.heap);
  }

  start(header: number): number {
    return header * 4 + 4;
  }

  clear(header: number): void {
    this.heap.i32[header] = 0;
  }

  /** Keeps the first `keptBytes` and puts `text`, which may be this string, after them. */
  write(header: number, keptBytes: number, text: TextSource, must: boolean): boolean {
    const size = this.sizeOf(text);
    if (!this.resize(header, keptBytes + size, must)) return false;
    // Only now is it known where the bytes lie: making room may have moved them.
    const bytes = this.heap.u8;
    const at = this.start(header) + keptBytes;
    if (typeof text === 'string') {
      encode(text, bytes, at);
      return true;
    }
    const { view, offset } = text;
    for (let index = 0; index < size; index++) bytes[at + index] = view[offset + index];
    return true;
  }

  /** Appends the number staged in `decimal`. */
  appendNumber(header: number, decimals: number | undefined, must: boolean): boolean {
    const { decimal } = this;
    const keptBytes = this.byteLength(header);
    if (!decimal.split(requireInteger(this.name, 'decimals', decimals ?? 0, 0, MAX_DECIMALS))) {
      return this.write(header, keptBytes, decimal.staged.toFixed(decimals), must);
    }
    if (!this.resize(header, keptBytes + decimal.size, must)) return false;
    decimal.write(this.heap.u8, this.start(header) + keptBytes);
    return true;
  }

  compare(header: number, text: TextSource): number {
    this.heap.requireAttached();
    return this.compareRun(this.start(header), this.byteLength(header), text);
  }

  /** The first byte, at or after `fromByte`, at which `text` starts, or -1. */
  indexOf(header: number, text: TextSource, fromByte: number): number {
    const size = this.sizeOf(text);
    const start = this.start(header);
    const length = this.byteLength(header);
    for (let index = this.limit(fromByte, length); index + size <= length; index++) {
      if (this.compareRun(start + index, size, text) === 0) return index;
    }
    return -1;
  }

  /** The last byte, at or before `fromByte`, at which `text` starts, or -1. */
  lastIndexOf(header: number, text: TextSource, fromByte: number): number {
    const size = this.sizeOf(text);
    const start = this.start(header);
    for (let index = this.limit(fromByte, this.byteLength(header) - size); index >= 0; index--) {
      if (this.compareRun(start + index, size, text) === 0) return index;
    }
    return -1;
  }

  startsWith(header: number, text: TextSource): boolean {
    return this.lastIndexOf(header, text, 0) === 0;
  }

  endsWith(header: number, text: TextSource): boolean {
    const size = this.sizeOf(text);
    const index = this.byteLength(header) - size;
    return index >= 0 && this.compareRun(this.start(header) + index, size, text) === 0;
  }

  /** 32-bit FNV-1a, folded to 30 bits. */
  hash(header: number): number {
    const bytes = this.heap.u8;
    const end = this.start(header) + this.byteLength(header);
    let hash = 0x811c9dc5 | 0;
    for (let at = this.start(header); at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    return (hash ^ (hash >>> 30)) & 0x3fffffff;
  }

  read(header: number): string {
    this.heap.requireAttached();
    return decode(this.heap.u8, this.start(header), this.start(header) + this.byteLength(header));
  }

  /** Makes room, if there is any, and sets the length. The bytes that it adds are not written. */
  protected resize(header: number, byteLength: number, must: boolean): boolean {
    this.heap.requireAttached();
    if (byteLength > this.capacityBytes) {
      if (must) throw outOfCapacity(this.name, `${byteLength} bytes of UTF-8`, `${this.capacityBytes} bytes`, 'bytes');
      return false;
    }
    this.heap.i32[header] = byteLength;
    return true;
  }

  private sizeOf(text: TextSource): number {
    this.heap.requireAttached();
    return typeof text === 'string' ? sizeOfText(text) : this.requireEncoded(text).byteLength;
  }

  private limit(fromByte: number, highest: number): number {
    return Math.min(requireInteger(this.name, 'fromByte', fromByte, 0), highest);
  }

  private compareRun(start: number, length: number, text: TextSource): number {
    const bytes = this.heap.u8;
    if (typeof text === 'string') return compareWithText(bytes, start, start + length, text);
    const { view, offset, byteLength } = this.requireEncoded(text);
    for (let index = 0; index < length && index < byteLength; index++) {
      if (bytes[start + index] !== view[offset + index]) return bytes[start + index] < view[offset + index] ? -1 : 1;
    }
    return Math.sign(length - byteLength);
  }

  private requireEncoded(text: EncodedText): EncodedText {
    if (text instanceof EncodedText) return text;
    throw new UsageError(
      `${this.name}: the text must be a string or a FixedString or SmallString, not ${describeValue(text)}.`,
    );
  }
}
