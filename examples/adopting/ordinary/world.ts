// The world, with plain arrays for columns.
import { createWorld } from 'bitecs';
import { startingState, type State } from '../shared/state.js';

export const components = {
  Position: { x: [] as number[], y: [] as number[] },
  Velocity: { x: [] as number[], y: [] as number[] },
  Carrier: { station: [] as number[] },
  Turret: { slot: [] as number[], reloadTicks: [] as number[] },
  Drone: { prey: [] as number[] },
  Bullet: { lifeTicks: [] as number[] },
  Dead: {},
};

export const world = createWorld<State>({ components, ...startingState() });
