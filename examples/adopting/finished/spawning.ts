// Makes the two kinds of entity that come and go in every frame, from archetypes.
import { components, memory } from './world.js';

const { Position, Velocity, Drone, Bullet } = components;
const drones = memory.archetype(Position, Velocity, Drone);
const bullets = memory.archetype(Position, Velocity, Bullet);

export const addDrone = (): number => drones.spawn();
export const addBullet = (): number => bullets.spawn();
