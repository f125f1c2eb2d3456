// Gusts that push the drones about: layers of waves, summed in local variables.
import { query } from 'bitecs';
import { components, world } from './world.js';

const { Position, Velocity, Drone } = components;
const LAYERS = 8;

export function blow(): void {
  for (const eid of query(world, [Drone, Velocity])) {
    let gustX = 0;
    let gustY = 0;
    let strength = 0.06;
    let frequency = 0.004;
    for (let layer = 0; layer < LAYERS; layer++) {
      const phaseX = (Position.y[eid] + world.tick) * frequency;
      const phaseY = (Position.x[eid] - world.tick) * frequency;
      gustX += (Math.abs(phaseX - Math.floor(phaseX) - 0.5) - 0.25) * strength;
      gustY += (Math.abs(phaseY - Math.floor(phaseY) - 0.5) - 0.25) * strength;
      strength *= 0.8;
      frequency *= 1.7;
    }
    Velocity.x[eid] += gustX;
    Velocity.y[eid] += gustY;
  }
}
