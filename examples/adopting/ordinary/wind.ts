// Gusts that push the drones about: layers of waves, summed in variables of the module.
import { query } from 'bitecs';
import { components, world } from './world.js';

const { Position, Velocity, Drone } = components;
const LAYERS = 8;

let gustX = 0;
let gustY = 0;
let strength = 0;
let frequency = 0;

function sampleWind(eid: number): void {
  gustX = gustY = 0;
  strength = 0.06;
  frequency = 0.004;
  for (let layer = 0; layer < LAYERS; layer++) {
    const phaseX = (Position.y[eid] + world.tick) * frequency;
    const phaseY = (Position.x[eid] - world.tick) * frequency;
    gustX += (Math.abs(phaseX - Math.floor(phaseX) - 0.5) - 0.25) * strength;
    gustY += (Math.abs(phaseY - Math.floor(phaseY) - 0.5) - 0.25) * strength;
    strength *= 0.8;
    frequency *= 1.7;
  }
}

export function blow(): void {
  for (const eid of query(world, [Drone, Velocity])) {
    sampleWind(eid);
    Velocity.x[eid] += gustX;
    Velocity.y[eid] += gustY;
  }
}
