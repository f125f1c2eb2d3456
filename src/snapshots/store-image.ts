// The saved rows of one store.
import type { Needs } from '../stores/needs.js';
import { alreadyDisposed } from '../heap/errors.js';
import { callAll, keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';
import type { Field, FieldImage } from '../stores/fields/field.js';
import type { Store } from '../stores/store.js';
import { PackedRows } from './packed-rows.js';
import type { Room } from './room.js';
import { RowBits } from './row-bits.js';
import { SpanCopy } from './span-copy.js';

/** The world on the two sides of a restore. */
export interface Rollback {
  /** The highest id in use on either side. */
  readonly highestEid: number;
  /** Whether the entity that has this id before the restore is the one that has it afterwards. */
  survives(eid: number): boolean;
}

/** A store is packed if fewer than one id in this many is in it, and the ids are enough for that to matter. */
const SPARSENESS = 16;
const MIN_PACKED_IDS = 1024;

const saveFields = (image: FieldImage, rowCount: number): void => image.save(rowCount);
const restoreFields = (image: FieldImage, rowCount: number): void => image.restore(rowCount);

/**
 * A saved store; until it is saved, an empty one. Bytes are copied, by the page or, if few entities are in it, by
 * the row. Some fields' values cannot be, nor can a store that has opted out, so those are given up before the copy and made good after it, for the entities that differ. A local store
 * is never saved: it only loses the entities that the restore takes away.
 *
 * The steps that run users' callbacks finish their work before they throw.
 */
export class StoreImage {
  private readonly table: SpanCopy | RowBits;
  /** The table, then the columns. */
  private readonly copies: (SpanCopy | RowBits)[];
  private readonly packed: PackedRows;
  /** How many of `copies` that stands in for. Pooled rows lie together already, and rows that are not cleaned all count. */
  private readonly packableCount: number;
  private readonly images: FieldImage[];
  private readonly unsaved: Field[];
  private liveCount = 0;
  private isPacked = false;
  private willBePacked = false;
  /** How many rows the fields' images are to save. */
  private fieldRowCount = 0;

  constructor(
    private readonly store: Store,
    private readonly room: Room,
  ) {
    const fields = store.isRolledBack ? store.fields : [];
    const spans = [store.tableSpan, ...(store.isRolledBack ? store.rowSpans : [])];
    this.table = store.pooledRows ? new SpanCopy(store.tableSpan, room) : new RowBits(store.rows.table, room);
    this.copies = [this.table, ...spans.slice(1).map((span) => new SpanCopy(span, room))];
    this.packableCount = store.pooledRows || store.options.clean === false ? 1 : spans.length;
    this.packed = new PackedRows(store, spans.slice(0, this.packableCount), room);
    this.images = fields.flatMap((field) => field.createImage?.() ?? []);
    this.unsaved = fields.filter((field) => field.refill !== undefined);
  }

  plan(highestEid: number): void {
    const { store, copies, images } = this;
    if (store.isLocal) return;
    const isSparse = highestEid >= MIN_PACKED_IDS && store.liveCount * SPARSENESS < highestEid;
    this.willBePacked = store.peakCount === 0 || (isSparse && this.isAllBytes);
    if (this.willBePacked) this.packed.plan();
    for (let index = this.willBePacked ? this.packableCount : 0; index < copies.length; index++) {
      copies[index].plan(this.itemCount(index, highestEid));
    }
    if (images.length > 0) this.fieldRowCount = this.heldRows(highestEid);
    for (let index = 0; index < images.length; index++) this.room.bytes += images[index].reserve(this.fieldRowCount);
  }

  saveBytes(highestEid: number): void {
    const { store, copies } = this;
    if (store.isLocal) return;
    this.liveCount = store.liveCount;
    this.isPacked = this.willBePacked;
    if (this.isPacked) this.packed.save(highestEid);
    for (let index = this.isPacked ? this.packableCount : 0; index < copies.length; index++) copies[index].save();
  }

  saveFields(): void {
    callAll(this.images, saveFields, this.fieldRowCount);
  }

  addNeeds(needs: Needs): void {
    const { store, liveCount } = this;
    if (store.isLocal) return;
    for (let index = 0; liveCount > 0 && index < store.supplies.length; index++) {
      if (store.supplies[index].isDisposed === true) throw alreadyDisposed(`restore: ${store.supplies[index].name}`);
    }
    needs.add(store, liveCount - store.liveCount);
  }

  beforeRestore(rollback: Rollback): void {
    const { store, unsaved } = this;
    if (this.isAllBytes || store.peakCount === 0) return;
    let first: FirstError;
    for (let eid = 1; eid <= rollback.highestEid; eid++) {
      const entry = store.rows.table[eid];
      if (entry <= 0) continue;
      const survives = rollback.survives(eid);
      if (survives && store.isLocal) continue;
      const saved = survives ? this.savedEntry(eid) : 0;
      try {
        if (!store.isRolledBack && saved === 0) store.detach(eid);
        else if (saved !== entry) callAll(unsaved, releaseRow, entry - 1);
      } catch (error) {
        first = keepFirst(first, error);
      }
    }
    throwIfAny(first);
  }

  restoreBytes({ highestEid }: Rollback): void {
    const { store, copies } = this;
    if (!store.isRolledBack) return;
    if (this.isPacked) this.packed.restore(highestEid);
    for (let index = this.isPacked ? this.packableCount : 0; index < copies.length; index++) {
      copies[index].restore(this.itemCount(index, highestEid));
    }
    store.rows.liveCount = this.liveCount;
  }

  afterRestore(rollback: Rollback): void {
    const { store, unsaved } = this;
    if (this.isAllBytes || store.peakCount === 0) return;
    let first: FirstError;
    for (let eid = 1; eid <= rollback.highestEid; eid++) {
      const entry = this.savedEntry(eid);
      if (entry <= 0) continue;
      try {
        if (store.rows.has(eid)) callAll(unsaved, refillRow, entry - 1);
        else store.attach(eid);
      } catch (error) {
        first = keepFirst(first, error);
      }
    }
    throwIfAny(first);
  }

  restoreFields(rollback: Rollback): void {
    callAll(this.images, restoreFields, this.store.peakCount === 0 ? 0 : this.itemCount(1, rollback.highestEid));
  }

  dispose(): void {
    callAll(this.images, (image) => image.dispose(), undefined);
  }

  /** A restore has nothing to do entity by entity. */
  private get isAllBytes(): boolean {
    return this.store.isRolledBack && this.unsaved.length === 0;
  }

  /** Only for a store that is not all bytes, which is packed only while it has never been used. */
  private savedEntry(eid: number): number {
    return this.isPacked ? 0 : this.table.wordAt(eid);
  }

  /** Pooled rows are reused from a stack, so none above the peak has ever been touched. The peak lies in the heap. */
  private get pooledCount(): number {
    return Math.max(1, Math.min(this.store.peakCount, this.store.rowCount));
  }

  /** For one of `copies`. */
  private itemCount(index: number, highestEid: number): number {
    return index > 0 && this.store.pooledRows ? this.pooledCount : highestEid + 1;
  }

  /** No entity has a row from this one up. */
  private heldRows(highestEid: number): number {
    const { rows, pooledRows, liveCount } = this.store;
    if (liveCount === 0) return 0;
    if (pooledRows) return this.pooledCount;
    let eid = highestEid;
    while (eid > 0 && !rows.has(eid)) eid--;
    return eid + 1;
  }
}

function releaseRow(field: Field, row: number): void {
  field.release(row);
}

function refillRow(field: Field, row: number): void {
  field.refill?.(row);
}
