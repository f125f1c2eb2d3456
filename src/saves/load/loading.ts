// What the parts of a load share. Each part checks when it is made, and changes the world only in its `apply`.
import { keepFirst, type FirstError } from '../../heap/first-error.js';
import type { Entry } from '../catalogue.js';
import type { SaveHost } from '../host.js';
import { ColumnWalker } from '../kinds/plain-columns.js';
import type { SaveOptions } from '../options.js';
import type { SavedTable, SavedWorld } from '../read/saved-world.js';

export class Loading {
  /** What the game has for each component and relation that is to be loaded. */
  readonly entries = new Map<SavedTable, Entry>();
  readonly walker = new ColumnWalker('deserialize');
  /** The steps that turn keys into values. They run after every check, so a save that is refused costs no asset. */
  readonly lookUps: (() => void)[] = [];
  /** What the game's callbacks have thrown since the world began to change. */
  firstError: FirstError = undefined;

  constructor(
    readonly host: SaveHost,
    readonly save: SavedWorld,
    readonly options: SaveOptions,
  ) {}

  hold(error: unknown): void {
    this.firstError = keepFirst(this.firstError, error);
  }

  /** The load goes on if `step` throws. */
  attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.hold(error);
    }
  }
}
