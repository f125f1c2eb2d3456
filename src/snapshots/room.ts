// The memory of one snapshot, which grows with what it has to hold.
import { grown } from '../world/tables/grow.js';

export const PAGE_SHIFT = 12;
export const PAGE_BYTES = 1 << PAGE_SHIFT;
const MIN_PAGES = 4;

/**
 * A save has two steps. Its plan takes room here, which may allocate and so may fail, but writes over nothing. Only then
 * are bytes copied. Each plan shares the same room out anew.
 */
export class Room {
  /** All that it and its images have allocated. */
  bytes = 0;
  /** For what is saved row by row, or bit by bit. */
  packed = new Uint8Array(0);
  private packedBytes = 0;
  private readonly pages: Uint8Array[] = [];
  private takenCount = 0;

  startPlan(): void {
    this.takenCount = this.packedBytes = 0;
  }

  takePage(): Uint8Array {
    if (this.takenCount === this.pages.length) this.addSparePages();
    return this.pages[this.takenCount++];
  }

  /** Returns where they start in `packed`. */
  takePacked(bytes: number): number {
    const start = this.packedBytes;
    this.packedBytes += bytes;
    if (this.packedBytes > this.packed.length) {
      const longer = new Uint8Array(2 * this.packedBytes + PAGE_BYTES);
      longer.set(this.packed);
      this.bytes += longer.length - this.packed.length;
      this.packed = longer;
    }
    return start;
  }

  /** `table` if it has `length` entries, or else a copy with an eighth more, so that a steady game stops growing. */
  fit(table: Int32Array, length: number): Int32Array {
    if (table.length >= length) return table;
    const longer = grown(table, length + (length >> 3) + 64);
    this.bytes += longer.byteLength - table.byteLength;
    return longer;
  }

  allocate(bytes: number): Uint8Array {
    const block = new Uint8Array(bytes);
    this.bytes += bytes;
    return block;
  }

  /** Makes room for a sixteenth more than has been taken. */
  addSparePages(): void {
    const count = this.takenCount + Math.max(MIN_PAGES, this.takenCount >> 4) - this.pages.length;
    if (count <= 0) return;
    const slab = this.allocate(count * PAGE_BYTES);
    for (let at = 0; at < slab.length; at += PAGE_BYTES) this.pages.push(slab.subarray(at, at + PAGE_BYTES));
  }
}
