// All of a world's queries: telling them and their observers about a change, and committing their removals.
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import type { CallbackHost } from '../../heap/callback-host.js';
import type { EntityTable } from '../entities/entity-table.js';
import type { Masks } from '../entities/masks.js';
import type { HeldErrors, Observers } from '../observers.js';
import type { EdgeTable } from '../relations/edge-table.js';
import * as listingsModule from './listings.js';
import { PairQueries } from './pair-queries.js';
import type { QueryFilter } from './query-filter.js';
import { QueryList, type Change } from './query-list.js';
import { QuerySieve } from './query-sieve.js';
import { TrackedQuery, type Committable } from './tracked-query.js';

const { Listings, QUERIES_PER_WORD } = listingsModule;
/** A list of up to this many is quicker to go through than to sieve. */
const MAX_UNSIEVED = 8;

/** The counters of a world that its queries move. */
export interface QueryHost extends CallbackHost {
  version: number;
  wasTouched: number;
}

export class QueryTable {
  readonly every = new QueryList();
  /** Those with a `none` term, which an entity can match from birth. */
  readonly negated = new QueryList();
  /** Those of them that require no component. */
  readonly newborn = new QueryList();
  /** All but the pair queries, in an order that never changes. */
  readonly registered: TrackedQuery[] = [];
  readonly listings = new Listings();
  readonly pairs: PairQueries;
  dirtyCount = 0;
  /** A query has been removed, or an observer has thrown. So a member may lack a component that it should have. */
  hasStrays = false;
  private readonly dirty: Committable[];
  private readonly triggers = new Set([this.every, this.negated, this.newborn]);
  /** `every` is in the order of `registered`. Only observing a query that has been dormant can change that. */
  private isInOrder = true;
  private lastOrder = 0;
  /** The `wakingOrder` of the last dormant query to wake. */
  private lastWoken = 0;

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
    const { listings, registered } = this;
    const query = new TrackedQuery(this, filter, this.takeOrder(), listings, registered.length, buffered);
    listings.reserve(this.entities.capacity, registered.length + 1);
    query.grow(listings.capacity);
    for (const list of [this.every, ...triggers]) list.add(query);
    for (const list of triggers) {
      if (list.sieve !== undefined || list.all.length <= MAX_UNSIEVED) continue;
      list.sieve = new QuerySieve(listings, registered);
      for (const each of list.all) list.sieve.add(each, list);
    }
    if (filter.isNegated) this.negated.add(query);
    if (filter.isNegated && filter.required.length === 0) this.newborn.add(query);
    // Makes room ahead: a query is in the dirty list at most once.
    this.dirty.push(query);
    registered.push(query);
    this.host.version++;
    this.wake(query);
    return query;
  }

  /** Makes room for ids below `capacity`. */
  grow(capacity: number): void {
    this.listings.reserve(capacity, this.registered.length);
    for (const query of this.registered) query.grow(capacity);
  }

  /** The queries that a new entity must be announced to. An observer may give it components on the way. */
  get forNewborn(): QueryList {
    return this.newborn.observedCount > 0 ? this.negated : this.newborn;
  }

  /** Takes a dying entity out of every query that lists it, with no word to observers. */
  leaveAll(eid: number): void {
    const { registered, listings } = this;
    const { words, stride, wordCount } = listings;
    const first = Math.imul(eid | 0, stride);
    for (let word = 0, left = listings.wordsOf(eid); left !== 0 && word < wordCount; word++, left >>= 1) {
      if ((left & 1) === 0) continue;
      for (let bits = words[(first + word) | 0]; bits > 0; bits &= bits - 1) {
        const query = registered[(Math.imul(word, QUERIES_PER_WORD) + 31 - Math.clz32(bits & -bits)) | 0];
        const place = query.isQuick === true && query.isRemoved === false ? query.places[eid] : 0;
        if (place > 0) query.leaveQuickly(eid, place);
        else this.leaveInSteps(query, eid);
      }
    }
  }

  takeOrder(): number {
    return (this.lastOrder = (this.lastOrder % MAX_SMALL_INTEGER) + 1);
  }

  /** An observer has come or gone. */
  noteObservers(): void {
    for (const list of this.triggers) list.noteObservers(this.pairs.observedCount);
    this.isInOrder = this.every.all.every((query, at) => query.index === at);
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
    const { pairs, lastWoken } = this;
    const { found } = pairs;
    const queries = list.all;
    if (pairs.observedCount === 0 && list.observedCount === 0) pairs.updateFound(start, eid, change);
    else if (found.top > start + 1) pairs.sortFound(start);
    const end = found.top;
    const birth = this.entities.births[eid];
    const isSkipping = list === this.every && this.isInOrder;
    try {
      for (let index = 0, at = start; ;) {
        if (isSkipping && at >= end) index = this.listings.next(eid, index, queries.length);
        if (index >= queries.length && at >= end) break;
        const isPair =
          at < end && (index === queries.length || pairs.lists.orderOf(found.items[at]) < queries[index].order);
        const observers = isPair
          ? pairs.update(found.items[at++], eid, change)
          : this.update(queries[index++], eid, change);
        if (observers === undefined) continue;
        if (errors === undefined) observers.notify(eid);
        else errors.notify(observers, eid);
        if ((errors !== undefined || change === 'entityAdded') && this.entities.births[eid] !== birth) break;
      }
    } catch (error) {
      this.hasStrays = true;
      throw error;
    } finally {
      found.top = start;
    }
    // An observer may have filled a query with the dying entity, where this pass had been already or could not see it.
    const mayHaveMissed = change === 'entityRemoved' && (this.lastWoken !== lastWoken || list.all !== queries);
    if (mayHaveMissed && this.entities.births[eid] === birth) this.announceFound(list, start, eid, change, errors);
  }

  /** What `announce` comes to for the pair queries, when nobody listens. */
  updatePairQueries(list: QueryList, eid: number, change: Change): void {
    const start = this.pairs.found.top;
    this.pairs.findByTerm(list, eid);
    this.pairs.updateFound(start, eid, change);
  }

  markDirty(query: Committable): void {
    if (query.isDirty === true) return;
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
    query.clear();
    for (let place = 0; place < aliveCount; place++) {
      const eid = dense[place];
      if (!query.filter.matches(eid) || entities.isPrefab(eid)) continue;
      // An id of another world on the same index may lie beyond this world's tables.
      if (eid >= this.listings.capacity) this.grow(eid * 2);
      query.append(eid);
    }
  }

  /** A replay has reached the call that first made this query. It must have the order that it had then. */
  wake(query: TrackedQuery): void {
    query.wakingOrder = query.isDormant ? (this.lastWoken = this.takeOrder()) : query.order;
    query.isDormant = false;
    this.host.wasTouched = 1;
    this.refill(query);
  }

  private leaveInSteps(query: TrackedQuery, eid: number): void {
    if (query.placeOf(eid) === 0) this.listings.remove(eid, query.word, query.bit);
    else if (query.isRemoved === false) query.leave(eid);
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
}
