import { Prefab } from 'bitecs';
import { QueryCache } from '../../bitecs/calls/query-cache.js';
import { QueryList } from './query-list.js';
import type { TrackedQuery } from './tracked-query.js';
import type { WorldState } from '../world-state.js';

/** A world's queries. */
export class QueryTable {
  readonly every: QueryList;
  /** Those with a `Not` term, which an entity can match from birth. */
  readonly negated: QueryList;
  readonly cache = new QueryCache();
  /** The query that bitECS last looked up or registered. */
  lastResolved: TrackedQuery | undefined = undefined;
  dirtyCount = 0;
  private readonly dirty: TrackedQuery[] = [];

  constructor(private readonly state: WorldState) {
    this.every = new QueryList(state.entities);
    this.negated = new QueryList(state.entities);
  }

  add(query: TrackedQuery): void {
    this.every.add(query);
    // Makes room ahead: a query is in the dirty list at most once.
    this.dirty.push(query);
    this.state.version++;
  }

  /** An observer has come or gone. */
  noteObservers(): void {
    this.every.noteObservers();
    for (const record of this.state.components.records.values()) record.queries.noteObservers();
    this.state.version++;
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
    const { entities, components } = this.state;
    const { dense, aliveCount } = entities.index;
    const prefab = components.records.get(Prefab);
    query.clear();
    for (let place = 0; place < aliveCount; place++) {
      const eid = dense[place];
      if (query.filter.matches(eid) && !prefab?.isOn(eid)) query.add(eid);
    }
  }

  /** A replay has reached the call that first made this query. It must have the order that it had then. */
  wake(query: TrackedQuery): void {
    query.isDormant = false;
    this.state.wasTouched = 1;
    this.refill(query);
  }
}
