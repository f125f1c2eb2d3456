// `Hierarchy` and the depth calls, on a relation's depths.
import { PairQuery } from '../../world/queries/pair-query.js';
import type { TrackedQuery } from '../../world/queries/tracked-query.js';
import { FAR, type Depths } from '../../world/relations/depths.js';
import type { BitecsWorld } from '../bitecs-world.js';
import type { QueryRegistry } from './query-registry.js';

/** The relation's depths, up to date. The first call starts from a query for its subjects, as bitECS's does. */
export function trackDepths(state: BitecsWorld, registry: QueryRegistry, relation: unknown): Depths {
  const { depths, subjectMark } = state.relationOf(relation);
  if (!depths.isTracking) {
    state.queries.commit();
    depths.startTracking(registry.open(registry.entryOf([subjectMark.component]).definition, 0, false).ids);
  }
  depths.update();
  return depths;
}

/** As in bitECS, an entity whose depth has been asked for is part of the hierarchy from then on. */
export function depthOf(state: BitecsWorld, depths: Depths, eid: number): number {
  if (!state.entities.isLive(eid)) return 0;
  depths.join(eid);
  return depths.rankOf(eid) % FAR;
}

/** In place: by depth, then by id, with the entities outside the hierarchy last. */
export function sortByDepth(state: BitecsWorld, query: TrackedQuery | PairQuery, depths: Depths): void {
  const { sorted } = state;
  const { ids } = query;
  sorted.clear();
  for (let index = 0; index < ids.length; index++) sorted.push(depths.rankOf(ids[index]), ids[index]);
  if (sorted.sort()) reorder(state, query);
}

/** Gives the query's members the order that they have in `state.sorted`. */
export function reorder(state: BitecsWorld, query: TrackedQuery | PairQuery): void {
  if (query instanceof PairQuery) state.queries.pairs.lists.reorder(query.list, state.sorted);
  else query.reorder(state.sorted);
}
