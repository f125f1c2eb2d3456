// All of a world's queries: telling them and their observers about a change, and committing their removals.
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import type { CallbackHost } from '../../heap/callback-host.js';
import type { EntityTable } from '../entities/entity-table.js';
import type { Masks } from '../entities/masks.js';
import type { HeldErrors, Observers } from '../observers.js';
import type { EdgeTable } from '../relations/edge-table.js';
import { PairQueries } from './pair-queries.js';
import type { QueryFilter } from './query-filter.js';
import { QueryList, type Change } from './query-list.js';
import { TrackedQuery, type Committable } from './tracked-query.js';

/** The counters of a world that its queries move. */
export interface QueryHost extends CallbackHost {
  version: number;
  wasTouched: number;
}

export class QueryTable {
  readonly every = new QueryList();
  /** Those with a `none` term, which an entity can match from birth. */
  readonly negated = new QueryList();
  /** All but the pair queries, in an order that never changes. */
  readonly registered: TrackedQuery[] = [];
  readonly pairs: PairQueries;
  dirtyCount = 0;
  private readonly dirty: Committable[];
  private readonly triggers = new Set([this.every, this.negated]);
  private lastOrder = 0;

  constructor(
    private readonly entities: EntityTable,
    masks: Masks,
    edges: EdgeTable,
    readonly host: QueryHost,
  ) {
    this.pairs = new PairQueries(entities, masks, edges, this);
    this.dirty = [this.pairs.lists];
  }

  /** A list for the queries that will name one term. */
  createList(): QueryList {
    const list = new QueryList();
    this.triggers.add(list);
    return list;
  }

  /** Registers and fills a query. `triggers` are the lists of its terms. */
  add(filter: QueryFilter, triggers: readonly QueryList[], buffered: boolean): TrackedQuery {
    const query = new TrackedQuery(this, filter, this.takeOrder(), this.entities.capacity, buffered);
    for (const list of [this.every, ...triggers]) list.add(query);
    if (filter.isNegated) this.negated.add(query);
    // Makes room ahead: a query is in the dirty list at most once.
    this.dirty.push(query);
    this.registered.push(query);
    this.host.version++;
    this.wake(query);
    return query;
  }

  takeOrder(): number {
    return (this.lastOrder = (this.lastOrder % MAX_SMALL_INTEGER) + 1);
  }

  /** An observer has come or gone. */
  noteObservers(): void {
    for (const list of this.triggers) list.noteObservers(this.pairs.observedCount);
    this.host.version++;
  }

  /** Brings a list's queries up to date and calls their observers, which may change the world in any way meanwhile. */
  announce(list: QueryList, eid: number, change: Change, errors?: HeldErrors): void {
    const start = this.pairs.found.top;
    if (list.relationIds.length > 0) this.pairs.findByTerm(list, eid);
    this.announceFound(list, start, eid, change, errors);
  }

  /**
   * The same, together with the pair queries that have been found from `start` on, all in order of registration.
   * Without `errors`, an observer that throws stops it.
   */
  announceFound(list: QueryList, start: number, eid: number, change: Change, errors?: HeldErrors): void {
    const { pairs } = this;
    const { found } = pairs;
    const queries = list.all;
    if (pairs.observedCount === 0 && list.observedCount === 0) pairs.updateFound(start, eid, change);
    else if (found.top > start + 1) pairs.sortFound(start);
    const end = found.top;
    const birth = this.entities.births[eid];
    try {
      for (let index = 0, at = start; index < queries.length || at < end;) {
        const isPair =
          at < end && (index === queries.length || pairs.lists.orderOf(found.items[at]) < queries[index].order);
        const observers = isPair
          ? pairs.update(found.items[at++], eid, change)
          : this.update(queries[index++], eid, change);
        if (observers === undefined) continue;
        if (errors === undefined) observers.notify(eid);
        else if (!this.notifySafely(observers, eid, birth, errors)) break;
      }
    } finally {
      found.top = start;
    }
  }

  /** What `announce` comes to for the pair queries, when nobody listens. */
  updatePairQueries(list: QueryList, eid: number, change: Change): void {
    const start = this.pairs.found.top;
    this.pairs.findByTerm(list, eid);
    this.pairs.updateFound(start, eid, change);
  }

  markDirty(query: Committable): void {
    if (query.isDirty) return;
    query.isDirty = true;
    this.dirty[this.dirtyCount++] = query;
  }

  commit(): void {
    for (let index = 0; index < this.dirtyCount; index++) {
      this.dirty[index].commit();
      this.dirty[index].isDirty = false;
    }
    this.dirtyCount = 0;
  }

  /** Fills a query as if it were new, in the order of the entity index. No observer is called. */
  refill(query: TrackedQuery): void {
    const { entities } = this;
    const { dense, aliveCount } = entities.index;
    query.assign(query.places, 0, 0);
    for (let place = 0; place < aliveCount; place++) {
      const eid = dense[place];
      if (!query.filter.matches(eid) || entities.isPrefab(eid)) continue;
      // An id of another world on the same index may lie beyond this world's tables.
      if (eid >= query.places.length) query.grow(eid * 2);
      query.append(eid);
    }
  }

  /** A replay has reached the call that first made this query. It must have the order that it had then. */
  wake(query: TrackedQuery): void {
    query.wakingOrder = query.isDormant ? this.takeOrder() : query.order;
    query.isDormant = false;
    this.host.wasTouched = 1;
    this.refill(query);
  }

  /** Returns the observers to whom the change is news, if any. */
  private update(query: TrackedQuery, eid: number, change: Change): Observers | undefined {
    if (change === 'entityRemoved' && query.isRemoved) return undefined;
    // So `onRemove` is told again about an entity that was already leaving.
    if (change === 'componentRemoved' && !this.entities.isOrderedById) query.cancelLeaving(eid);
    const matches = change !== 'entityRemoved' && query.filter.matches(eid);
    const isNews = matches ? query.enter(eid) : change !== 'entityAdded' && query.leave(eid);
    if (!isNews || !query.isObserved) return undefined;
    return matches ? query.onAdd : query.onRemove;
  }

  /** Returns whether the entity is still the same one. */
  private notifySafely(observers: Observers, eid: number, birth: number, errors: HeldErrors): boolean {
    try {
      observers.notify(eid);
    } catch (error) {
      errors.hold(error);
    }
    return this.entities.births[eid] === birth;
  }
}
