// Finds drones by position, in a `SpatialGrid`.
import { query } from 'bitecs';
import { Heap, i32, LinearAllocator, SpatialGrid, StaticVector } from 'stillheap';
import { MOST_DRONES } from '../shared/state.js';
import { components, world } from './world.js';

const { Position, Drone } = components;

const allocator = new LinearAllocator(new Heap({ bytes: 1 << 16 }), { bytes: 1 << 15 });
const grid = new SpatialGrid(allocator, { cellSize: 32, capacity: MOST_DRONES });
const found = new StaticVector(allocator, i32, 1);

export function indexDrones(): void {
  grid.build(query(world, [Drone]), Position.x, Position.y);
}

/** The nearest other drone within `radius`, or 0. */
export function nearestDrone(eid: number, radius: number): number {
  return grid.nearestTo(eid, radius, 1, found) === 0 ? 0 : found.get(0);
}
