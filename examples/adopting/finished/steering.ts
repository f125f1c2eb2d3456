// Drones make for their carrier and keep clear of each other. The helper takes entities, so no fraction is passed.
import { query } from 'bitecs';
import { nearestDrone } from './neighbours.js';
import { components, world } from './world.js';

const { Position, Velocity, Carrier, Drone } = components;

function accelerate(eid: number, from: number, to: number, hundredths: number): void {
  const x = Position.x[to] - Position.x[from];
  const y = Position.y[to] - Position.y[from];
  const scale = hundredths / 100 / (Math.sqrt(x * x + y * y) + 0.01);
  Velocity.x[eid] += x * scale;
  Velocity.y[eid] += y * scale;
}

export function steer(): void {
  const carriers = query(world, [Carrier]);
  for (const eid of query(world, [Drone, Velocity])) {
    Velocity.x[eid] *= 0.96;
    Velocity.y[eid] *= 0.96;
    accelerate(eid, eid, carriers[Drone.prey[eid]], 7);
    const neighbour = nearestDrone(eid, 14);
    if (neighbour !== 0) accelerate(eid, neighbour, eid, 10);
  }
}
