// The public face of an archetype.
import type { EntityId } from 'bitecs';

/** A fixed set of components that can be put on a new entity in one quick step. */
export interface Archetype {
  /** The same as `addEntity(world, ...components)`. If a budget is full it throws a `CapacityError` and adds nothing. */
  spawn(): EntityId;
  /** As `spawn`, but returns 0 when a budget is full. */
  trySpawn(): EntityId;
}
