import { i32 } from 'stillheap';
import { addComponent, hasComponent, query, removeEntity, rowOf, targetOf } from 'stillheap/bitecs';
import { Frame } from '../game.js';
import { driveBoss, isBossDue, startBoss } from '../shared/bosses.js';
import { chase, FLOCKS, hasArrived, startDrone, THINK_STEPS, waypointX, waypointY } from '../shared/drones.js';
import { emitSpark } from '../shared/effects.js';
import { ALL_HITS, destroyHostile, reachOf, sting, touches, useHit, woundBoss } from '../shared/hits.js';
import { flyTo } from '../shared/motion.js';
import { countIfDropped, random, spawn } from '../shared/state.js';
import { TURRETS_PER_BOSS } from '../shared/tuning.js';
import { carryTurret, driveTurret, startTurret, strikeTurret } from '../shared/turrets.js';
import type { Arena } from './arena.js';

/** The route is a small vector in the component, last waypoint first. The skin is a counted handle. */
export function spawnDrone(arena: Arena, flock: number, time: number): number {
  const { Route, Skin, skins } = arena;
  const eid = spawn(arena, arena.spawners.drone);
  if (eid === 0) return 0;
  startDrone(arena, eid, flock, time);
  Skin.texture.set(eid, skins[FLOCKS[flock].frame]);
  for (let leg = FLOCKS[flock].legs; leg > 0; leg--) {
    Route.points.push(eid, waypointY(arena, flock, leg, time));
    Route.points.push(eid, waypointX(arena, flock, leg, time));
  }
  return eid;
}

/** Removing a drone gives back its route and its skin: there is no clean-up code. */
export function followRoutes(arena: Arena): void {
  const { world, terms, Drone, Route } = arena;
  const drones = query(world, terms.drones);
  for (let i = arena.Match.tick[arena.match] % THINK_STEPS; i < drones.length; i += THINK_STEPS) {
    const eid = drones[i];
    if (Drone.hunts[eid] === 1 && Route.points.length(eid) === 0) chase(arena, eid, arena.ship);
    else if (!hasArrived(arena, eid)) continue;
    else if (Route.points.length(eid) > 0) flyTo(arena, eid, Route.points.pop(eid), Route.points.pop(eid));
    else removeEntity(world, eid);
  }
}

/** `Boss` has a few rows rather than one for every entity, so it is indexed through `rowOf`. */
export function runBosses(arena: Arena): void {
  const { world, terms, Boss, Skin, Match } = arena;
  const bosses = query(world, terms.bosses);
  const newcomer = isBossDue(arena, bosses.length) ? spawn(arena, arena.spawners.boss) : 0;
  if (newcomer !== 0) {
    startBoss(arena, newcomer, rowOf(Boss, newcomer));
    Skin.texture.set(newcomer, arena.skins[Frame.boss]);
    mountTurrets(arena, newcomer);
  }
  Match.bossHealth[arena.match] = 0;
  for (let i = 0; i < bosses.length; i++) driveBoss(arena, bosses[i], rowOf(Boss, bosses[i]));
}

/** `ChildOf` cascades: removing a boss removes the turrets that it still has. */
function mountTurrets(arena: Arena, boss: number): void {
  for (let mount = 0; mount < TURRETS_PER_BOSS; mount++) {
    const eid = countIfDropped(arena, arena.spawners.turret.trySpawnChild(arena.ChildOf, boss));
    if (eid === 0) return;
    startTurret(arena, eid, boss, mount);
    arena.Skin.texture.set(eid, arena.skins[Frame.turret]);
  }
}

export function runTurrets(arena: Arena): void {
  const turrets = query(arena.world, arena.terms.turrets);
  for (let i = 0; i < turrets.length; i++) if (!driveTurret(arena, turrets[i])) removeEntity(arena.world, turrets[i]);
}

/** `targetOf` reads the parent without making an array. */
export function carryTurrets(arena: Arena): void {
  const { world, terms, ChildOf } = arena;
  const turrets = query(world, terms.turrets);
  for (let i = 0; i < turrets.length; i++) carryTurret(arena, turrets[i], targetOf(world, turrets[i], ChildOf));
}

/** An `entityRef` reads 0 once its target has died, even if the id has been reused since. */
export function guideMissiles(arena: Arena): void {
  const { world, terms, Homing } = arena;
  const missiles = query(world, terms.missiles);
  const bosses = query(world, terms.bosses);
  const targets = bosses.length > 0 ? bosses : query(world, terms.drones);
  for (let i = 0; i < missiles.length; i++) {
    const eid = missiles[i];
    if (Homing.target.get(eid) === 0 && targets.length > 0)
      Homing.target.set(eid, targets[random(arena, targets.length)]);
    chase(arena, eid, Homing.target.get(eid) || arena.ship);
    emitSpark(arena, eid, 0x58b8ff, arena.Body.heading[eid], 60, 14);
  }
}

/** The grid and the list of neighbours are in frame memory, and a `Hit` is a frame component: `endFrame` takes all three. */
export function collide(arena: Arena): void {
  const { world, memory, terms, grid, Body } = arena;
  grid.build(query(world, terms.hostiles), Body.x, Body.y);
  const near = memory.frame.vector(i32);
  const bosses = query(world, terms.bosses);
  const turrets = query(world, terms.turrets);
  const strikers = query(world, terms.strikers);
  for (let i = 0; i < strikers.length; i++) {
    const eid = strikers[i];
    grid.inRadiusOf(eid, reachOf(arena, eid), near);
    for (let j = 0; j < near.length; j++) if (touches(arena, eid, near.get(j))) strike(arena, eid, near.get(j), 1);
    for (let j = 0; j < turrets.length; j++) if (touches(arena, eid, turrets[j])) strikeTurret(arena, eid, turrets[j]);
    for (let j = 0; j < bosses.length; j++) if (touches(arena, eid, bosses[j])) strike(arena, eid, bosses[j], ALL_HITS);
  }
}

function strike(arena: Arena, striker: number, victim: number, cost: number): void {
  if (!useHit(arena, striker, cost)) return;
  if (striker === arena.ship) sting(arena, victim);
  addComponent(arena.world, victim, arena.Hit);
  arena.Hit.by.push(victim, striker);
}

export function applyHits(arena: Arena): void {
  const { world, terms, Hit, Boss } = arena;
  const victims = query(world, terms.victims);
  for (let i = 0; i < victims.length; i++) {
    const eid = victims[i];
    const striker = Hit.by.get(eid, 0);
    if (!hasComponent(world, eid, Boss)) destroyHostile(arena, eid, striker);
    else if (!woundBoss(arena, eid, rowOf(Boss, eid), striker, Hit.by.length(eid))) continue;
    removeEntity(world, eid);
  }
}

export function expire({ world, terms, Life }: Arena): void {
  const effects = query(world, terms.effects);
  for (let i = 0; i < effects.length; i++) if (Life.ticks[effects[i]] <= 0) removeEntity(world, effects[i]);
}
