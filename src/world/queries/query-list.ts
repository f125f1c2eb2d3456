// The queries that one kind of change concerns.
import type { TrackedQuery } from './tracked-query.js';

export type Change = 'entityAdded' | 'componentAdded' | 'componentRemoved' | 'entityRemoved';

export class QueryList {
  /** In order of registration, which is the order of observer calls. */
  all: TrackedQuery[] = [];
  /** Pair queries are not listed, but found from the entity's edges by these relations. */
  readonly relationIds: number[] = [];
  /** Not 0 if an observer may be listening, and then only `QueryTable.announce` will do. */
  observedCount = 0;
  /** Some query, of either kind, has the term. */
  isUsed = false;

  add(query: TrackedQuery): void {
    this.isUsed = true;
    if (this.all.at(-1) !== query) this.all.push(query);
  }

  addRelations(relationIds: readonly number[]): void {
    this.isUsed = true;
    this.relationIds.push(...relationIds.filter((id) => !this.relationIds.includes(id)));
  }

  noteObservers(observedPairQueries: number): void {
    // A new array, because an announcement may be going through the old one.
    if (this.all.some((query, index) => index > 0 && query.order < this.all[index - 1].order)) {
      this.all = [...this.all].sort((a, b) => a.order - b.order);
    }
    const own = this.all.filter((query) => query.isObserved).length;
    this.observedCount = this.relationIds.length > 0 ? own + observedPairQueries : own;
  }

  /** Takes a dying entity out of every query, with no word to observers. */
  leaveAll(eid: number): void {
    for (let index = 0; index < this.all.length; index++) this.all[index].leave(eid);
  }

  // What announcing comes to when nobody listens. For an added component, see `addDirectly`.

  componentRemoved(eid: number): void {
    const queries = this.all;
    for (let index = 0; index < queries.length; index++) {
      const query = queries[index];
      query.cancelLeaving(eid);
      if (query.filter.matches(eid)) query.enter(eid);
      else query.leave(eid);
    }
  }

  entityRemoved(eid: number): void {
    const queries = this.all;
    for (let index = 0; index < queries.length; index++) {
      const query = queries[index];
      if (query.isRemoved === false) query.leave(eid);
    }
  }
}
