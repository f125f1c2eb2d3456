import type { Tuning } from './tuning.js';

/** Makes an entity of one kind, or returns 0 when a budget is full. */
export interface Spawner {
  trySpawn(): number;
}

/**
 * What the shared systems work on: typed-array columns, which look the same in both versions of the game.
 *
 * The rules use only whole numbers. Those are never boxed, so code that runs once a frame, or once a minute, makes no
 * garbage even in the interpreter. Fractions are left to the two loops over every sprite, which are optimised at once.
 */
export interface State {
  readonly tuning: Tuning;
  readonly ship: number;
  /** The one row of `Match`. */
  readonly match: number;
  readonly Match: Record<
    'tick' | 'random' | 'score' | 'shield' | 'charge' | 'shake' | 'bossHealth' | 'dropped',
    Int32Array
  >;
  /** A heading is 0 to 65,535 for a full turn, so it wraps by itself. */
  readonly Body: { x: Int32Array; y: Int32Array; heading: Uint16Array; speed: Int16Array; radius: Int16Array };
  readonly Look: {
    rotation: Float32Array;
    scale: Float32Array;
    alpha: Float32Array;
    tint: Uint32Array;
    frame: Uint8Array;
  };
  /** The point that it flies to, and how far it can turn in a step. */
  readonly Pilot: { x: Int16Array; y: Int16Array; turn: Int16Array };
  readonly Life: { ticks: Int16Array; growth: Int16Array; drag: Uint8Array };
  /** What touching it takes from the ship's shield. */
  readonly Hostile: { sting: Int16Array };
  /** How many more hostiles it can pass through. */
  readonly Striker: { pierce: Int16Array };
  readonly Drone: { hunts: Uint8Array };
  readonly Boss: { health: Int16Array; aim: Uint16Array };
  /** Which of its boss's mounts it rides on. */
  readonly Turret: { mount: Uint8Array; health: Int16Array };
  readonly spawners: Record<'drone' | 'boss' | 'turret' | 'shot' | 'missile' | 'bolt' | 'spark', Spawner>;
}

/** A new entity, or 0 when the budget is full: the game goes on without it. */
export function spawn(state: State, spawner: Spawner): number {
  return countIfDropped(state, spawner.trySpawn());
}

/** Passes on what a `try` spawn returned. */
export function countIfDropped({ Match, match }: State, eid: number): number {
  if (eid === 0) Match.dropped[match]++;
  return eid;
}

/** From 0 to `limit - 1`. A multiply-with-carry generator, whose state is in the world and so rewinds with it. */
export function random({ Match, match }: State, limit: number): number {
  const last = Match.random[match];
  Match.random[match] = 32730 * (last & 0x7fff) + (last >> 15);
  return Match.random[match] % limit;
}

/** From `-reach` to `reach`, most often near 0. */
export function scatter(state: State, reach: number): number {
  return random(state, reach + 1) - random(state, reach + 1);
}
