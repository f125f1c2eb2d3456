import type { Entities } from '../game.js';
import type { State } from './state.js';

const CELL_SHIFT = 9;
const SIDE = 64;
const CELLS = SIDE * SIDE;
/** No entity in the grid is larger. */
const MAX_RADIUS = 180;

// The grid is a stretch of an Int32Array, from `start`: the first entity of each cell, then each entity's successor.
export const gridLength = (budget: number): number => CELLS + budget + 1;

const toCell = (position: number): number => Math.max(0, Math.min(SIDE - 1, (position >> CELL_SHIFT) + (SIDE >> 1)));

export function fillGrid({ Body }: State, grid: Int32Array, start: number, entities: Entities): void {
  grid.fill(0, start, start + CELLS);
  for (let i = 0; i < entities.length; i++) {
    const eid = entities[i];
    const cell = start + toCell(Body.y[eid]) * SIDE + toCell(Body.x[eid]);
    grid[start + CELLS + eid] = grid[cell];
    grid[cell] = eid;
  }
}

export function touches({ Body }: State, one: number, other: number): boolean {
  const reach = Body.radius[one] + Body.radius[other];
  const dx = Math.abs(Body.x[one] - Body.x[other]);
  const dy = Math.abs(Body.y[one] - Body.y[other]);
  return dx < reach && dy < reach && dx * dx + dy * dy < reach * reach;
}

/** Adds to `found` every entity in the grid that `eid` touches. */
export function findTouching(
  state: State,
  grid: Int32Array,
  start: number,
  eid: number,
  found: { push(eid: number): unknown },
): void {
  const { x, y, radius } = state.Body;
  const reach = radius[eid] + MAX_RADIUS;
  for (let row = toCell(y[eid] - reach); row <= toCell(y[eid] + reach); row++) {
    for (let column = toCell(x[eid] - reach); column <= toCell(x[eid] + reach); column++) {
      for (let other = grid[start + row * SIDE + column]; other !== 0; other = grid[start + CELLS + other]) {
        if (touches(state, eid, other)) found.push(other);
      }
    }
  }
}
