// Commands for marks, and for the scopes that rewind to one.
import { invoke, maybe } from '../engine/run.js';
import type { Commands, Game } from '../game.js';
import { takingBack } from './allocators.js';
import { allocate } from './blocks.js';
import { VectorThing } from './containers.js';
import { useList } from './sequences.js';
import { Arena, Thing } from './things.js';

const DISPOSE: symbol = Reflect.get(Symbol, 'dispose') ?? Symbol.for('Symbol.dispose');

/** `real` is the scope, or holds the mark. */
class Mark extends Thing<unknown, { mark?: number }> {
  declare readonly source: Arena;
  readonly position = this.source.real.usedBytes;

  override blockCount(): number {
    return 0;
  }

  verify(): void {}
}

function takeMark({ run, things }: Game, arena: Arena): Mark | undefined {
  const isScope = run.dice.chance(0.5);
  const { isDone, value } = run.send(arena, isScope ? 'scope' : 'mark', [], { refused: !arena.isLive });
  const real = isScope ? (value as object) : { mark: value as number };
  return isDone ? things.add(new Mark(isScope ? 'markScope' : 'mark', real, arena, {})) : undefined;
}

function rewind(game: Game, mark: Mark): void {
  const { run, things } = game;
  const { source, real, isLive } = mark;
  const isScope = mark.kind === 'markScope';
  takingBack(game, source, 'rewound', () => {
    // A scope that has been ended frees nothing, and need not say so.
    const { isDone } = isScope
      ? run.call(`${mark.name}[Symbol.dispose]()`, () => invoke(real, DISPOSE), { refused: maybe(!isLive) })
      : run.send(source, 'rewind', [real.mark], { refused: !isLive });
    if (!isDone || !isLive) return false;
    things.evict(source, 'rewound', (tenant) => {
      if (!(tenant instanceof Mark)) return tenant.state.born > mark.state.born;
      if (isScope && tenant.kind === 'markScope') return tenant.state.born >= mark.state.born;
      // The pointer may pass that place again, and a mark is only a number.
      if (tenant.kind === 'mark' && tenant.position > mark.position) tenant.state.isForgotten = true;
      return tenant.position > mark.position;
    });
    return true;
  });
}

export const markCommands: Commands = {
  mark: [
    4,
    (game) => {
      const arena = game.things.pick(Arena, ({ real }) => 'mark' in real);
      if (arena !== undefined) takeMark(game, arena);
    },
  ],
  // So that an older vector has a block above the mark.
  spillAndRewind: [
    2,
    (game) => {
      const { run, things } = game;
      const vector = things.pick(VectorThing, ({ isLive, source }) => isLive && 'mark' in source.real);
      if (vector === undefined) return;
      const mark = takeMark(game, vector.source) as Mark;
      for (let left = 4; left > 0; left--) useList(run, vector);
      allocate(game, vector.source);
      rewind(game, mark);
    },
  ],
  rewind: [
    4,
    (game) => {
      const mark = game.things.pick(Mark);
      if (mark !== undefined) rewind(game, mark);
    },
  ],
};
