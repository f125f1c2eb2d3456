import { Frame } from '../game.js';
import { hasArrived } from './drones.js';
import { emit } from './effects.js';
import { flyTo, launch, place, TURN } from './motion.js';
import { scatter, type State } from './state.js';
import { BOSS_HEALTH, MAX_BOSSES } from './tuning.js';

export function isBossDue({ Match, match }: State, bossCount: number): boolean {
  return Match.tick[match] % 720 === 60 && bossCount < MAX_BOSSES;
}

/** `row` is where the `Boss` columns keep this entity. */
export function startBoss(state: State, eid: number, row: number): void {
  const { Boss, tuning } = state;
  place(state, eid, scatter(state, tuning.halfWidth), -tuning.halfHeight - 1500, 900);
  launch(state, eid, TURN >> 2, 42);
  flyTo(state, eid, 0, 0);
  state.Pilot.turn[eid] = 220;
  state.Hostile.sting[eid] = 45;
  Boss.health[row] = BOSS_HEALTH;
  Boss.aim[row] = 0;
}

/** A boss wanders, and sprays a spiral of bolts. */
export function driveBoss(state: State, eid: number, row: number): void {
  const { Boss, Match, match, tuning } = state;
  state.Look.tint[eid] = 0xffffff;
  Match.bossHealth[match] += Boss.health[row];
  if (hasArrived(state, eid)) flyTo(state, eid, scatter(state, tuning.halfWidth), scatter(state, tuning.halfHeight));
  if (Match.tick[match] % 9 !== 0) return;
  Boss.aim[row] += 1300;
  for (let claw = 0; claw < 6; claw++) {
    const bolt = emit(state, state.spawners.bolt, eid, Frame.bolt, 0xffffff, 105, 130);
    if (bolt === 0) return;
    launch(state, bolt, Boss.aim[row] + claw * 10_923, 62);
    state.Hostile.sting[bolt] = 500;
  }
}
