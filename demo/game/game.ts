import type { State } from './shared/state.js';

/** The atlas's frames, by name. */
export const Frame = {
  ship: 0,
  boss: 1,
  dart: 2,
  moth: 3,
  fang: 4,
  shot: 5,
  missile: 6,
  bolt: 7,
  spark: 8,
  glow: 9,
  ring: 10,
  turret: 11,
} as const;

export interface GameOptions<Texture> {
  /** How many entities the game keeps alive. */
  readonly population: number;
  /** The most that may be alive. Spawns beyond it are dropped. */
  readonly budget: number;
  readonly seed: number;
  /** The arena's width over its height. */
  readonly aspect: number;
  /** One for each `Frame`. The game never looks inside them, so without a screen their names will do. */
  readonly textures: readonly Texture[];
}

export const Steering = { auto: 0, toPoint: 1, inDirection: 2 } as const;

/** What the player asks of one step. All whole numbers. */
export interface Input {
  steering: number;
  /** A point in the arena, or a direction from -1 to 1. */
  x: number;
  y: number;
  /** 1 to set off the nova. */
  nova: number;
}

export const createInput = (): Input => ({ steering: Steering.auto, x: 0, y: 0, nova: 0 });

export type Entities = ArrayLike<number>;

/** The game as the screen, the tests and the benchmarks see it, whichever way it keeps its entities. */
export interface Game<Texture> {
  readonly state: State;
  /** Advances by a sixtieth of a second. */
  step(input: Input): void;
  /** The four layers of the picture, from the bottom. */
  drones(): Entities;
  effects(): Entities;
  leaders(): Entities;
  turrets(): Entities;
  /** The texture of a drone, a leader or a turret. */
  readonly textureOf: (eid: number) => Texture;
  dispose(): void;
}
