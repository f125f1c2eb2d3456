// The systems of ../stillheap/systems.ts on stock bitECS, in the same order, to be read side by side.
import { addComponent, getRelationTargets, hasComponent, query, removeComponent, removeEntity } from 'bitecs';
import { Frame } from '../game.js';
import { driveBoss, isBossDue, startBoss } from '../shared/bosses.js';
import { chase, FLOCKS, hasArrived, startDrone, THINK_STEPS, waypointX, waypointY } from '../shared/drones.js';
import { emitSpark } from '../shared/effects.js';
import { ALL_HITS, destroyHostile, sting, touches, useHit, woundBoss } from '../shared/hits.js';
import { flyTo } from '../shared/motion.js';
import { random, spawn } from '../shared/state.js';
import { TURRETS_PER_BOSS } from '../shared/tuning.js';
import { carryTurret, driveTurret, startTurret, strikeTurret } from '../shared/turrets.js';
import type { PlainArena } from './arena.js';

function despawn({ world, census }: PlainArena, eid: number): void {
  census.liveCount--;
  census.deaths[eid]++;
  removeEntity(world, eid);
}

export function spawnDrone(arena: PlainArena, flock: number, time: number): number {
  const eid = spawn(arena, arena.spawners.drone);
  if (eid === 0) return 0;
  startDrone(arena, eid, flock, time);
  arena.Skin.texture[eid] = arena.skins[FLOCKS[flock].frame];
  const route: number[] = [];
  for (let leg = FLOCKS[flock].legs; leg > 0; leg--) {
    route.push(waypointY(arena, flock, leg, time), waypointX(arena, flock, leg, time));
  }
  arena.Drone.route[eid] = route;
  return eid;
}

export function followRoutes(arena: PlainArena): void {
  const { world, terms, Drone } = arena;
  const drones = query(world, terms.drones);
  for (let i = arena.Match.tick[arena.match] % THINK_STEPS; i < drones.length; i += THINK_STEPS) {
    const eid = drones[i];
    if (Drone.hunts[eid] === 1 && Drone.route[eid].length === 0) chase(arena, eid, arena.ship);
    else if (!hasArrived(arena, eid)) continue;
    else if (Drone.route[eid].length > 0) flyTo(arena, eid, Drone.route[eid].pop()!, Drone.route[eid].pop()!);
    else despawn(arena, eid);
  }
}

export function runBosses(arena: PlainArena): void {
  const bosses = query(arena.world, arena.terms.bosses);
  const newcomer = isBossDue(arena, bosses.length) ? spawn(arena, arena.spawners.boss) : 0;
  if (newcomer !== 0) {
    startBoss(arena, newcomer, newcomer);
    arena.Skin.texture[newcomer] = arena.skins[Frame.boss];
    mountTurrets(arena, newcomer);
  }
  arena.Match.bossHealth[arena.match] = 0;
  for (const eid of bosses) driveBoss(arena, eid, eid);
}

function mountTurrets(arena: PlainArena, boss: number): void {
  for (let mount = 0; mount < TURRETS_PER_BOSS; mount++) {
    const eid = spawn(arena, arena.spawners.turret);
    if (eid === 0) return;
    addComponent(arena.world, eid, arena.ChildOf(boss));
    startTurret(arena, eid, boss, mount);
    arena.Skin.texture[eid] = arena.skins[Frame.turret];
  }
}

export function runTurrets(arena: PlainArena): void {
  const { world, terms } = arena;
  for (const eid of query(world, terms.turrets)) if (!driveTurret(arena, eid)) removeEntity(world, eid);
}

export function carryTurrets(arena: PlainArena): void {
  const { world, terms, ChildOf } = arena;
  for (const eid of query(world, terms.turrets)) carryTurret(arena, eid, getRelationTargets(world, eid, ChildOf)[0]);
}

export function guideMissiles(arena: PlainArena): void {
  const { world, terms, census, Homing } = arena;
  const bosses = query(world, terms.bosses);
  const targets = bosses.length > 0 ? bosses : query(world, terms.drones);
  for (const eid of query(world, terms.missiles)) {
    if (census.deaths[Homing.target[eid]] !== Homing.targetDeaths[eid]) Homing.target[eid] = 0;
    if (Homing.target[eid] === 0 && targets.length > 0) {
      Homing.target[eid] = targets[random(arena, targets.length)];
      Homing.targetDeaths[eid] = census.deaths[Homing.target[eid]];
    }
    chase(arena, eid, Homing.target[eid] || arena.ship);
    emitSpark(arena, eid, 0x58b8ff, arena.Body.heading[eid], 60, 14);
  }
}

export function collide(arena: PlainArena): void {
  const { world, terms, grid } = arena;
  grid.fill(arena, query(world, terms.hostiles));
  const bosses = query(world, terms.bosses);
  const turrets = query(world, terms.turrets);
  for (const eid of query(world, terms.strikers)) {
    for (const other of grid.findTouching(arena, eid)) strike(arena, eid, other, 1);
    for (const turret of turrets) if (touches(arena, eid, turret)) strikeTurret(arena, eid, turret);
    for (const boss of bosses) if (touches(arena, eid, boss)) strike(arena, eid, boss, ALL_HITS);
  }
}

function strike(arena: PlainArena, striker: number, victim: number, cost: number): void {
  if (!useHit(arena, striker, cost)) return;
  if (striker === arena.ship) sting(arena, victim);
  if (addComponent(arena.world, victim, arena.Hit)) arena.Hit.by[victim] = [striker];
  else arena.Hit.by[victim].push(striker);
}

export function applyHits(arena: PlainArena): void {
  const { world, terms, Hit, Boss } = arena;
  for (const eid of query(world, terms.victims)) {
    const strikers = Hit.by[eid];
    const isBoss = hasComponent(world, eid, Boss);
    if (!isBoss) destroyHostile(arena, eid, strikers[0]);
    if (!isBoss || woundBoss(arena, eid, eid, strikers[0], strikers.length)) despawn(arena, eid);
    else removeComponent(world, eid, Hit);
  }
}

export function expire(arena: PlainArena): void {
  const { world, terms, Life } = arena;
  for (const eid of query(world, terms.effects)) if (Life.ticks[eid] <= 0) despawn(arena, eid);
}
