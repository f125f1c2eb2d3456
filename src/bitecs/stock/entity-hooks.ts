// Lets bitECS's own entity calls work on our tables.
import { keepFirst, throwIfAny, type FirstError } from '../../heap/first-error.js';
import { isAlive, putIdBack, takeId } from '../../world/entities/entity-index.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { ComponentLists } from './component-lists.js';
import { override } from './override.js';
import type { StockCall } from './stock-call.js';

/**
 * What a callback threw during `removeEntity`, for its last step to pass on. No code of the user's runs in between. It
 * is not kept with the hooks, which a callback replaces if it resets the world.
 */
let removalError: FirstError;

/** All of a removal but its last step, which comes when bitECS deletes the entity's list of components. */
function beginRemoval(state: AdoptedWorld, eid: number): void {
  const { entities, queries, errors } = state;
  if (!(entities.status[eid] > 0)) return queries.announce(queries.every, eid, 'entityRemoved');
  const outer = errors.open();
  // bitECS is about to free the id, whoever has it by now.
  while (isAlive(entities.index, eid) && !state.cascade.run(eid));
  try {
    errors.close(outer);
  } catch (error) {
    removalError = keepFirst(undefined, error);
  }
}

export function hookEntities(state: AdoptedWorld, call: StockCall): void {
  const { context, entities } = state;
  const lists = new ComponentLists(state, call);

  override(context.notQueries, {
    add(): void {},
    /** The first thing that `addEntity` touches after taking an id: the place to hold it to the budget. */
    forEach(): void {
      const { index } = entities;
      const eid = index.dense[index.aliveCount - 1];
      if (eid > entities.highestEid) {
        putIdBack(index);
        state.admit(eid);
        takeId(index);
      }
      state.beginLife(eid);
    },
  });

  override(context.entityComponents, {
    get size(): number {
      return entities.liveCount;
    },
    has: (eid: number): boolean => entities.births[eid] > 0,
    get: (eid: number) => lists.get(eid),
    keys: () => state.birthOrder.list(entities),
    set(): void {},
    delete(eid: number): void {
      // bitECS has just freed the id. `endLife` wants it taken until the callbacks have run, and frees it again.
      if (!isAlive(entities.index, eid) && entities.index.dense[entities.index.aliveCount] === eid) {
        takeId(entities.index);
      }
      const earlier = removalError;
      removalError = undefined;
      try {
        state.endLife(eid);
      } finally {
        throwIfAny(earlier);
      }
    },
  });

  override(context.entitiesWithRelations, {
    add(): void {},
    /** The first thing that `removeEntity` asks. */
    has: (eid: number): boolean => (beginRemoval(state, eid), false),
  });
}
