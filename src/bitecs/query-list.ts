import type { EntityTable } from './entity-table.js';
import type { TrackedQuery } from './tracked-query.js';

/**
 * The queries that one kind of change concerns, in order of registration, which is the order of observer calls.
 * An entity without relations skips those that need a pair, so the number of relations in a scene costs it nothing.
 */
export class QueryList {
  readonly all: TrackedQuery[] = [];
  readonly withoutPairs: TrackedQuery[] = [];

  constructor(private readonly entities: EntityTable) {}

  add(query: TrackedQuery): void {
    if (this.all.at(-1) === query) return;
    this.all.push(query);
    if (!query.filter.needsPair) this.withoutPairs.push(query);
  }

  entityAdded(eid: number): void {
    const queries = this.entities.ties[eid] === 0 ? this.withoutPairs : this.all;
    for (let index = 0; index < queries.length; index++) {
      const query = queries[index];
      if (query.filter.matches(eid)) query.enter(eid);
    }
  }

  componentAdded(eid: number, queries = this.withoutPairs, start = 0): void {
    for (let index = start; index < queries.length; index++) {
      const query = queries[index];
      if (query.filter.matches(eid)) query.enter(eid);
      else query.leave(eid);
      if (this.hasGainedTies(eid, queries)) return this.componentAdded(eid, this.all, this.all.indexOf(query) + 1);
    }
  }

  componentRemoved(eid: number, queries = this.withoutPairs, start = 0): void {
    for (let index = start; index < queries.length; index++) {
      const query = queries[index];
      // bitECS does this, and so tells `onRemove` again about an entity that was already leaving.
      query.cancelLeaving(eid);
      if (query.filter.matches(eid)) query.enter(eid);
      else query.leave(eid);
      if (this.hasGainedTies(eid, queries)) return this.componentRemoved(eid, this.all, this.all.indexOf(query) + 1);
    }
  }

  entityRemoved(eid: number, queries = this.withoutPairs, start = 0): void {
    for (let index = start; index < queries.length; index++) {
      const query = queries[index];
      if (query.isRemoved) continue;
      query.leave(eid);
      if (this.hasGainedTies(eid, queries)) return this.entityRemoved(eid, this.all, this.all.indexOf(query) + 1);
    }
  }

  /** An observer has given the entity a relation, so the rest of the queries cannot be skipped after all. */
  private hasGainedTies(eid: number, queries: readonly TrackedQuery[]): boolean {
    return this.entities.ties[eid] !== 0 && queries !== this.all;
  }
}
