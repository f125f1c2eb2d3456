import { Frame, type Entities } from '../game.js';
import { launch, place, TURN } from './motion.js';
import { random, scatter, spawn, type Spawner, type State } from './state.js';

const FADE_TICKS = 24;

/** Something short-lived, at rest where `source` is. Returns 0 if it was dropped. */
export function emit(
  state: State,
  kind: Spawner,
  source: number,
  frame: number,
  tint: number,
  radius: number,
  ticks: number,
): number {
  const { Body, Look, Life } = state;
  const eid = spawn(state, kind);
  if (eid === 0) return 0;
  place(state, eid, Body.x[source], Body.y[source], radius);
  launch(state, eid, 0, 0);
  Look.frame[eid] = frame;
  Look.tint[eid] = tint;
  Life.ticks[eid] = ticks;
  Life.growth[eid] = 0;
  Life.drag[eid] = 0;
  return eid;
}

export function emitSpark(
  state: State,
  source: number,
  tint: number,
  heading: number,
  speed: number,
  ticks: number,
): void {
  const radius = (state.tuning.droneRadius * (512 + speed)) >> 9;
  const eid = emit(state, state.spawners.spark, source, Frame.spark, tint, radius, ticks);
  if (eid === 0) return;
  launch(state, eid, heading, speed);
  state.Life.drag[eid] = 12;
}

/** A glow or a ring that spreads by `growth` a step. */
export function emitFlash(
  state: State,
  source: number,
  frame: number,
  tint: number,
  growth: number,
  ticks: number,
): void {
  const eid = emit(state, state.spawners.spark, source, frame, tint, growth * 4, ticks);
  if (eid !== 0) state.Life.growth[eid] = growth;
}

/** A hostile's debris, thrown along `heading`. */
export function shatter(state: State, victim: number, heading: number): void {
  for (let spark = 0; spark < 5; spark++) {
    const tint = spark < 2 ? 0xff9a3c : state.Look.tint[victim];
    emitSpark(
      state,
      victim,
      tint,
      heading + scatter(state, TURN >> 2),
      20 + random(state, 150),
      16 + random(state, 24),
    );
  }
  if (random(state, state.tuning.pierce) === 0) emitFlash(state, victim, Frame.glow, 0xff8a3c, 22, 12);
}

export function explode(state: State, source: number, tint: number): void {
  emitFlash(state, source, Frame.glow, 0xffe2b0, 110, 26);
  emitFlash(state, source, Frame.ring, tint, 130, 30);
  for (let spark = 0; spark < state.tuning.bossSparks; spark++) {
    emitSpark(
      state,
      source,
      spark % 3 === 0 ? 0xffc266 : tint,
      random(state, TURN),
      30 + random(state, 420),
      30 + random(state, 40),
    );
  }
  state.Match.shake[state.match] = 24;
}

/** The drones' exhaust makes up whatever the population lacks. */
export function leaveTrails(state: State, drones: Entities, liveCount: number): void {
  const { Body, Look, tuning } = state;
  const count = Math.min(tuning.population - liveCount, tuning.trailsPerStep, drones.length);
  for (let trail = 0; trail < count; trail++) {
    const drone = drones[random(state, drones.length)];
    const heading = Body.heading[drone] + (TURN >> 1) + scatter(state, 5000);
    emitSpark(state, drone, Look.tint[drone], heading, 8 + random(state, 30), 14 + random(state, 16));
  }
}

export function fade({ Body, Look, Life }: State, effects: Entities): void {
  for (let i = 0; i < effects.length; i++) {
    const eid = effects[i];
    Look.alpha[eid] = Math.min(FADE_TICKS, Life.ticks[eid]--) / FADE_TICKS;
    Body.radius[eid] += Life.growth[eid];
    Body.speed[eid] -= (Body.speed[eid] * Life.drag[eid]) >> 8;
  }
}
