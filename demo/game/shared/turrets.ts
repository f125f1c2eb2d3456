// The guns that ride on a boss's claws. Each is an entity of its own, which can be shot off, and a child of the boss.
import { Frame } from '../game.js';
import { chase } from './drones.js';
import { emit, emitFlash, shatter } from './effects.js';
import { ALL_HITS, sting, useHit } from './hits.js';
import { alongX, alongY, launch, place, TURN } from './motion.js';
import type { State } from './state.js';
import { TURRETS_PER_BOSS } from './tuning.js';

const HEALTH = 5;
/** From the boss's centre. */
const MOUNT_DISTANCE = 1330;
const MOUNT_SPACING = (TURN / TURRETS_PER_BOSS) | 0;
const RELOAD_TICKS = 20;

export function startTurret(state: State, eid: number, boss: number, mount: number): void {
  const { Body, Turret } = state;
  Turret.mount[eid] = mount;
  Turret.health[eid] = HEALTH;
  place(state, eid, 0, 0, 330);
  launch(state, eid, Body.heading[boss] + mount * MOUNT_SPACING, 0);
  state.Pilot.turn[eid] = 700;
  state.Hostile.sting[eid] = 20;
  carryTurret(state, eid, boss);
}

/** Puts a turret on its claw, once the boss has moved. */
export function carryTurret({ Body, Turret }: State, eid: number, boss: number): void {
  const bearing = Body.heading[boss] + Turret.mount[eid] * MOUNT_SPACING;
  Body.x[eid] = Body.x[boss] + alongX(bearing, MOUNT_DISTANCE);
  Body.y[eid] = Body.y[boss] + alongY(bearing, MOUNT_DISTANCE);
}

/** A turret turns towards the ship, and those of one boss fire by turns. Returns false, in a burst, if it is spent. */
export function driveTurret(state: State, eid: number): boolean {
  const { Body, Turret, Match, match } = state;
  if (Turret.health[eid] <= 0) {
    shatter(state, eid, Body.heading[eid] + (TURN >> 1));
    emitFlash(state, eid, Frame.glow, 0xffe2b0, 50, 18);
    emitFlash(state, eid, Frame.ring, 0xffb13c, 60, 20);
    Match.score[match] += state.tuning.drones >> 4;
    return false;
  }
  state.Look.tint[eid] = 0xffffff;
  chase(state, eid, state.ship);
  if (Match.tick[match] % (RELOAD_TICKS * TURRETS_PER_BOSS) !== Turret.mount[eid] * RELOAD_TICKS) return true;
  const bolt = emit(state, state.spawners.bolt, eid, Frame.bolt, 0xffc890, 150, 130);
  if (bolt === 0) return true;
  launch(state, bolt, Body.heading[eid], 130);
  state.Hostile.sting[bolt] = 500;
  return true;
}

export function strikeTurret(state: State, striker: number, eid: number): void {
  if (!useHit(state, striker, ALL_HITS)) return;
  if (striker === state.ship) sting(state, eid);
  state.Look.tint[eid] = 0xff8a70;
  state.Turret.health[eid]--;
}
