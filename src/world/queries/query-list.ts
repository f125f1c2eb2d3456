// The queries that one kind of change concerns.
import type { QuerySieve } from './query-sieve.js';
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
  /** It has no observer and no pair query, so `retest` is all that a change needs. */
  isQuiet = true;
  /** For a list that is too long to go through at every change. */
  sieve: QuerySieve | undefined = undefined;

  add(query: TrackedQuery): void {
    this.isUsed = true;
    this.all.push(query);
    this.sieve?.add(query, this);
  }

  addRelations(relationIds: readonly number[]): void {
    this.isUsed = true;
    this.isQuiet = false;
    this.relationIds.push(...relationIds.filter((id) => !this.relationIds.includes(id)));
  }

  noteObservers(observedPairQueries: number): void {
    // A new array, because an announcement may be going through the old one.
    if (this.all.some((query, index) => index > 0 && query.order < this.all[index - 1].order)) {
      this.all = [...this.all].sort((a, b) => a.order - b.order);
    }
    const own = this.all.filter((query) => query.isObserved).length;
    this.observedCount = this.relationIds.length > 0 ? own + observedPairQueries : own;
    this.isQuiet = this.observedCount === 0 && this.relationIds.length === 0;
  }
}
