// Query results in order of id, which depend on the state of the world alone and not on its history.
import type { Depths } from '../relations/depths.js';
import { ANY, IN, type EdgeTable } from '../relations/edge-table.js';
import { IdBuffer } from '../tables/id-buffer.js';
import type { KeyedSort } from '../tables/keyed-sort.js';
import type { Stack } from '../tables/stack.js';
import type { EntityTable } from '../entities/entity-table.js';
import { PairQuery } from './pair-query.js';
import type { QueryTable } from './query-table.js';
import type { TrackedQuery } from './tracked-query.js';

type Query = TrackedQuery | PairQuery;

const FOR_OTHERS = 4;

interface Result {
  readonly ids: number[];
  readonly buffer: IdBuffer;
}

/** A result is written at each call, and stays as it is until the next of the same kind. */
export class IdOrder {
  /** For each query: an outer and a nested result, plain and by depth. */
  private readonly results = new WeakMap<Query, Result[]>();
  /** The query whose members a caller has just put into `sorted`. */
  private presorted: Query | undefined = undefined;

  constructor(
    private readonly world: { entities: EntityTable; edges: EdgeTable; queries: QueryTable; sorted: KeyedSort },
  ) {}

  /** O(highest id), or for a small query or a pair query a sort of its members. With `depths`, by depth first. */
  list(query: Query, depths: Depths | undefined, isNested: boolean, isBuffered: boolean): number[] | Uint32Array {
    this.gather(query, depths);
    return this.write(query, (depths === undefined ? 0 : 2) + (isNested ? 1 : 0), isBuffered);
  }

  /** For a caller that does not say whether it is nested. It gets a copy. */
  listForOthers(query: Query): number[] | Uint32Array {
    const isSorted = this.presorted === query;
    this.presorted = undefined;
    if (!isSorted) this.gather(query, undefined);
    return this.write(query, FOR_OTHERS, query.isBuffered).slice();
  }

  noteSorted(query: Query): void {
    this.presorted = query;
  }

  /** The subjects of an entity that is being removed, in the order in which they are let go. */
  pushSubjects(eid: number, subjects: Stack): void {
    const { edges, sorted } = this.world;
    const start = subjects.top;
    edges.pushNeighbours(ANY, eid, IN, subjects);
    sorted.clear();
    for (let at = start; at < subjects.top; at++) sorted.push(0, subjects.items[at]);
    sorted.sort();
    for (let index = 0; index < sorted.count; index++) subjects.items[start + index] = sorted.itemAt(index);
  }

  private gather(query: Query, depths: Depths | undefined): void {
    const { entities, queries, sorted } = this.world;
    sorted.clear();
    if (query instanceof PairQuery) {
      for (let index = 0; index < query.ids.length; index++) {
        if (!queries.pairs.lists.isLeaving(query.list, query.ids[index])) this.take(query.ids[index], depths);
      }
    } else if (query.isIndexed) {
      for (let eid = 1; eid <= entities.highestEid; eid++) if (query.places[eid] > 0) this.take(eid, depths);
      if (depths === undefined) return;
    } else {
      const { ids } = query;
      for (let index = 0; index < ids.length; index++) if (query.placeOf(ids[index]) > 0) this.take(ids[index], depths);
    }
    sorted.sort();
  }

  /** Whether a query lists a prefab would depend on which of the two came first. */
  private take(eid: number, depths: Depths | undefined): void {
    if (!this.world.entities.isPrefab(eid)) this.world.sorted.push(depths === undefined ? 0 : depths.rankOf(eid), eid);
  }

  private write(query: Query, kind: number, isBuffered: boolean): number[] | Uint32Array {
    const { sorted } = this.world;
    let results = this.results.get(query);
    if (results === undefined) this.results.set(query, (results = []));
    const { ids, buffer } = (results[kind] ??= { ids: [], buffer: new IdBuffer() });
    while (ids.length > sorted.count) ids.pop();
    for (let index = 0; index < sorted.count; index++) ids[index] = sorted.itemAt(index);
    if (!isBuffered) return ids;
    buffer.reserve(ids.length);
    buffer.ids.set(ids);
    return buffer.view(ids.length);
  }
}
