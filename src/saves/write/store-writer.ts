// Writing the rows of a declared component.
import { UsageError } from '../../heap/errors.js';
import type { Field } from '../../stores/fields/field.js';
import type { NumericRows } from '../../stores/fields/numeric.js';
import type { StringField } from '../../stores/fields/text.js';
import type { VectorField } from '../../stores/fields/vector.js';
import type { Rows } from '../../stores/rows.js';
import type { Store } from '../../stores/store.js';
import { fieldsOf, type StoreField } from '../kinds/store-fields.js';
import { isOmitted, keysFor } from '../options.js';
import type { Writing } from './writing.js';

export class StoreWriter {
  private readonly pooledRows: Int32Array;

  constructor(private readonly writing: Writing) {
    this.pooledRows = new Int32Array(writing.eids.length);
  }

  /** The component's holders are the first `count` of `writing.eids`. */
  write(store: Store, count: number): void {
    const { out, eids, options } = this.writing;
    const fields = fieldsOf(store);
    if (store.rows.freeStack === undefined) out.natural(0);
    else this.writeRowOrder(store.rows, store.rows.freeStack, count);
    for (let index = 0; index < fields.length && count > 0; index++) {
      const field = fields[index];
      if (isOmitted(options, field.name, field.values.access)) continue;
      this.writeField(field, store.pooledRows ? this.pooledRows : eids, count);
    }
  }

  /** Each holder's row, and then the free rows in the order of their reuse, as far as that is not the natural one. */
  private writeRowOrder(rows: Rows, freeStack: Int32Array, count: number): void {
    const { out, eids } = this.writing;
    let extent = rows.peakCount;
    while (extent > count && freeStack[extent - 1] === 0) extent--;
    out.natural(extent);
    for (let index = 0; index < count; index++) out.natural((this.pooledRows[index] = rows.rowOf(eids[index])));
    for (let index = count; index < extent; index++) out.natural(freeStack[index] + index);
  }

  private writeField(field: StoreField, rows: Int32Array, count: number): void {
    const { out } = this.writing;
    const { key, kind, element, values } = field;
    out.beginColumn(key, kind, kind === 'number' || kind === 'array' || kind === 'list' ? element : undefined);
    if (kind === 'number' || kind === 'bool') {
      this.writeRows((values as NumericRows).address, element.bytes, rows, count);
    } else if (kind === 'array') {
      out.natural(field.size);
      this.writeRows((values as Field).place?.address as number, field.size * element.bytes, rows, count);
    } else if (kind === 'list') this.writeLists(values.access as VectorField, element.shift, count);
    else if (kind === 'text') this.writeTexts(values.access as StringField, count);
    else if (kind === 'entity') for (let index = 0; index < count; index++) out.id(values.show(rows[index]) as number);
    else for (let index = 0; index < count; index++) this.writeKey(field, values.show(rows[index]));
  }

  /** As bits, so that no number is boxed. */
  private writeRows(address: number, rowBytes: number, rows: Int32Array, count: number): void {
    const { out, host } = this.writing;
    const { i32, u8 } = host.layout.heap;
    const { view, bytes } = out;
    if (rowBytes === 4) return out.gatherWords(i32, address >> 2, rows, count);
    let at = out.take(count * rowBytes);
    if (at < 0) return;
    for (let index = 0; index < count; index++) {
      let from = address + rows[index] * rowBytes;
      const end = at + rowBytes;
      if ((rowBytes & 3) === 0) for (; at < end; at += 4, from += 4) view.setInt32(at, i32[from >> 2], true);
      else while (at < end) bytes[at++] = u8[from++];
    }
  }

  private writeLists(lists: VectorField, shift: number, count: number): void {
    const { out, eids, host } = this.writing;
    for (let index = 0; index < count; index++) out.natural(lists.length(eids[index]));
    for (let index = 0; index < count; index++) {
      out.copy(host.layout.heap.u8, lists.offset(eids[index]) << shift, lists.length(eids[index]) << shift);
    }
  }

  private writeTexts(texts: StringField, count: number): void {
    const { out, eids } = this.writing;
    for (let index = 0; index < count; index++) {
      out.natural(texts.byteLength(eids[index]));
      out.copy(texts.view, texts.offset(eids[index]), texts.byteLength(eids[index]));
    }
  }

  private writeKey({ name, table }: StoreField, value: unknown): void {
    const { writing } = this;
    if (table === undefined) return writing.writeKey(name, value, keysFor(writing.options, name));
    if (value === 0) return writing.values.write(name, undefined);
    const key: unknown = table.keyOf?.(table.get(value as number));
    if (typeof key === 'string' || typeof key === 'number') return writing.values.write(name, key);
    throw new UsageError(
      `serialize: ${name} holds a handle, which travels by key. Give ${table.name} a \`keyOf\` that returns a ` +
        'string or a number, or list the field in `omit`.',
    );
  }
}
