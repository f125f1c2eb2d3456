// The systems that are never edited. Their terms are written in place and their loops are `for...of`: the plugin's work.
import { addComponent, addEntity, isNested, Not, Or, query, removeEntity } from 'bitecs';
import { CARRIERS, ChildOf, HEIGHT, MOST_DRONES, randomBelow, TURRETS_PER_CARRIER, WIDTH } from './state.js';
import type { GameWorld } from './state.js';

const REBUILD_TICKS = 15;

export function launchCarriers(world: GameWorld): void {
  const { Position, Carrier } = world.components;
  for (let station = 0; station < CARRIERS; station++) {
    const eid = addEntity(world, Position, Carrier);
    Position.x[eid] = WIDTH / 2;
    Position.y[eid] = HEIGHT / 2;
    Carrier.station[eid] = station;
  }
}

export function spawnDrones(world: GameWorld, addDrone: () => number): void {
  const { Position, Velocity, Drone } = world.components;
  for (let count = 0; count < 2 && query(world, [Drone]).length < MOST_DRONES; count++) {
    const eid = addDrone();
    Position.x[eid] = randomBelow(world, 2) * WIDTH;
    Position.y[eid] = randomBelow(world, HEIGHT);
    Velocity.x[eid] = 0;
    Velocity.y[eid] = 0;
    Drone.prey[eid] = randomBelow(world, CARRIERS);
  }
}

/** Each carrier rebuilds one lost turret at a time. */
export function buildTurrets(world: GameWorld): void {
  const { Position, Carrier, Turret } = world.components;
  for (const carrier of query(world, [Carrier])) {
    let taken = 0;
    for (const turret of query(world, [Turret, ChildOf(carrier)], isNested)) taken |= 1 << Turret.slot[turret];
    let slot = 0;
    while (taken & (1 << slot)) slot++;
    if (slot === TURRETS_PER_CARRIER || world.tick % REBUILD_TICKS !== 0) continue;
    const turret = addEntity(world, Position, Turret);
    addComponent(world, turret, ChildOf(carrier));
    Turret.slot[turret] = slot;
    Turret.reloadTicks[turret] = 0;
  }
}

export function move(world: GameWorld): void {
  const { Position, Velocity, Carrier, Drone, Bullet, Dead } = world.components;
  for (const eid of query(world, [Or(Drone, Bullet), Not(Dead)])) {
    Position.x[eid] += Velocity.x[eid];
    Position.y[eid] += Velocity.y[eid];
  }
  for (const eid of query(world, [Carrier])) {
    const station = Carrier.station[eid];
    Position.x[eid] += (world.goalX + (station - 1) * 90 - Position.x[eid]) * 0.02;
    Position.y[eid] += (world.goalY + (station === 1 ? -50 : 50) - Position.y[eid]) * 0.02;
  }
}

export function removeTheDead(world: GameWorld): void {
  const { Bullet, Dead } = world.components;
  for (const eid of query(world, [Bullet, Not(Dead)])) {
    if (--Bullet.lifeTicks[eid] === 0) addComponent(world, eid, Dead);
  }
  for (const eid of query(world, [Dead])) removeEntity(world, eid);
}

/** A hash of the score and of every bit of every position, in the query's order. */
export function checksumOf(world: GameWorld): number {
  const { Position } = world.components;
  const numbers = Array.from(query(world, [Position])).flatMap((eid) => [eid, Position.x[eid], Position.y[eid]]);
  const words = new Int32Array(Float64Array.from(numbers).buffer);
  return words.reduce((hash, word) => Math.imul(hash ^ word, 16777619) ^ (hash >>> 15), world.score) >>> 0;
}
