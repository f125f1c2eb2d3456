import { measureGarbage } from 'stillheap/testing';
import type { Step } from '../suite.js';
import { allocatedBytes, collect, retainedBytes, watchCollections } from './engine.js';
import { WARM_UP_STEPS, type Measurement, type Plan, type Timing } from './results.js';
import { median } from './statistics.js';

/** A shared machine changes its speed within a second, so contenders are timed in short turns, one after another. */
const TURNS = 12;
const MIN_STEPS = 1;
/** A clock reading is garbage too. This many fit in an empty young generation. */
const MAX_STEPS = 10_000;
const GARBAGE_SAMPLE_MS = 25;

/** Calls a step, and awaits it only if it is asynchronous: an idle `await` would make garbage. */
class Stepper {
  result: unknown;
  isAsync = false;

  constructor(readonly step: Step) {}

  async repeat(count: number): Promise<void> {
    for (let index = 0; index < count; index++) {
      if (this.start()) this.result = await this.result;
    }
  }

  /** Steps until `clock` is full or `limitMs` has passed, with a reading between steps. Returns how many ran. */
  async record(clock: Float64Array, limitMs: number): Promise<number> {
    let count = 0;
    let nowMs = performance.now();
    const endMs = nowMs + limitMs;
    clock[0] = nowMs;
    while (count < clock.length - 1 && (count < MIN_STEPS || nowMs < endMs)) {
      if (this.start()) this.result = await this.result;
      nowMs = performance.now();
      clock[++count] = nowMs;
    }
    return count;
  }

  private start(): boolean {
    this.result = this.step();
    this.isAsync = this.result instanceof Promise;
    return this.isAsync;
  }
}

async function timeOneTurn(stepper: Stepper, clock: Float64Array, limitMs: number): Promise<Timing> {
  const stopWatching = watchCollections();
  // What the harness has left in the young generation must not bring on a collection.
  collect({ type: 'minor' });
  const count = await stepper.record(clock, limitMs);
  const startsMs = await stopWatching();
  const endsMs = clock.subarray(1, count + 1);
  return {
    stepsMs: Array.from(endsMs, (endMs, index) => endMs - clock[index]),
    collections: startsMs
      .filter((startMs) => startMs >= clock[0] && startMs < clock[count])
      .map((startMs) => endsMs.findIndex((endMs) => endMs > startMs)),
  };
}

/** Resolves when the other contenders have had their turn. */
export type NextTurn = () => Promise<unknown>;

/** Steps that are counted out run in one turn, so that no forced collection comes between them. */
async function time(stepper: Stepper, { steps, settleMs, timeMs }: Plan, nextTurn: NextTurn): Promise<Timing> {
  const clock = new Float64Array((steps ?? MAX_STEPS) + 1);
  if (steps !== undefined) return timeOneTurn(stepper, clock, Infinity);
  await stepper.record(clock, settleMs);
  let stepsMs: number[] = [];
  const collections: number[] = [];
  const turnsMs: number[] = [];
  for (let turn = 0; turn < TURNS; turn++) {
    await nextTurn();
    // The others have emptied the processor's caches.
    await stepper.repeat(1);
    const timing = await timeOneTurn(stepper, clock, timeMs / TURNS);
    collections.push(...timing.collections.map((step) => step + stepsMs.length));
    stepsMs = stepsMs.concat(timing.stepsMs);
    turnsMs.push(median(timing.stepsMs));
  }
  await nextTurn();
  return { stepsMs, turnsMs, collections };
}

async function garbagePerStep(stepper: Stepper, plan: Plan, stepMs: number): Promise<number> {
  // Steps that are counted out, such as a game's frames, differ from one another and need a longer sample.
  const minCalls = plan.steps === undefined ? 1 : 60;
  const calls = Math.min(MAX_STEPS, Math.max(minCalls, Math.ceil(GARBAGE_SAMPLE_MS / stepMs)));
  if (!stepper.isAsync) return measureGarbage(stepper.step, { calls, warmUpMs: plan.timeMs });
  return (await allocatedBytes(() => stepper.repeat(calls * 10))) / (calls * 10);
}

/** Sets one contender up and measures it. The process must not have run another. */
export async function measure(setUp: () => Step | Promise<Step>, plan: Plan, nextTurn: NextTurn): Promise<Measurement> {
  const emptyBytes = retainedBytes();
  const stepper = new Stepper(await setUp());
  // Set-up garbage goes now, as it would behind a loading screen.
  collect();
  if (!plan.costs) {
    if (plan.steps !== undefined) await stepper.repeat(WARM_UP_STEPS);
    return time(stepper, plan, nextTurn);
  }

  let warmUpMs = 0;
  const warmUpBytes = await allocatedBytes(async () => {
    const startMs = performance.now();
    await stepper.repeat(WARM_UP_STEPS);
    warmUpMs = performance.now() - startMs;
  });
  const { result } = stepper;
  const outcome = typeof result === 'number' || typeof result === 'string' ? result : undefined;
  const timing = await time(stepper, plan, nextTurn);
  const garbageBytes = await garbagePerStep(stepper, plan, median(timing.stepsMs));
  const keptBytes = retainedBytes() - emptyBytes;
  // One more step, so that the contender's state was still reachable for the line above.
  await stepper.repeat(1);
  return { ...timing, costs: { warmUpBytes, warmUpMs, outcome, garbageBytes, retainedBytes: keptBytes } };
}
