import { Frame, Steering, type Input } from '../game.js';
import { emit, emitFlash, emitSpark, explode } from './effects.js';
import { alongX, alongY, clamp, distanceToGoal, flyTo, launch, place, TURN } from './motion.js';
import { random, scatter, type State } from './state.js';
import { FULL_CHARGE, FULL_SHIELD } from './tuning.js';

const TOP_SPEED = 135;
const NOVA_SHOTS = 128;
const NOVA_SPREAD = TURN / NOVA_SHOTS;

export function startMatch(state: State, seed: number): void {
  const { Match, match, ship } = state;
  Match.random[match] = 1 + (((seed + 1) * 7919) % 1_000_000_007);
  Match.shield[match] = FULL_SHIELD;
  Match.charge[match] = FULL_CHARGE - 45;
  place(state, ship, 0, 0, 330);
  state.Look.tint[ship] = 0xffffff;
}

export function flyShip(state: State, input: Input): void {
  const { Body, Pilot, Match, match, ship, tuning } = state;
  let { x, y } = input;
  if (input.steering === Steering.auto) {
    const time = Match.tick[match] & 0xffff;
    x = alongX(time * 113, tuning.halfWidth >> 1);
    y = alongY(time * 167, (tuning.halfHeight * 11) >> 4);
  } else if (input.steering === Steering.inDirection) {
    x = Body.x[ship] + Math.imul(x, 2000);
    y = Body.y[ship] + Math.imul(y, 2000);
  }
  flyTo(state, ship, clamp(x, tuning.halfWidth), clamp(y, tuning.halfHeight));
  const wantedSpeed = Math.max(0, Math.min(TOP_SPEED, (distanceToGoal(state, ship) - 500) >> 3));
  Body.speed[ship] += clamp(wantedSpeed - Body.speed[ship], 12);
  Pilot.turn[ship] = distanceToGoal(state, ship) < 150 ? 0 : 2600;
  Body.x[ship] = clamp(Body.x[ship], tuning.halfWidth);
  Body.y[ship] = clamp(Body.y[ship], tuning.halfHeight);
  emitSpark(state, ship, 0x4cc8ff, Body.heading[ship] + (TURN >> 1) + scatter(state, 2500), 90 + random(state, 60), 26);
}

export function fireGuns(state: State, input: Input): void {
  const { Body, Match, match, ship } = state;
  const tick = Match.tick[match];
  const heading = Body.heading[ship];
  if (tick % 4 === 0) {
    for (let gun = 0; gun < 5; gun++) fireShot(state, heading + gun * 900 - 1800 + scatter(state, 150), 0xffd98a, 46);
  }
  if (tick % 10 === 0) fireMissile(state, heading + (tick % 20 === 0 ? 20_000 : -20_000));
  if (Match.charge[match] < FULL_CHARGE) Match.charge[match]++;
  else if (input.nova === 1 || input.steering === Steering.auto) fireNova(state);
}

/** Mends the shield. Once that is gone, the ship goes out in a nova and the score starts again. */
export function finishStep(state: State): void {
  const { Match, match } = state;
  if (Match.shield[match] <= 0) {
    explode(state, state.ship, 0x4cc8ff);
    fireNova(state);
    Match.score[match] = 0;
    Match.shield[match] = FULL_SHIELD;
  }
  Match.shield[match] = Math.min(FULL_SHIELD, Match.shield[match] + 8);
  Match.shake[match] = Math.max(0, Match.shake[match] - 1);
  Match.tick[match]++;
}

function fireShot(state: State, heading: number, tint: number, ticks: number): void {
  const eid = emit(state, state.spawners.shot, state.ship, Frame.shot, tint, 150, ticks);
  if (eid === 0) return;
  launch(state, eid, heading, 300);
  state.Striker.pierce[eid] = state.tuning.pierce;
}

function fireMissile(state: State, heading: number): void {
  const eid = emit(state, state.spawners.missile, state.ship, Frame.missile, 0xbff4ff, 120, 110);
  if (eid === 0) return;
  launch(state, eid, heading, 190);
  state.Pilot.turn[eid] = 1100;
  state.Striker.pierce[eid] = state.tuning.pierce * 8;
}

function fireNova(state: State): void {
  for (let shot = 0; shot < NOVA_SHOTS; shot++) fireShot(state, shot * NOVA_SPREAD, 0x8fe8ff, 34);
  emitFlash(state, state.ship, Frame.ring, 0x4cc8ff, 180, 30);
  state.Match.charge[state.match] = 0;
  state.Match.shake[state.match] = 14;
}
