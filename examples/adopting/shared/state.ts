// The shape of the world, which both forms of the game share, and the game's numbers.
import { createRelation, type World } from 'bitecs';

export const WIDTH = 800;
export const HEIGHT = 500;
export const CARRIERS = 3;
export const TURRETS_PER_CARRIER = 4;
export const MOST_DRONES = 300;
export const MOST_ENTITIES = 500;
export const HISTORY_TICKS = 90;

export const ChildOf = createRelation<object>();

type Column = number[] | Float64Array | Int32Array;

export interface Components {
  readonly Position: { x: Column; y: Column };
  readonly Velocity: { x: Column; y: Column };
  readonly Carrier: { station: Column };
  readonly Turret: { slot: Column; reloadTicks: Column };
  readonly Drone: { prey: Column };
  readonly Bullet: { lifeTicks: Column };
  readonly Dead: object;
}

export interface State {
  readonly components: Components;
  tick: number;
  seed: number;
  score: number;
  /** Where the player has sent the convoy. */
  goalX: number;
  goalY: number;
}

export type GameWorld = World<State>;

export const startingState = () => ({ tick: 0, seed: 1, score: 0, goalX: WIDTH / 2, goalY: HEIGHT / 2 });

export function randomBelow(world: GameWorld, limit: number): number {
  world.seed = (world.seed * 75 + 74) % 65537;
  return world.seed % limit;
}
