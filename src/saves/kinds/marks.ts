// The wildcard marks that an entity's edges give it. A save lists only the exceptions.
import { EDGE_END } from '../../world/entities/entity-table.js';
import { ANY, type Side } from '../../world/relations/edge-table.js';
import type { WorldTables } from '../../world/world-tables.js';

/** `ANY` has one mark, for an edge on either side. */
export function hasImpliedMark(world: WorldTables, relationId: number, eid: number, side: Side): boolean {
  if (world.entities.status[eid] < EDGE_END) return false;
  return relationId === ANY || world.edges.first(relationId, eid, side) !== 0;
}
