// Finds drones by position, in a grid of sets that is built again in each frame.
import { query } from 'bitecs';
import { components, world } from './world.js';

const { Position, Drone } = components;
const CELL_SIZE = 32;

const cells = new Map<number, Set<number>>();

const cellOf = (coordinate: number): number => Math.floor(coordinate / CELL_SIZE);
const keyOf = (column: number, row: number): number => column * 4096 + row;

export function indexDrones(): void {
  cells.clear();
  for (const eid of query(world, [Drone])) {
    const key = keyOf(cellOf(Position.x[eid]), cellOf(Position.y[eid]));
    if (!cells.has(key)) cells.set(key, new Set());
    cells.get(key)!.add(eid);
  }
}

function dronesAround(eid: number, radius: number): number[] {
  const found = [];
  for (let column = cellOf(Position.x[eid] - radius); column <= cellOf(Position.x[eid] + radius); column++) {
    for (let row = cellOf(Position.y[eid] - radius); row <= cellOf(Position.y[eid] + radius); row++) {
      for (const other of cells.get(keyOf(column, row)) ?? []) if (other !== eid) found.push(other);
    }
  }
  return found;
}

/** The nearest other drone within `radius`, or 0. */
export function nearestDrone(eid: number, radius: number): number {
  let nearest = 0;
  let least = radius * radius;
  for (const other of dronesAround(eid, radius)) {
    const x = Position.x[other] - Position.x[eid];
    const y = Position.y[other] - Position.y[eid];
    if (x * x + y * y >= least) continue;
    least = x * x + y * y;
    nearest = other;
  }
  return nearest;
}
