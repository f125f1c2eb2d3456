// Holding a world to a memory's budgets, and letting it go again.
import { MAX_SMALL_INTEGER } from '../heap/arguments.js';
import { extendIds } from '../world/entities/entity-index.js';
import type { WorldTables } from '../world/world-tables.js';
import type { Budgets } from './options.js';

/** Sizes every table, once. Without a budget of `edges` there is room for two an entity, and more when needed. */
export function limitWorld(world: WorldTables, { entities: limit, edges }: Budgets): void {
  const { entities } = world;
  entities.limit = limit;
  world.edges.capacity = edges ?? MAX_SMALL_INTEGER;
  world.reservedEdges = edges ?? limit * 2;
  world.grow(limit + 1);
  extendIds(entities.index, limit);
  if (entities.isIndexBorrowed) entities.highestEid = limit;
}

export function dropMemory(world: WorldTables): void {
  world.memory = world.idOrder = undefined;
  world.entities.isOrderedById = false;
  world.entities.limit = world.edges.capacity = MAX_SMALL_INTEGER;
  for (const page of world.masks.pages) page.forgetStores();
  for (const record of world.components.byId) record.forgetStore();
  world.version++;
}
