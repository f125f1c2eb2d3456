// The kinds of field that hold text.
import { smallStringBytes, SmallStringCore } from '../../containers/text/small-string-core.js';
import { stringBytes, StringCore } from '../../containers/text/string-core.js';
import { encode, sizeOfText } from '../../containers/text/utf8.js';
import { copyArray, copyVector } from '../../containers/vectors/vector-transfer.js';
import { describeValue } from '../../heap/arguments.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import type { Checksum } from '../checksum.js';
import { copyBytes } from './numeric.js';
import type { FieldBudgets } from './budgets.js';
import type { Field, FieldSite, FieldType } from './field.js';
import { SmallStringField, StringField } from './text-access.js';
import { usageOf } from './vector.js';

export type { SmallStringField, StringField };

/** A column of strings, each a length and its bytes. */
class StringRows<Access extends StringField = StringField> implements Field<Access> {
  readonly access: Access;
  private readonly firstHeader: number;
  private readonly rowWords: number;

  constructor(
    site: FieldSite,
    protected readonly core: StringCore,
    rowBytes: number,
    Accessor: new (...parameters: ConstructorParameters<typeof StringField>) => Access,
  ) {
    this.firstHeader = site.reserveColumn(rowBytes) >> 2;
    this.rowWords = rowBytes >> 2;
    this.access = new Accessor(core, site.rows, this.firstHeader, this.rowWords);
  }

  initialize(row: number): void {
    this.core.clear(this.headerOf(row));
  }

  /** A string that cannot spill owns nothing outside its row. */
  release(_row: number): void {}

  hash(row: number, checksum: Checksum): void {
    const { core } = this;
    const header = this.headerOf(row);
    checksum.add(core.byteLength(header));
    checksum.addBytes(core.heap.u8, core.start(header), core.start(header) + core.byteLength(header));
  }

  show(row: number): string {
    return this.core.read(this.headerOf(row));
  }

  check(text: unknown, what: string): void {
    const { name, capacityBytes } = this.core;
    if (typeof text !== 'string')
      throw new UsageError(`${name}: ${what} must be a string, not ${describeValue(text)}.`);
    const bytes = sizeOfText(text);
    if (bytes > capacityBytes) throw outOfCapacity(name, `${bytes} bytes of UTF-8`, `${capacityBytes} bytes`, 'bytes');
  }

  /** Encoded once, not at every spawn. */
  keep(text: string): Uint8Array {
    const bytes = new Uint8Array(sizeOfText(text));
    encode(text, bytes, 0);
    return bytes;
  }

  write(row: number, text: string | Uint8Array): void {
    if (typeof text === 'string') this.core.write(this.headerOf(row), 0, text, true);
    else this.writeEncoded(this.headerOf(row), text);
  }

  copy(row: number, source: this, sourceRow: number): void {
    copyBytes(this.core.heap, this.headerOf(row) * 4, source.headerOf(sourceRow) * 4, this.rowWords * 4);
  }

  protected writeEncoded(header: number, bytes: Uint8Array): void {
    const { heap } = this.core;
    heap.i32[header] = bytes.length;
    heap.u8.set(bytes, this.core.start(header));
  }

  protected headerOf(row: number): number {
    return this.firstHeader + row * this.rowWords;
  }
}

/** A column of strings whose bytes are vectors. */
class SmallStringRows extends StringRows<SmallStringField> {
  declare protected readonly core: SmallStringCore;

  override initialize(row: number): void {
    this.core.vectors.initialize(this.headerOf(row));
  }

  override release(row: number): void {
    this.core.vectors.release(this.headerOf(row));
  }

  addBudgets(budgets: FieldBudgets): void {
    budgets.addList(Object.assign(usageOf(this.core.vectors), { isText: true }));
  }

  makeRoom(row: number, text: string | Uint8Array, must: boolean): boolean {
    const bytes = typeof text === 'string' ? sizeOfText(text) : text.length;
    return this.core.vectors.makeRoom(this.headerOf(row), bytes, must);
  }

  override copy(row: number, source: this, sourceRow: number): void {
    copyVector(this.core.vectors, this.headerOf(row), 0, source.core.vectors, source.headerOf(sourceRow), true);
  }

  move(row: number, source: this, sourceRow: number): void {
    this.core.vectors.swapStorage(this.headerOf(row), source.headerOf(sourceRow));
  }

  protected override writeEncoded(header: number, bytes: Uint8Array): void {
    copyArray(this.core.vectors, header, 0, bytes, true);
  }
}

/** The field type of a text of at most `bytes` bytes of UTF-8. */
export function fixedString(bytes: number): FieldType<StringField> {
  const rowBytes = stringBytes('fixedString', bytes);
  return {
    label: `fixedString(${bytes})`,
    bind: (site: FieldSite) => new StringRows(site, new StringCore(site.name, site.heap, bytes), rowBytes, StringField),
  };
}

/** The field type of a text that holds `inlineBytes` of UTF-8 in its row, and spills past that. */
export function smallString(inlineBytes: number): FieldType<SmallStringField> {
  const rowBytes = smallStringBytes('smallString', inlineBytes);
  return {
    label: `smallString(${inlineBytes})`,
    bind: (site: FieldSite) =>
      new SmallStringRows(
        site,
        new SmallStringCore(site.name, site.spill, inlineBytes, rowBytes),
        rowBytes,
        SmallStringField,
      ),
  };
}
