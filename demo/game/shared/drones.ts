import { Frame, type Entities } from '../game.js';
import { alongX, alongY, clamp, distanceToGoal, flyTo, launch, place, TURN } from './motion.js';
import { random, scatter, type State } from './state.js';

/** A drone looks at its route once in this many steps, and they take turns. */
export const THINK_STEPS = 4;

/** `legs` is the number of waypoints. After the last, hunters turn on the ship, and the others have left the arena. */
export const FLOCKS = [
  { frame: Frame.dart, legs: 4, hunts: 0, tints: [0x14c9b0, 0x2fe6c8, 0x7dffd8, 0x12a3b4] },
  { frame: Frame.moth, legs: 5, hunts: 0, tints: [0x8a4dff, 0xa970ff, 0xd29bff, 0x6a3df0] },
  { frame: Frame.dart, legs: 3, hunts: 0, tints: [0x2a6dff, 0x3d9bff, 0x82c8ff, 0x2f52e8] },
  { frame: Frame.fang, legs: 2, hunts: 1, tints: [0xff2d6f, 0xff4f7e, 0xff8a94, 0xd81e78] },
];

/** Routes drift with time, so that drones that start one after another fly as a ribbon. */
function bearing(flock: number, leg: number, time: number): number {
  return flock * 16_000 + leg * 27_000 + (time & 0xffff) * (17 + 8 * leg + 3 * flock);
}

/** Leg 0 is where a drone comes in. It and the way out are beyond the edge. */
function waypoint(state: State, flock: number, leg: number, heading: number, half: number): number {
  const isGate = leg === 0 || (leg === FLOCKS[flock].legs && FLOCKS[flock].hunts === 0);
  const centre = isGate ? clamp(alongX(heading, half * 2), half + 2000) : alongX(heading, (half * 7) >> 3);
  return centre + scatter(state, state.tuning.flockWidth);
}

export const waypointX = (state: State, flock: number, leg: number, time: number): number =>
  waypoint(state, flock, leg, bearing(flock, leg, time), state.tuning.halfWidth);
export const waypointY = (state: State, flock: number, leg: number, time: number): number =>
  waypoint(state, flock, leg, bearing(flock, leg, time) - (TURN >> 2), state.tuning.halfHeight);

export const hasArrived = (state: State, eid: number): boolean => distanceToGoal(state, eid) < 1800;

/** Makes one drone with the route of its flock at `time`, or returns 0. Each version of the game has its own. */
type SpawnDrone<Arena> = (arena: Arena, flock: number, time: number) => number;

export function spawnReinforcements<Arena extends State>(
  arena: Arena,
  drones: Entities,
  spawnDrone: SpawnDrone<Arena>,
): void {
  const { Match, match, tuning } = arena;
  const count = Math.min(tuning.drones - drones.length, tuning.dronesPerStep);
  for (let drone = 0; drone < count; drone++) spawnDrone(arena, random(arena, FLOCKS.length), Match.tick[match]);
}

/** Puts a new drone at its gate. It counts as having arrived there, so it takes its first waypoint at once. */
export function startDrone(state: State, eid: number, flock: number, time: number): void {
  const { Body, Pilot, tuning } = state;
  const { tints, hunts } = FLOCKS[flock];
  const radius = tuning.droneRadius + scatter(state, tuning.droneRadius >> 2);
  place(state, eid, waypointX(state, flock, 0, time), waypointY(state, flock, 0, time), radius);
  launch(state, eid, bearing(flock, 0, time) + (TURN >> 1), 54 + hunts * 14 + scatter(state, 6));
  flyTo(state, eid, Body.x[eid], Body.y[eid]);
  Pilot.turn[eid] = 330 + hunts * 200 + random(state, 40);
  state.Look.tint[eid] = tints[random(state, tints.length)];
  state.Hostile.sting[eid] = tuning.sting;
  state.Drone.hunts[eid] = hunts;
}

/** A spiral round the ship, with an arm for each flock. */
export function spawnOpening<Arena extends State>(arena: Arena, spawnDrone: SpawnDrone<Arena>): void {
  const { Body, tuning } = arena;
  for (let drone = 0; drone < tuning.drones; drone++) {
    const flock = drone % FLOCKS.length;
    const depth = random(arena, 1024);
    const eid = spawnDrone(arena, flock, depth - 1024);
    if (eid === 0) return;
    const heading = flock * (TURN >> 2) + depth * 44;
    Body.x[eid] = alongX(heading, (tuning.halfWidth * (170 + depth)) >> 10) + scatter(arena, 200 + depth);
    Body.y[eid] = alongY(heading, (tuning.halfHeight * (170 + depth)) >> 10) + scatter(arena, 200 + depth);
    Body.heading[eid] = heading + (TURN >> 2);
    flyTo(arena, eid, Body.x[eid], Body.y[eid]);
  }
}

export function chase(state: State, eid: number, quarry: number): void {
  flyTo(state, eid, state.Body.x[quarry], state.Body.y[quarry]);
}
