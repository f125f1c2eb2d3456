// The saved row table of a store whose rows are the entities' ids.
import type { Room } from './room.js';

/** Such a table holds `eid + 1` or 0, so a bit for each id says it all. It has the calls of a `SpanCopy`. */
export class RowBits {
  private start = 0;
  private count = 0;
  private plannedStart = 0;
  private plannedCount = 0;

  constructor(
    private readonly table: Int32Array,
    private readonly room: Room,
  ) {}

  wordAt(eid: number): number {
    return eid < this.count && ((this.room.packed[this.start + (eid >> 3)] >> (eid & 7)) & 1) !== 0 ? eid + 1 : 0;
  }

  plan(idCount: number): void {
    this.plannedCount = Math.min(idCount, this.table.length);
    this.plannedStart = this.room.takePacked((this.plannedCount + 7) >> 3);
  }

  save(): void {
    const { table, plannedStart: start, plannedCount: count } = this;
    const { packed } = this.room;
    let eid = 0;
    for (; eid + 8 <= count; eid += 8) packed[start + (eid >> 3)] = byteAt(table, eid);
    for (let bits = 0; eid < count; eid++) packed[start + (eid >> 3)] = bits |= isSet(table[eid]) << (eid & 7);
    this.start = start;
    this.count = count;
  }

  restore(idCount: number): void {
    const { table, start, count } = this;
    const { packed } = this.room;
    let eid = 0;
    for (; eid + 8 <= count; eid += 8) {
      if (byteAt(table, eid) === packed[start + (eid >> 3)]) continue;
      for (let at = eid; at < eid + 8; at++) table[at] = this.wordAt(at);
    }
    for (; eid < count; eid++) table[eid] = this.wordAt(eid);
    table.fill(0, count, idCount);
  }
}

/** 1 for a positive entry. `-entry` would make -0 of 0, and that is not an integer. */
const isSet = (entry: number): number => ((0 - entry) | 0) >>> 31;

/** The bits of eight ids. */
const byteAt = (table: Int32Array, eid: number): number =>
  isSet(table[eid]) |
  (isSet(table[(eid + 1) | 0]) << 1) |
  (isSet(table[(eid + 2) | 0]) << 2) |
  (isSet(table[(eid + 3) | 0]) << 3) |
  (isSet(table[(eid + 4) | 0]) << 4) |
  (isSet(table[(eid + 5) | 0]) << 5) |
  (isSet(table[(eid + 6) | 0]) << 6) |
  (isSet(table[(eid + 7) | 0]) << 7);
