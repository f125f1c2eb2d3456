// The saved rows of one store.
import type { Needs } from '../stores/needs.js';
import { alreadyDisposed } from '../heap/errors.js';
import { callAll, keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';
import type { Field, FieldImage } from '../stores/fields/field.js';
import { SpanCopy } from '../stores/span.js';
import type { Store } from '../stores/store.js';

/** The world on the two sides of a restore. */
export interface Rollback {
  /** The highest id in use on either side. */
  readonly highestEid: number;
  /** Whether the entity that has this id before the restore is the one that has it afterwards. */
  survives(eid: number): boolean;
}

const saveFields = (image: FieldImage, rowCount: number): void => image.save(rowCount);
const restoreFields = (image: FieldImage, rowCount: number): void => image.restore(rowCount);

/**
 * A saved store; until it is saved, an empty one. Bytes are copied. Some fields' values cannot be, nor can a store that has
 * opted out, so those are given up before the copy and made good after it, for the entities that differ. A local store
 * is never saved: it only loses the entities that the restore takes away.
 *
 * The steps that run users' callbacks finish their work before they throw.
 */
export class StoreImage {
  private readonly table: SpanCopy;
  private readonly rows: SpanCopy[];
  private readonly images: FieldImage[];
  private readonly unsaved: Field[];
  private liveCount = 0;

  constructor(private readonly store: Store) {
    const fields = store.isRolledBack ? store.fields : [];
    this.table = new SpanCopy(store.tableSpan);
    this.rows = store.isRolledBack ? store.rowSpans.map((span) => new SpanCopy(span)) : [];
    this.images = fields.flatMap((field) => field.createImage?.() ?? []);
    this.unsaved = fields.filter((field) => field.refill !== undefined);
  }

  saveBytes(highestEid: number): void {
    if (this.store.isLocal) return;
    this.liveCount = this.store.liveCount;
    this.table.save(highestEid + 1);
    for (let index = 0; index < this.rows.length; index++) this.rows[index].save(this.usedRows(highestEid));
  }

  saveFields(highestEid: number): void {
    callAll(this.images, saveFields, this.usedRows(highestEid));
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
    if (store.isRolledBack && unsaved.length === 0) return;
    let first: FirstError;
    for (let eid = 1; eid <= rollback.highestEid; eid++) {
      const entry = store.rows.table[eid];
      if (entry <= 0) continue;
      const survives = rollback.survives(eid);
      if (survives && store.isLocal) continue;
      const saved = survives ? this.table.wordAt(eid) : 0;
      try {
        if (!store.isRolledBack && saved === 0) store.detach(eid);
        else if (saved !== entry) callAll(unsaved, releaseRow, entry - 1);
      } catch (error) {
        first = keepFirst(first, error);
      }
    }
    throwIfAny(first);
  }

  restoreBytes(rollback: Rollback): void {
    if (!this.store.isRolledBack) return;
    this.store.rows.liveCount = this.liveCount;
    this.table.restore(rollback.highestEid + 1);
    for (let index = 0; index < this.rows.length; index++) this.rows[index].restore(this.usedRows(rollback.highestEid));
  }

  afterRestore(rollback: Rollback): void {
    const { store, unsaved } = this;
    if (store.isRolledBack && unsaved.length === 0) return;
    let first: FirstError;
    for (let eid = 1; eid <= rollback.highestEid; eid++) {
      const entry = this.table.wordAt(eid);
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
    callAll(this.images, restoreFields, this.usedRows(rollback.highestEid));
  }

  dispose(): void {
    callAll(this.images, (image) => image.dispose(), undefined);
  }

  /** Pooled rows are reused from a stack, so none above the peak has ever been touched. */
  private usedRows(highestEid: number): number {
    return this.store.pooledRows ? this.store.peakCount : highestEid + 1;
  }
}

function releaseRow(field: Field, row: number): void {
  field.release(row);
}

function refillRow(field: Field, row: number): void {
  field.refill?.(row);
}
