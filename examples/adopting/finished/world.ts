// The world, with a memory that holds its columns. `f64` holds exactly what a `number[]` did.
import { createWorld } from 'bitecs';
import { f64, i32 } from 'stillheap';
import { createMemory } from 'stillheap/bitecs';
import { MOST_ENTITIES, startingState } from '../shared/state.js';

const bare = createWorld(startingState());

export const memory = createMemory(bare, { entities: MOST_ENTITIES, spillBytes: 1 << 16 });

export const components = {
  Position: memory.component('Position', { x: f64, y: f64 }),
  Velocity: memory.component('Velocity', { x: f64, y: f64 }),
  Carrier: memory.component('Carrier', { station: i32 }),
  Turret: memory.component('Turret', { slot: i32, reloadTicks: i32 }),
  Drone: memory.component('Drone', { prey: i32 }),
  Bullet: memory.component('Bullet', { lifeTicks: i32 }),
  Dead: memory.component('Dead', {}),
};

export const world = Object.assign(bare, { components });
