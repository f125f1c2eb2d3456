import { createInput, Frame, type Game, type GameOptions } from '../../demo/game/game.js';
import type { Step, Suite } from '../suite.js';

const options: GameOptions<string> = {
  population: 20_000,
  budget: 30_000,
  seed: 1,
  aspect: 16 / 9,
  textures: Object.keys(Frame),
};

/** The step returns the state of the random numbers, which everything that happens in the game stirs. */
function play(game: Game<string>): Step {
  const input = createInput();
  const { Match, match } = game.state;
  return () => {
    game.step(input);
    return Match.random[match];
  };
}

export const suites: readonly Suite[] = [
  {
    name: 'game',
    title: "One frame of the demo's simulation, 20,000 entities",
    operations: 1,
    steps: 10_000,
    rounds: 1,
    sameResult: true,
    baseline: 'plain bitECS',
    contenders: {
      stillheap: async () => play((await import('../../demo/game/stillheap/game.js')).createStillheapGame(options)),
      'plain bitECS': async () => play((await import('../../demo/game/plain/game.js')).createPlainGame(options)),
    },
  },
];
