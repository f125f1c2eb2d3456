// A query that can only hold the entities related to one target, as its user sees it.
import type { Observers } from '../observers.js';
import { IdBuffer } from '../tables/id-buffer.js';
import type { QueryFilter } from './query-filter.js';
import type { QueryList } from './query-list.js';

/** What the pair queries with the same terms, but for their target, have in common. */
export interface QueryShape {
  /** From 1. */
  readonly id: number;
  readonly filter: QueryFilter;
  /** The relations that its terms have with the target. */
  readonly relationIds: readonly number[];
  /** The lists of its other terms. */
  readonly triggers: readonly QueryList[];
}

/**
 * The members are in `PairLists`; this is the array that mirrors them, and the observers. It is never given to another
 * target, so an array that a game holds on to cannot come to show somebody else's children.
 */
export class PairQuery {
  readonly ids: number[] = [];
  /** Its list, which is another after a restore. */
  list = 0;
  /** The longest that `ids` has been since its storage was last given back. */
  peakCount = 0;
  /** How much of that may be kept while there is no target. */
  keptCount = 0;
  /** Its target has gone, and its storage goes with its last member. */
  isSpent = false;
  observers: { readonly onAdd: Observers; readonly onRemove: Observers; isObserved: boolean } | undefined = undefined;
  isBuffered = false;
  private buffer: IdBuffer | undefined = undefined;

  constructor(
    readonly shape: QueryShape,
    readonly target: number,
    public order: number,
  ) {}

  get result(): number[] | Uint32Array {
    const { buffer, ids } = this;
    if (buffer === undefined || !this.isBuffered) return ids;
    buffer.reserve(ids.length);
    buffer.ids.set(ids);
    return buffer.view(ids.length);
  }

  setBuffered(isBuffered: boolean): void {
    this.isBuffered = isBuffered;
    if (isBuffered) this.buffer ??= new IdBuffer();
  }

  append(eid: number): void {
    if (this.ids.push(eid) > this.peakCount) this.peakCount++;
  }

  /** Takes the last member off, and puts `last` at `place` unless that was its own. */
  drop(place: number, last: number): void {
    const { ids } = this;
    ids.pop();
    if (place < ids.length) ids[place] = last;
    if (this.isSpent) this.trimIfEmpty();
  }

  trimIfEmpty(): void {
    if (this.ids.length > 0) return;
    // `pop` may have kept the storage. Setting the length frees it.
    this.ids.length = this.peakCount = 0;
    this.buffer &&= new IdBuffer();
    this.isSpent = false;
  }
}
