// `removeEntities`: removing a list of entities in one call.
import * as stock from 'bitecs';
import type { EntityId, World } from 'bitecs';
import { copyIds, countEntities } from '../../containers/columns/entity-list.js';
import type { Vector } from '../../containers/vectors/vector.js';
import { removeMany } from '../../world/changes/removing-many.js';
import { checkedStateOf } from '../stock/context.js';

/**
 * The same as `removeEntity` for each of a copy of `entities`, so that may be a query's own array. O(entities), and
 * quickest where they are alike, own nothing, and no query has an observer.
 */
export function removeEntities(world: World, entities: ArrayLike<EntityId> | Vector): void {
  const state = checkedStateOf('removeEntities', world);
  const count = countEntities('removeEntities', entities);
  if (state === undefined) {
    for (const eid of Array.from(entities as ArrayLike<EntityId>)) stock.removeEntity(world, eid);
    return;
  }
  const { batches } = state;
  const start = batches.take(count);
  try {
    copyIds('removeEntities', entities, batches.ids, start);
    removeMany(state, start, start + count);
  } finally {
    batches.top = start;
  }
}
