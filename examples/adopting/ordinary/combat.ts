// Turrets ride their carriers and shoot. A bullet destroys a drone, and a drone a turret.
import { addComponent, getRelationTargets, hasComponent, Not, query } from 'bitecs';
import { ChildOf } from '../shared/state.js';
import { nearestDrone } from './neighbours.js';
import { addBullet } from './spawning.js';
import { components, world } from './world.js';

const { Position, Velocity, Turret, Drone, Bullet, Dead } = components;

export function fireTurrets(): void {
  for (const turret of query(world, [Turret])) {
    const [carrier] = getRelationTargets(world, turret, ChildOf);
    Position.x[turret] = Position.x[carrier] + (Turret.slot[turret] & 1 ? 20 : -20);
    Position.y[turret] = Position.y[carrier] + (Turret.slot[turret] & 2 ? 20 : -20);
    const drone = --Turret.reloadTicks[turret] > 0 ? 0 : nearestDrone(turret, 150);
    if (drone === 0) continue;
    const x = Position.x[drone] - Position.x[turret];
    const y = Position.y[drone] - Position.y[turret];
    const scale = 6 / (Math.sqrt(x * x + y * y) + 0.01);
    const bullet = addBullet();
    Position.x[bullet] = Position.x[turret];
    Position.y[bullet] = Position.y[turret];
    Velocity.x[bullet] = x * scale;
    Velocity.y[bullet] = y * scale;
    Bullet.lifeTicks[bullet] = 40;
    Turret.reloadTicks[turret] = 6;
  }
}

export function collide(): void {
  for (const eid of query(world, [Position, Not(Drone, Dead)])) {
    const drone = nearestDrone(eid, 20);
    if (drone === 0 || hasComponent(world, drone, Dead)) continue;
    const isBullet = hasComponent(world, eid, Bullet);
    const distance = Math.hypot(Position.x[drone] - Position.x[eid], Position.y[drone] - Position.y[eid]);
    if (distance > (isBullet ? 6 : 12)) continue;
    addComponent(world, drone, Dead);
    if (isBullet || hasComponent(world, eid, Turret)) addComponent(world, eid, Dead);
    if (isBullet) world.score++;
  }
}
