// Commands for spatial grids, which outlive their blocks.
import { SpatialGrid } from 'stillheap';
import { ensureSame, maybe } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import { construct, Container, VectorThing } from './containers.js';
import { oddsOf, read } from './sequences.js';
import type { Cause } from './things.js';

const CAPACITY = 5;
const BYTES = SpatialGrid.bytesFor(CAPACITY);
const IDS = [1, 2, 3, 4, 5, 6];
const X = [0, 1, 2, 3, 5, 8, 13];
const Y = [0, 4, 0, 7, 1, 2, 3];

class Grid extends Container<{ ids: readonly number[]; hasBlock: boolean }> {
  override blockCount(): number {
    return Number(this.state.hasBlock);
  }

  override lose(_cause: Cause): void {
    this.state.hasBlock = false;
  }

  verify(): void {
    if (this.state.hasBlock) ensureSame((this.real as SpatialGrid).size, this.state.ids.length, `${this.name}.size`);
  }
}

function build({ run, things }: Game, grid: Grid): void {
  const { state, source } = grid;
  const ids = run.dice.someOf(IDS, 0.7);
  const { isDone } = run.send(grid, run.dice.oneOf(['build', 'tryBuild']), [ids, X, Y], {
    refused: !grid.isLive,
    full: ids.length > CAPACITY || maybe(!state.hasBlock && source.mayRunOut(BYTES)),
  });
  if (!isDone) return;
  if (!state.hasBlock) run.seen.add('a grid takes a new block');
  Object.assign(state, { ids, hasBlock: true, born: state.hasBlock ? state.born : things.now() });
}

function search({ run, things }: Game, grid: Grid): void {
  const out = things.pick(VectorThing);
  if (out === undefined) return;
  const [x, radius] = [run.dice.between(0, 12), run.dice.between(0, 9)];
  const found = grid.state.ids.filter((id) => (X[id] - x) ** 2 + Y[id] ** 2 <= radius ** 2);
  const odds = oddsOf(out, found.length, () => read(out, 'capacity'));
  const refused = !grid.isLive || !grid.state.hasBlock || !out.isLive;
  if (run.send(grid, 'inRadius', [x, 0, radius, out.real], { ...odds, refused }).isDone) out.contents = found;
}

export const gridCommands: Commands = {
  makeGrid: [
    1,
    (game) => {
      const made = construct(game, SpatialGrid, [{ cellSize: 3, capacity: CAPACITY }], BYTES);
      if (made) game.things.add(new Grid('grid', made.real, made.source, { ids: [], hasBlock: true }));
    },
  ],
  useGrid: [
    4,
    (game) => {
      const grid = game.things.pick(Grid);
      if (grid !== undefined) (game.run.dice.chance(0.5) ? build : search)(game, grid);
    },
  ],
};
