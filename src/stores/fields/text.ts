// The kinds of field that hold text.
import { smallStringBytes, SmallStringCore } from '../../containers/text/small-string-core.js';
import { stringBytes, StringCore } from '../../containers/text/string-core.js';
import type { Checksum } from '../checksum.js';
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
}

/** The field type of a text of at most `bytes` bytes of UTF-8. */
export function fixedString(bytes: number): FieldType<StringField> {
  const rowBytes = stringBytes('fixedString', bytes);
  return {
    bind: (site: FieldSite) => new StringRows(site, new StringCore(site.name, site.heap, bytes), rowBytes, StringField),
  };
}

/** The field type of a text that holds `inlineBytes` of UTF-8 in its row, and spills past that. */
export function smallString(inlineBytes: number): FieldType<SmallStringField> {
  const rowBytes = smallStringBytes('smallString', inlineBytes);
  return {
    bind: (site: FieldSite) =>
      new SmallStringRows(site, new SmallStringCore(site.name, site.spill, inlineBytes), rowBytes, SmallStringField),
  };
}
