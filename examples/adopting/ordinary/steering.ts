// Drones make for their carrier and keep clear of each other, in a vector class whose methods return new vectors.
import { query } from 'bitecs';
import { nearestDrone } from './neighbours.js';
import { components, world } from './world.js';

const { Position, Velocity, Carrier, Drone } = components;

class Vector {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}

  plus(other: Vector): Vector {
    return new Vector(this.x + other.x, this.y + other.y);
  }

  times(factor: number): Vector {
    return new Vector(this.x * factor, this.y * factor);
  }

  withLength(length: number): Vector {
    return this.times(length / (Math.sqrt(this.x * this.x + this.y * this.y) + 0.01));
  }
}

const between = (from: number, to: number): Vector =>
  new Vector(Position.x[to] - Position.x[from], Position.y[to] - Position.y[from]);

export function steer(): void {
  const carriers = query(world, [Carrier]);
  for (const eid of query(world, [Drone, Velocity])) {
    let velocity = new Vector(Velocity.x[eid], Velocity.y[eid]).times(0.96);
    velocity = velocity.plus(between(eid, carriers[Drone.prey[eid]]).withLength(0.07));
    const neighbour = nearestDrone(eid, 14);
    if (neighbour !== 0) velocity = velocity.plus(between(neighbour, eid).withLength(0.1));
    Velocity.x[eid] = velocity.x;
    Velocity.y[eid] = velocity.y;
  }
}
