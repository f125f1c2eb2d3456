// The saved rows of a store that few entities are in.
import type { Span } from '../stores/span.js';
import type { Store } from '../stores/store.js';
import type { Room } from './room.js';

const EID_BYTES = 3;

/**
 * For each entity that has a row: its id, then its item of each span. Row 0 is always there, as a game may keep values
 * of its own in it. It works in bytes, which are never boxed.
 */
export class PackedRows {
  private readonly rowBytes: number;
  private start = 0;
  private end = 0;
  private plannedStart = 0;

  /** @param spans Those of the store that are indexed by entity. */
  constructor(
    private readonly store: Store,
    private readonly spans: readonly Span[],
    private readonly room: Room,
  ) {
    this.rowBytes = spans.reduce((sum, { itemBytes }) => sum + itemBytes, EID_BYTES);
  }

  plan(): void {
    this.plannedStart = this.room.takePacked((this.store.liveCount + 1) * this.rowBytes);
  }

  save(highestEid: number): void {
    const { table, liveCount } = this.store.rows;
    this.start = this.end = this.plannedStart;
    this.pack(0);
    for (let eid = 1, left = liveCount; left > 0 && eid <= highestEid; eid++) {
      if (table[eid] === 0) continue;
      this.pack(eid);
      left--;
    }
  }

  /** Zeroes the rows that entities have now, then writes the saved ones. The store's count must be the present one. */
  restore(highestEid: number): void {
    const { spans, end } = this;
    const { packed } = this.room;
    const { table, liveCount } = this.store.rows;
    for (let eid = 1, left = liveCount; left > 0 && eid <= highestEid; eid++) {
      if (table[eid] === 0) continue;
      this.clear(eid);
      left--;
    }
    for (let at = this.start; at < end;) {
      const eid = packed[at] | (packed[at + 1] << 8) | (packed[at + 2] << 16);
      at += EID_BYTES;
      for (let index = 0; index < spans.length; index++) {
        const { bytes, itemBytes } = spans[index];
        for (let to = eid * itemBytes; to < (eid + 1) * itemBytes; to++) bytes[to] = packed[at++];
      }
    }
  }

  private pack(eid: number): void {
    const { spans } = this;
    const { packed } = this.room;
    let at = this.end;
    for (let byte = 0; byte < EID_BYTES; byte++) packed[at++] = eid >> (byte * 8);
    for (let index = 0; index < spans.length; index++) {
      const { bytes, itemBytes } = spans[index];
      for (let from = eid * itemBytes; from < (eid + 1) * itemBytes; from++) packed[at++] = bytes[from];
    }
    this.end = at;
  }

  private clear(eid: number): void {
    const { spans } = this;
    for (let index = 0; index < spans.length; index++) {
      const { bytes, itemBytes } = spans[index];
      for (let at = eid * itemBytes; at < (eid + 1) * itemBytes; at++) bytes[at] = 0;
    }
  }
}
