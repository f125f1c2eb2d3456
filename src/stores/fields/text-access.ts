// What a game calls on a field that holds text.
import { bound } from '../../containers/base/checks.js';
import { Pair, takingWithinPair } from '../../containers/base/staging.js';
import type { FixedString } from '../../containers/text/fixed-string.js';
import type { SmallStringCore } from '../../containers/text/small-string-core.js';
import type { StringCore, TextSource } from '../../containers/text/string-core.js';
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import type { FieldSite } from './field.js';

/**
 * A text for each entity: the calls of a `FixedString`, with the entity first, at the same costs and with the same
 * errors. An entity that lacks the component is a `UsageError`.
 */
export class StringField {
  /** The most that a text can hold. For a `smallString`, which only the memory limits, it is `Infinity`. */
  readonly capacityBytes: number;
  /** The heap's bytes, for reading: an entity's byte `i` is `view[offset(eid) + i]`. */
  readonly view: Uint8Array;
  readonly appendNumber: (eid: number, value: number, decimals?: number) => void;
  readonly tryAppendNumber: (eid: number, value: number, decimals?: number) => boolean;
  /** @internal */
  readonly core: StringCore;
  private readonly rows: FieldSite['rows'];
  private readonly firstHeader: number;
  private readonly rowWords: number;

  /** @internal */
  constructor(core: StringCore, rows: FieldSite['rows'], firstHeader: number, rowWords: number) {
    this.core = core;
    this.rows = rows;
    this.firstHeader = firstHeader;
    this.rowWords = rowWords;
    this.capacityBytes = core.capacityBytes;
    this.view = core.heap.u8;
    const append = Pair.of((eid, decimals?: number) => void core.appendNumber(this.headerOf(eid), decimals, true));
    const tryAppend = Pair.of((eid, decimals?: number) => core.appendNumber(this.headerOf(eid), decimals, false));
    this.appendNumber = takingWithinPair(core.decimal, append);
    this.tryAppendNumber = takingWithinPair(core.decimal, tryAppend);
  }

  /** The text as a JavaScript string. Allocates. */
  get(eid: number): string {
    return bound(this?.core).read(this.headerOf(eid));
  }

  // The first signature of each pair is the released one, which the record of the API keeps.
  set(eid: number, text: string | FixedString): void;
  set(eid: number, text: TextSource): void;
  set(eid: number, text: TextSource): void {
    bound(this?.core).write(this.headerOf(eid), 0, text, true);
  }

  trySet(eid: number, text: string | FixedString): boolean;
  trySet(eid: number, text: TextSource): boolean;
  trySet(eid: number, text: TextSource): boolean {
    return bound(this?.core).write(this.headerOf(eid), 0, text, false);
  }

  append(eid: number, text: string | FixedString): void;
  append(eid: number, text: TextSource): void;
  append(eid: number, text: TextSource): void {
    bound(this?.core).write(this.headerOf(eid), this.byteLength(eid), text, true);
  }

  tryAppend(eid: number, text: string | FixedString): boolean;
  tryAppend(eid: number, text: TextSource): boolean;
  tryAppend(eid: number, text: TextSource): boolean {
    return bound(this?.core).write(this.headerOf(eid), this.byteLength(eid), text, false);
  }

  clear(eid: number): void {
    bound(this?.core).clear(this.headerOf(eid));
  }

  byteLength(eid: number): number {
    return bound(this?.core).byteLength(this.headerOf(eid));
  }

  /** Where the entity's bytes start in `view`. */
  offset(eid: number): number {
    return bound(this?.core).start(this.headerOf(eid));
  }

  equals(eid: number, text: string | FixedString): boolean;
  equals(eid: number, text: TextSource): boolean;
  equals(eid: number, text: TextSource): boolean {
    return bound(this?.core).compare(this.headerOf(eid), text) === 0;
  }

  compare(eid: number, text: string | FixedString): number;
  compare(eid: number, text: TextSource): number;
  compare(eid: number, text: TextSource): number {
    return bound(this?.core).compare(this.headerOf(eid), text);
  }

  hash(eid: number): number {
    return bound(this?.core).hash(this.headerOf(eid));
  }

  indexOf(eid: number, text: TextSource, fromByte = 0): number {
    return bound(this?.core).indexOf(this.headerOf(eid), text, fromByte);
  }

  lastIndexOf(eid: number, text: TextSource, fromByte = MAX_SMALL_INTEGER): number {
    return bound(this?.core).lastIndexOf(this.headerOf(eid), text, fromByte);
  }

  includes(eid: number, text: TextSource): boolean {
    return bound(this?.core).indexOf(this.headerOf(eid), text, 0) >= 0;
  }

  startsWith(eid: number, text: TextSource): boolean {
    return bound(this?.core).startsWith(this.headerOf(eid), text);
  }

  endsWith(eid: number, text: TextSource): boolean {
    return bound(this?.core).endsWith(this.headerOf(eid), text);
  }

  /** @internal */
  headerOf(eid: number): number {
    return this.firstHeader + this.rows.rowOf(eid) * this.rowWords;
  }
}

/** A text for each entity that spills when long, as a `SmallString` does. Growing and a restore invalidate `offset`. */
export class SmallStringField extends StringField {
  /** @internal */
  declare readonly core: SmallStringCore;

  isInline(eid: number): boolean {
    return bound(this?.core).vectors.isInline(this.headerOf(eid));
  }

  reserve(eid: number, bytes: number): void {
    bound(this?.core).reserve(this.headerOf(eid), bytes, true);
  }

  tryReserve(eid: number, bytes: number): boolean {
    return bound(this?.core).reserve(this.headerOf(eid), bytes, false);
  }

  shrinkToFit(eid: number): void {
    bound(this?.core).vectors.shrinkToFit(this.headerOf(eid));
  }
}
