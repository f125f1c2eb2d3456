// Telling queries, and their observers, about a change.
import type { EntityTable } from '../entities/entity-table.js';
import type { TrackedQuery } from './tracked-query.js';

export type Change = 'entityAdded' | 'componentAdded' | 'componentRemoved' | 'entityRemoved';

/**
 * The queries that one kind of change concerns, in order of registration, which is the order of observer calls.
 * An entity without relations skips those that need a pair, so the number of relations in a scene costs it nothing.
 */
export class QueryList {
  readonly all: TrackedQuery[] = [];
  readonly withoutPairs: TrackedQuery[] = [];
  /** How many of `withoutPairs` have an observer. If any has, only `announce` will do. */
  observedCount = 0;

  constructor(private readonly entities: EntityTable) {}

  add(query: TrackedQuery): void {
    if (this.all.at(-1) === query) return;
    this.all.push(query);
    if (!query.filter.needsPair) this.withoutPairs.push(query);
  }

  noteObservers(): void {
    this.observedCount = this.withoutPairs.filter((query) => query.isObserved).length;
  }

  /** Brings the queries up to date and calls their observers, which may change the world in any way meanwhile. */
  announce(eid: number, change: Change): void {
    let queries = this.entities.relationCounts[eid] === 0 ? this.withoutPairs : this.all;
    for (let index = 0; index < queries.length; index++) {
      const query = queries[index];
      if (change === 'entityRemoved' && query.isRemoved) continue;
      // So `onRemove` is told again about an entity that was already leaving.
      if (change === 'componentRemoved') query.cancelLeaving(eid);
      const matches = change !== 'entityRemoved' && query.filter.matches(eid);
      const isNews = matches ? query.enter(eid) : change !== 'entityAdded' && query.leave(eid);
      if (!isNews || !query.isObserved) continue;
      (matches ? query.onAdd : query.onRemove).notify(eid);
      if (this.entities.relationCounts[eid] === 0 || queries === this.all) continue;
      // An observer has given the entity a relation, so the rest cannot be skipped after all.
      queries = this.all;
      index = queries.indexOf(query);
    }
  }

  /** Takes a dying entity out of every query, with no word to observers. */
  leaveAll(eid: number): void {
    for (let index = 0; index < this.all.length; index++) this.all[index].leave(eid);
  }

  // What `announce` comes to for a plain entity when nobody listens. For an added component, see `addDirectly`.

  componentRemoved(eid: number): void {
    const queries = this.withoutPairs;
    for (let index = 0; index < queries.length; index++) {
      const query = queries[index];
      query.cancelLeaving(eid);
      if (query.filter.matches(eid)) query.enter(eid);
      else query.leave(eid);
    }
  }

  entityRemoved(eid: number): void {
    const queries = this.withoutPairs;
    for (let index = 0; index < queries.length; index++) {
      const query = queries[index];
      if (query.isRemoved === false) query.leave(eid);
    }
  }
}
