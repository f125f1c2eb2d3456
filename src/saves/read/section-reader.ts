// The parts that several kinds of section have: entities that must be alive, columns, labels and members.
import { u8 } from '../../heap/element-types.js';
import type { ByteReader } from '../format/byte-reader.js';
import { COLUMN_KINDS, LABEL } from '../format/codes.js';
import { ValueReader } from '../format/values.js';
import type { SavedColumn, SavedLabel, SavedMembers } from './saved-world.js';

const NOBODY = new Int32Array(0);

export class SectionReader {
  /** By id. */
  readonly isAlive: Uint8Array;
  /** By id: the number of the last list in which it was seen. */
  private readonly seen: Int32Array;
  private listCount = 0;
  private readonly values: ValueReader;

  /** `source.highestEid` must be known to be no more than the file could list. */
  constructor(private readonly source: ByteReader) {
    this.isAlive = new Uint8Array(source.highestEid + 1);
    this.seen = new Int32Array(source.highestEid + 1);
    this.values = new ValueReader(source);
  }

  requireAlive(eid: number): number {
    if (this.isAlive[eid] !== 1) throw this.source.malformed(`entity ${eid} is not alive`);
    return eid;
  }

  requireAllAlive(eids: Int32Array): Int32Array {
    const { isAlive } = this;
    for (let index = 0; index < eids.length; index++) if (isAlive[eids[index]] !== 1) this.requireAlive(eids[index]);
    return eids;
  }

  requireDistinct(eids: Int32Array): Int32Array {
    const { seen } = this;
    const list = ++this.listCount;
    seen[0] = list;
    for (let index = 0; index < eids.length; index++) {
      const eid = eids[index];
      if (!(seen[eid] < list)) throw this.source.malformed(`entity ${eid} is listed twice, or has never been used`);
      seen[eid] = list;
    }
    return eids;
  }

  liveSet(): Int32Array {
    return this.requireAllAlive(this.source.set());
  }

  distinctList(): Int32Array {
    const count = this.source.natural();
    return count === 0 ? NOBODY : this.requireDistinct(this.source.ids(count));
  }

  members(): SavedMembers {
    const members = this.distinctList();
    const count = this.source.natural();
    if (count === 0) return { members, leavers: NOBODY };
    const leavers = this.source.ids(count);
    if (members.length === 0 || leavers.some((eid) => this.seen[eid] !== this.listCount)) {
      throw this.source.malformed('an entity is leaving a query that it is not in');
    }
    return { members, leavers: this.requireDistinct(leavers) };
  }

  label(): SavedLabel {
    const code = this.source.byte();
    const value = this.values.read();
    if (code === LABEL.key || (code === LABEL.text && typeof value === 'string')) {
      return { isKey: code === LABEL.key, value };
    }
    throw this.source.malformed('a target is neither a text nor a key');
  }

  /** Those up to the end of the section, each of `count` values. */
  columns(count: number): Map<string, SavedColumn> {
    const { source } = this;
    const columns = new Map<string, SavedColumn>();
    while (!source.isAtEnd) {
      const key = source.text();
      if (columns.has(key)) throw source.malformed(`it has the field ${key} twice`);
      columns.set(key, this.column(count));
    }
    return columns;
  }

  private column(count: number): SavedColumn {
    const { source } = this;
    const kind = source.choose(COLUMN_KINDS, 'kind of field');
    if (kind === 'bool') return { kind, element: u8, values: source.numbers(u8, count) };
    if (kind === 'text') return { kind, values: source.many(count, () => source.text()) };
    if (kind === 'value' || kind === 'key') return { kind, values: source.many(count, () => this.values.read()) };
    if (kind === 'entity') return { kind, values: source.ids(count).map((eid) => eid && this.requireAlive(eid)) };
    const element = source.element();
    if (kind === 'number') return { kind, element, values: source.numbers(element, count) };
    const length = kind === 'array' ? source.natural() : undefined;
    if (length === 0) throw source.malformed('an array has no length');
    const lengths = source.many(count, () => length ?? source.natural());
    const all = source.numbers(
      element,
      lengths.reduce((sum, each) => sum + each, 0),
    );
    let end = 0;
    return { kind, element, length, values: lengths.map((each) => all.subarray(end, (end += each))) };
  }
}
