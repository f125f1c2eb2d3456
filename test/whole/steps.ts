// One step of a game: choosing a command, and all that is checked after it.
import { badCommands } from './bad-arguments.js';
import { allocatorCommands } from './bytes/allocators.js';
import { blockCommands } from './bytes/blocks.js';
import { containerCommands } from './bytes/containers.js';
import { gridCommands } from './bytes/grids.js';
import { markCommands } from './bytes/marks.js';
import { verifyGone, verifyOwnership } from './bytes/ownership.js';
import { tableCommands } from './bytes/tables.js';
import { Arena } from './bytes/things.js';
import type { Subject } from './engine/play.js';
import { ensureSame } from './engine/run.js';
import { Game, type Commands } from './game.js';
import { handleCommands } from './objects/handles.js';
import { poolCommands } from './objects/pools.js';
import { changeCommands } from './world/changes.js';
import { disposedCommands, endingCommands } from './world/endings.js';
import { fieldCommands, verifyFields } from './world/fields.js';
import { historyCommands } from './world/history.js';
import { verifyEntities, verifyHoldings, verifyReport } from './world/invariants.js';
import { spawnCommands } from './world/spawning.js';

const reportCommands: Commands = {
  report: [1, (game) => game.run.depth === 0 && game.run.call('memory.report()', () => verifyReport(game))],
};

/** What goes on after the memory has been disposed. */
const LASTING: Commands[] = [
  { ...allocatorCommands, ...markCommands, ...blockCommands },
  { ...containerCommands, ...tableCommands, ...gridCommands },
  { ...poolCommands, ...handleCommands },
];
const GROUPS: Commands[] = [
  ...LASTING,
  { ...spawnCommands, ...changeCommands, ...fieldCommands, ...endingCommands, ...reportCommands },
  historyCommands,
  badCommands,
];
export const COMMANDS: Commands = Object.assign({}, ...GROUPS, disposedCommands);
const IN_A_SAVE = Object.keys(historyCommands);
const AFTER_DISPOSAL = [...LASTING, disposedCommands].flatMap((group) => Object.keys(group));

/** Nothing beside size classes that borrow, since they give back their empty slabs before they fail. */
function usageOf({ things, memory }: Game): number[] {
  const arenas = things.all.filter((thing): thing is Arena => thing instanceof Arena && thing.isLive);
  if (arenas.some(({ kind, traits }) => kind === 'sizeClass' && traits.borrows)) return [];
  return [memory.heap, ...arenas.map(({ real }) => real)].map(({ usedBytes }) => usedBytes);
}

/** Each game favours some groups and some commands, so that it goes deeper than an even mix would. */
export const wholeApi: Subject = (run) => {
  const game = new Game(run);
  const tickets = GROUPS.flatMap((group) => {
    const favour = run.dice.oneOf([0.5, 1, 6]);
    return Object.entries(group).flatMap(([name, [weight]]) =>
      Array<string>(Math.round(weight * favour * run.dice.oneOf([0, 2, 2, 2, 6]))).fill(name),
    );
  });
  const choices = () => {
    if (game.isRewriting) return IN_A_SAVE;
    if (game.isDisposed) return AFTER_DISPOSAL;
    return game.world.changes.length > 0 && run.dice.chance(0.2) ? ['meddle'] : tickets;
  };
  const perform = () => {
    run.command = run.dice.oneOf(choices());
    COMMANDS[run.command][1](game);
  };
  run.callBackIn = perform;
  for (let left = run.dice.oneOf([0, 0, 2, 6]); left > 0; left--) game.world.toggleObserver();

  return () => {
    const usage = usageOf(game);
    const wereLive = game.things.all.filter(({ isLive }) => isLive);
    const { length } = run.log;
    run.hasActed = false;
    // Many commands find nothing to work on.
    for (let tries = 0; tries < 8 && run.log.length === length; tries++) perform();
    if (!run.hasActed) ensureSame(usageOf(game), usage, 'after a call that failed, the use of each allocator');
    verifyGone(run, wereLive);
    verifyEntities(game);
    verifyHoldings(game);
    verifyOwnership(game.things, verifyFields(game));
  };
};
