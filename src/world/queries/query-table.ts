// All of a world's queries, and committing their removals.
import { QueryList } from './query-list.js';
import type { TrackedQuery } from './tracked-query.js';
import type { EntityTable } from '../entities/entity-table.js';

/** What the table needs of its world. */
export interface QueryHost {
  version: number;
  wasTouched: number;
  isPrefab(eid: number): boolean;
  noteObservers(): void;
}

/** A world's queries. */
export class QueryTable {
  readonly every: QueryList;
  /** Those with a `Not` term, which an entity can match from birth. */
  readonly negated: QueryList;
  dirtyCount = 0;
  private readonly dirty: TrackedQuery[] = [];

  constructor(
    private readonly entities: EntityTable,
    private readonly host: QueryHost,
  ) {
    this.every = new QueryList(entities);
    this.negated = new QueryList(entities);
  }

  add(query: TrackedQuery): void {
    this.every.add(query);
    // Makes room ahead: a query is in the dirty list at most once.
    this.dirty.push(query);
    this.host.version++;
  }

  /** An observer has come or gone. */
  noteObservers(): void {
    this.every.noteObservers();
    this.host.noteObservers();
    this.host.version++;
  }

  markDirty(query: TrackedQuery): void {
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

  /** Fills a query as registering it would, in the order of the entity index. No observer is called. */
  refill(query: TrackedQuery): void {
    const { dense, aliveCount } = this.entities.index;
    query.clear();
    for (let place = 0; place < aliveCount; place++) {
      const eid = dense[place];
      if (query.filter.matches(eid) && !this.host.isPrefab(eid)) query.add(eid);
    }
  }

  /** A replay has reached the call that first made this query. It must have the order that it had then. */
  wake(query: TrackedQuery): void {
    query.isDormant = false;
    this.host.wasTouched = 1;
    this.refill(query);
  }
}
