// Lets bitECS's own query calls work on our tables.
import type { Query } from 'bitecs';
import { QueryFilter } from '../../world/queries/query-filter.js';
import { TrackedQuery } from '../../world/queries/tracked-query.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { override } from './override.js';

/** Adopts each query as bitECS registers it, while it is still empty, and leaves bitECS's object as a view of ours. */
export class QueryHooks {
  private readonly tracked = new Map<Query, TrackedQuery>();

  constructor(private readonly state: AdoptedWorld) {
    const { context, queries: table } = state;
    const { queries, notQueries, queriesHashMap, dirtyQueries } = context;
    const lookUp = (hash: string): Query | undefined => Map.prototype.get.call(queriesHashMap, hash) as Query;

    override(queries, {
      add: (query: Query): void => {
        this.adopt(query);
        Set.prototype.add.call(queries, query);
      },
      delete: (query: Query): void => {
        const tracked = this.trackedOf(query);
        tracked.isRemoved = true;
        tracked.isCurrent = false;
        Set.prototype.delete.call(queries, query);
      },
    });
    override(notQueries, {
      add: (query: Query): void => {
        table.negated.add(this.trackedOf(query));
        Set.prototype.add.call(notQueries, query);
      },
    });
    override(queriesHashMap, {
      get: (hash: string): Query | undefined => {
        const query = lookUp(hash);
        state.lastResolved = query && this.trackedOf(query);
        if (state.lastResolved?.isDormant) table.wake(state.lastResolved);
        return query;
      },
      set: (hash: string, query: Query): void => {
        const replaced = lookUp(hash);
        if (replaced !== undefined) this.trackedOf(replaced).isCurrent = false;
        state.lastResolved = this.trackedOf(query);
        Map.prototype.set.call(queriesHashMap, hash, query);
      },
    });
    // A query puts itself on the table's list when an entity starts to leave, so `add` has nothing left to do.
    override(dirtyQueries, {
      get size(): number {
        return table.dirtyCount;
      },
      add: (): void => {},
      forEach: (): void => table.commit(),
    });
  }

  trackedOf(query: Query): TrackedQuery {
    return this.tracked.get(query) as TrackedQuery;
  }

  private adopt(query: Query): void {
    const { state } = this;
    const clauses = query.generations.map((generationId) => ({
      generationId,
      all: query.masks[generationId] ?? 0,
      none: query.notMasks[generationId] ?? 0,
      any: query.orMasks[generationId] ?? 0,
    }));
    const filter = new QueryFilter(clauses, state.masks);
    const tracked = new TrackedQuery(state.entities, state.queries, filter, 'buffer' in query.dense);
    this.tracked.set(query, tracked);
    state.queries.add(tracked);
    override(query, {
      get dense(): number[] | Uint32Array {
        return tracked.result;
      },
      has: (eid: number): boolean => tracked.has(eid),
      add: (eid: number): void => {
        state.wasTouched = 1;
        if (!tracked.has(eid)) tracked.add(eid);
      },
      remove: (eid: number): void => void tracked.leave(eid),
      reset: (): void => tracked.clear(),
      sort: (compare?: (a: number, b: number) => number): void => tracked.sort(compare),
      toRemove: {
        has: (eid: number): boolean => tracked.isLeaving(eid),
        add: (eid: number): void => void tracked.leave(eid),
        remove: (eid: number): void => {
          state.wasTouched = 1;
          tracked.cancelLeaving(eid);
        },
      },
      addObservable: tracked.onAdd,
      removeObservable: tracked.onRemove,
    });
  }
}
