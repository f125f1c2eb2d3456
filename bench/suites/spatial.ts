// Neighbour searches among moving entities: the grid, a `Map` of `Set`s, and a k-d tree.
import KDBush from 'kdbush';
import { i32, SpatialGrid, type Vector } from 'stillheap';
import { createMemory, createWorld } from 'stillheap/bitecs';
import type { Step, Suite } from '../suite.js';

const ENTITIES = 20_000;
const SIDE = 4000;
/** About five neighbours each. */
const RADIUS = 36;
/** Each has the cell size that suits it best, of one and two radii. */
const GRID_CELL_SIZE = RADIUS;
const MAP_CELL_SIZE = 2 * RADIUS;

/** Entities that drift across a square centred on the origin, and wrap round at its edges. */
function createCrowd() {
  let seed = 1;
  const column = (size: number): Float32Array =>
    Float32Array.from({ length: ENTITIES }, () => ((seed = (seed * 48_271) % 0x7fffffff) / 0x7fffffff - 0.5) * size);
  const [x, y, dx, dy] = [column(SIDE), column(SIDE), column(8), column(8)];
  const drift = (position: Float32Array, velocity: Float32Array): void => {
    for (let eid = 0; eid < ENTITIES; eid++) {
      const next = position[eid] + velocity[eid];
      position[eid] = Math.abs(next) > SIDE / 2 ? -position[eid] : next;
    }
  };
  const move = (): void => {
    drift(x, dx);
    drift(y, dy);
  };
  return { x, y, move, entities: Array.from({ length: ENTITIES }, (_, eid) => eid) };
}

function withGrid(searchEvery: number): Step {
  const { x, y, move, entities } = createCrowd();
  const memory = createMemory(createWorld(), { entities: 1, frameBytes: SpatialGrid.bytesFor(ENTITIES) + 4096 });
  const grid = new SpatialGrid(memory.frame, { cellSize: GRID_CELL_SIZE, capacity: ENTITIES });
  const neighboursOf = (eid: number, near: Vector): number => grid.inRadius(x[eid], y[eid], RADIUS, near);
  return () => {
    move();
    grid.build(entities, x, y);
    const near = memory.frame.vector(i32);
    let found = 0;
    for (let eid = 0; eid < ENTITIES; eid += searchEvery) found += neighboursOf(eid, near);
    memory.endFrame();
    return found;
  };
}

/** Rebuilt in each frame. A key of text is the usual way to have no bounds; a packed number is the faster one. */
function withMapOfSets(searchEvery: number, keyOf: (column: number, row: number) => number | string): Step {
  const { x, y, move, entities } = createCrowd();
  const cells = new Map<number | string, Set<number>>();
  const cellOf = (position: number): number => Math.floor(position / MAP_CELL_SIZE);
  const neighboursOf = (eid: number): number[] => {
    const near: number[] = [];
    for (let row = cellOf(y[eid] - RADIUS); row <= cellOf(y[eid] + RADIUS); row++) {
      for (let column = cellOf(x[eid] - RADIUS); column <= cellOf(x[eid] + RADIUS); column++) {
        const cell = cells.get(keyOf(column, row));
        if (cell === undefined) continue;
        for (const other of cell) {
          const dx = x[other] - x[eid];
          const dy = y[other] - y[eid];
          if (dx * dx + dy * dy <= RADIUS * RADIUS) near.push(other);
        }
      }
    }
    return near;
  };
  return () => {
    move();
    cells.clear();
    for (const eid of entities) {
      const key = keyOf(cellOf(x[eid]), cellOf(y[eid]));
      const cell = cells.get(key);
      if (cell === undefined) cells.set(key, new Set<number>().add(eid));
      else cell.add(eid);
    }
    let found = 0;
    for (let eid = 0; eid < ENTITIES; eid += searchEvery) found += neighboursOf(eid).length;
    return found;
  };
}

function withKdbush(searchEvery: number): Step {
  const { x, y, move, entities } = createCrowd();
  return () => {
    move();
    const tree = new KDBush(ENTITIES, 16, Float32Array);
    for (const eid of entities) tree.add(x[eid], y[eid]);
    tree.finish();
    let found = 0;
    for (let eid = 0; eid < ENTITIES; eid += searchEvery) found += tree.within(x[eid], y[eid], RADIUS).length;
    return found;
  };
}

const suite = (name: string, who: string, searchEvery: number): Suite => ({
  name,
  title: `Move 20,000 entities, index them, and find the neighbours of ${who}`,
  operations: 1,
  rounds: 2,
  sameResult: true,
  baseline: 'Map of Sets, number keys',
  contenders: {
    SpatialGrid: () => withGrid(searchEvery),
    'Map of Sets, number keys': () => withMapOfSets(searchEvery, (column, row) => (row << 15) + column),
    'Map of Sets, text keys': () => withMapOfSets(searchEvery, (column, row) => `${column},${row}`),
    kdbush: () => withKdbush(searchEvery),
  },
});

export const suites = [suite('spatial-some', '1,000', 20), suite('spatial-all', 'each', 1)];
