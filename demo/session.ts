import type { Texture } from 'pixi.js';
import type { Profiler } from 'stillheap';
import type { Memory } from 'stillheap/bitecs';
import type { Game, Input } from './game/game.js';
import { createPlainGame } from './game/plain/game.js';
import { createStillheapGame } from './game/stillheap/game.js';
import { History } from './game/stillheap/history.js';
import type { Settings } from './settings.js';
import { Scene } from './view/scene.js';
import type { Screen } from './view/screen.js';

/** Steps undone for each step of real time. */
const REWIND_SPEED = 2;

/** One run of the game, with its sprites. Budgets are fixed, so new settings mean a new session. */
export class Session {
  readonly game: Game<Texture>;
  readonly scene: Scene;
  /** Plain bitECS has neither. */
  readonly memory: Memory | undefined;
  private readonly history: History | undefined;

  constructor(settings: Settings, screen: Screen) {
    const budget = Math.round((settings.entities * settings.budget) / 100) | 0;
    const options = {
      population: settings.entities,
      budget,
      seed: settings.seed,
      aspect: screen.aspect,
      textures: screen.textures,
    };
    const game = settings.mode === 'stillheap' ? createStillheapGame(options) : undefined;
    this.game = game ?? createPlainGame(options);
    this.memory = game?.memory;
    this.history = game && new History(game, budget);
    this.scene = new Scene(screen, this.game, budget);
  }

  /** Everything in a frame but Pixi's drawing. */
  update(steps: number, input: Input, isRewinding: boolean, profiler?: Profiler): void {
    const { game, history } = this;
    if (isRewinding && history) {
      profiler?.begin('Rewind');
      history.rewind(steps * REWIND_SPEED);
      profiler?.end();
    } else {
      for (let step = 0; step < steps; step++) {
        profiler?.begin('Rewind');
        history?.record(input);
        profiler?.end();
        profiler?.begin('Simulation');
        game.step(input);
        profiler?.end();
      }
    }
    profiler?.begin('Sprite sync');
    this.scene.sync();
    profiler?.end();
  }

  dispose(): void {
    this.scene.dispose();
    this.game.dispose();
  }
}
