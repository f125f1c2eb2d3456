import type { Entities } from '../game.js';
import type { State } from './state.js';

export const TURN = 0x10000;
/** A frame of the atlas is 256 pixels wide, and is drawn four radii wide. */
const SCALE_PER_RADIUS = 4 / 256;
const COSINES = Int16Array.from({ length: 4096 }, (_, step) => Math.round(Math.cos((step * Math.PI) / 2048) * 4096));

/** How far `length` along `heading` goes on each axis. `Math.imul`, because `-1 * 0` is not a small integer. */
export const alongX = (heading: number, length: number): number =>
  (Math.imul(COSINES[(heading >> 4) & 4095], length) + 2048) >> 12;
export const alongY = (heading: number, length: number): number => alongX(heading - 0x4000, length);

/** `0 - limit`, because `-0` is not a small integer either. */
export const clamp = (value: number, limit: number): number => Math.max(0 - limit, Math.min(limit, value));

export function place({ Body }: State, eid: number, x: number, y: number, radius: number): void {
  Body.x[eid] = x;
  Body.y[eid] = y;
  Body.radius[eid] = radius;
}

export function launch({ Body }: State, eid: number, heading: number, speed: number): void {
  Body.heading[eid] = heading;
  Body.speed[eid] = speed;
}

export function flyTo({ Pilot }: State, eid: number, x: number, y: number): void {
  Pilot.x[eid] = x;
  Pilot.y[eid] = y;
}

export function distanceToGoal({ Body, Pilot }: State, eid: number): number {
  return Math.abs(Pilot.x[eid] - Body.x[eid]) + Math.abs(Pilot.y[eid] - Body.y[eid]);
}

export function steer({ Body, Pilot }: State, pilots: Entities): void {
  for (let i = 0; i < pilots.length; i++) {
    const eid = pilots[i];
    const heading = Body.heading[eid];
    const dx = Pilot.x[eid] - Body.x[eid];
    const dy = Pilot.y[eid] - Body.y[eid];
    const ahead = alongX(heading, dx) + alongY(heading, dy);
    const aside = alongX(heading, dy) - alongY(heading, dx);
    Body.heading[eid] += clamp(((aside << 12) / Math.max(1, ahead)) | 0, Pilot.turn[eid]);
  }
}

export function move({ Body, Look }: State, bodies: Entities): void {
  for (let i = 0; i < bodies.length; i++) {
    const eid = bodies[i];
    const heading = Body.heading[eid];
    Body.x[eid] += alongX(heading, Body.speed[eid]);
    Body.y[eid] += alongY(heading, Body.speed[eid]);
    Look.rotation[eid] = heading * ((2 * Math.PI) / TURN);
    Look.scale[eid] = Body.radius[eid] * SCALE_PER_RADIUS;
  }
}
