// A bounded grid of linked lists, as a game without SpatialGrid would keep one. It makes no garbage but its results.
import type { Entities } from '../game.js';
import { reachOf, touches } from '../shared/hits.js';
import type { State } from '../shared/state.js';

const CELL_SHIFT = 9;
const SIDE = 64;

const toCell = (position: number): number => Math.max(0, Math.min(SIDE - 1, (position >> CELL_SHIFT) + (SIDE >> 1)));
const ascending = (one: number, other: number): number => one - other;

export class Grid {
  /** Places in `entities`, or -1: the first of each cell, and each one's successor. */
  private readonly firsts = new Int32Array(SIDE * SIDE);
  private readonly nexts: Int32Array;
  private entities: Entities = [];

  constructor(capacity: number) {
    this.nexts = new Int32Array(capacity);
  }

  fill({ Body }: State, entities: Entities): void {
    const { firsts, nexts } = this;
    this.entities = entities;
    firsts.fill(-1);
    for (let place = 0; place < entities.length; place++) {
      const cell = toCell(Body.y[entities[place]]) * SIDE + toCell(Body.x[entities[place]]);
      nexts[place] = firsts[cell];
      firsts[cell] = place;
    }
  }

  /** Every entity in the grid that `eid` touches, in the order of `fill`, as SpatialGrid gives them. */
  findTouching(state: State, eid: number): number[] {
    const { firsts, nexts, entities } = this;
    const { x, y } = state.Body;
    const reach = reachOf(state, eid);
    const places: number[] = [];
    for (let row = toCell(y[eid] - reach); row <= toCell(y[eid] + reach); row++) {
      for (let column = toCell(x[eid] - reach); column <= toCell(x[eid] + reach); column++) {
        for (let place = firsts[row * SIDE + column]; place >= 0; place = nexts[place]) {
          if (touches(state, eid, entities[place])) places.push(place);
        }
      }
    }
    return places.length === 0 ? places : places.sort(ascending).map((place) => entities[place]);
  }
}
