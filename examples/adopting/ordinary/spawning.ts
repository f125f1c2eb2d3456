// Makes the two kinds of entity that come and go in every frame.
import { addEntity } from 'bitecs';
import { components, world } from './world.js';

const { Position, Velocity, Drone, Bullet } = components;

export const addDrone = (): number => addEntity(world, Position, Velocity, Drone);
export const addBullet = (): number => addEntity(world, Position, Velocity, Bullet);
