// Making and deleting a world.
import * as stock from 'bitecs';
import type { InternalWorld, World } from 'bitecs';
import type { EntityIndex } from '../internals.js';
import { requireKnownBitecs } from '../version-guard.js';
import { adoptWorld, stateOf } from '../stock/context.js';

/**
 * bitECS's `createWorld`, for a world on which the calls of this module make no garbage. A world with versioned ids is
 * left to bitECS whole. Throws a `UsageError` if the installed bitECS is not 0.4.0.
 */
export function createWorld<Context extends object = {}>(...options: (EntityIndex | Context)[]): World<Context> {
  requireKnownBitecs();
  const world = stock.createWorld<Context>(...options);
  const { entityIndex } = (world as World as InternalWorld)[stock.$internal];
  if (!entityIndex.versioning) adoptWorld(world).entities.isIndexBorrowed = options.includes(entityIndex);
  return world;
}

/** bitECS's `deleteWorld`. It disposes the world's memory too. */
export function deleteWorld(world: World): void {
  try {
    stateOf(world)?.memory?.dispose();
  } finally {
    stock.deleteWorld(world);
  }
}
