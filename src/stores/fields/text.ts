// The kind of field that holds text.
import type { FixedString } from '../../containers/text/fixed-string.js';
import { Pair, takingWithinPair } from '../../containers/base/staging.js';
import { stringBytes, StringCore } from '../../containers/text/string-core.js';
import type { Checksum } from '../checksum.js';
import type { Field, FieldSite, FieldType } from './field.js';

/**
 * A text for each entity: the calls of a `FixedString`, with the entity first, at the same costs and with the same
 * errors. An entity that lacks the component is a `UsageError`.
 */
export class StringField {
  readonly capacityBytes: number;
  /** The heap's bytes, for reading: an entity's byte `i` is `view[offset(eid) + i]`. */
  readonly view: Uint8Array;
  readonly appendNumber: (eid: number, value: number, decimals?: number) => void;
  readonly tryAppendNumber: (eid: number, value: number, decimals?: number) => boolean;
  private readonly core: StringCore;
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
    return this.core.read(this.headerOf(eid));
  }

  set(eid: number, text: string | FixedString): void {
    this.core.write(this.headerOf(eid), 0, text, true);
  }

  trySet(eid: number, text: string | FixedString): boolean {
    return this.core.write(this.headerOf(eid), 0, text, false);
  }

  append(eid: number, text: string | FixedString): void {
    this.core.write(this.headerOf(eid), this.byteLength(eid), text, true);
  }

  tryAppend(eid: number, text: string | FixedString): boolean {
    return this.core.write(this.headerOf(eid), this.byteLength(eid), text, false);
  }

  clear(eid: number): void {
    this.core.clear(this.headerOf(eid));
  }

  byteLength(eid: number): number {
    return this.core.byteLength(this.headerOf(eid));
  }

  /** Where the entity's bytes start in `view`. */
  offset(eid: number): number {
    return this.core.start(this.headerOf(eid));
  }

  equals(eid: number, text: string | FixedString): boolean {
    return this.compare(eid, text) === 0;
  }

  compare(eid: number, text: string | FixedString): number {
    return this.core.compare(this.headerOf(eid), text);
  }

  hash(eid: number): number {
    return this.core.hash(this.headerOf(eid));
  }

  private headerOf(eid: number): number {
    return this.firstHeader + this.rows.rowOf(eid) * this.rowWords;
  }
}

/** A column of strings, each a length and its bytes. */
class StringRows implements Field<StringField> {
  readonly access: StringField;
  private readonly core: StringCore;
  private readonly firstHeader: number;
  private readonly rowWords: number;

  constructor(site: FieldSite, bytes: number) {
    const rowBytes = stringBytes(site.name, bytes);
    this.core = new StringCore(site.name, site.heap, bytes);
    this.firstHeader = site.reserveColumn(rowBytes) >> 2;
    this.rowWords = rowBytes >> 2;
    this.access = new StringField(this.core, site.rows, this.firstHeader, this.rowWords);
  }

  initialize(row: number): void {
    this.core.clear(this.firstHeader + row * this.rowWords);
  }

  /** A string owns nothing outside its row. */
  release(): void {}

  hash(row: number, checksum: Checksum): void {
    const { core } = this;
    const header = this.firstHeader + row * this.rowWords;
    checksum.add(core.byteLength(header));
    checksum.addBytes(core.heap.u8, core.start(header), core.start(header) + core.byteLength(header));
  }
}

/** The field type of a text of at most `bytes` bytes of UTF-8. */
export function fixedString(bytes: number): FieldType<StringField> {
  stringBytes('fixedString', bytes);
  return { bind: (site: FieldSite) => new StringRows(site, bytes) };
}
