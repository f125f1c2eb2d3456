import { emitSpark, explode, shatter } from './effects.js';
import { TURN } from './motion.js';
import { scatter, type State } from './state.js';

/** No hostile in the collision grid is larger. */
const MAX_RADIUS = 180;

/** How far from `eid` the centre of a hostile that it touches can be. */
export const reachOf = ({ Body }: State, eid: number): number => Body.radius[eid] + MAX_RADIUS;

export function touches({ Body }: State, one: number, other: number): boolean {
  const reach = Body.radius[one] + Body.radius[other];
  const dx = Math.abs(Body.x[one] - Body.x[other]);
  const dy = Math.abs(Body.y[one] - Body.y[other]);
  return dx < reach && dy < reach && dx * dx + dy * dy < reach * reach;
}

/** Whether `striker` can hit once more. The ship always can; a shot that has no more hits left is spent. */
export function useHit({ Striker, Life, ship }: State, striker: number, cost: number): boolean {
  if (striker === ship) return true;
  if (Striker.pierce[striker] <= 0) return false;
  Striker.pierce[striker] -= cost;
  if (Striker.pierce[striker] <= 0) Life.ticks[striker] = 0;
  return true;
}

/** The cost of hitting a boss: nothing passes through one. */
export const ALL_HITS = 1000;

export function sting({ Hostile, Match, match }: State, hostile: number): void {
  Match.shield[match] -= Hostile.sting[hostile];
  Match.shake[match] = Math.max(Match.shake[match], 5);
}

export function destroyHostile(state: State, victim: number, striker: number): void {
  shatter(state, victim, state.Body.heading[striker]);
  state.Match.score[state.match]++;
}

/** Returns whether that was the end of it. */
export function woundBoss(state: State, boss: number, row: number, striker: number, hitCount: number): boolean {
  const { Boss, Body } = state;
  emitSpark(state, striker, 0xffe2b0, Body.heading[striker] + (TURN >> 1) + scatter(state, 12_000), 200, 22);
  state.Look.tint[boss] = 0xffb0a0;
  Boss.health[row] -= hitCount;
  if (Boss.health[row] > 0) return false;
  explode(state, boss, 0xff2d6f);
  state.Match.score[state.match] += state.tuning.drones;
  return true;
}
