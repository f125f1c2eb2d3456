// Samples a step until its garbage is gone or its warm-up is over.
import { countAllocatedBytes } from './allocation-meter.js';
import type { Plan } from './options.js';
import { WorkClock } from './work-clock.js';

const SAMPLE_MS = 50;
const MIN_CALLS = 100;
const MAX_CALLS = 100_000;
const MIN_SAMPLES = 12;
const MAX_SAMPLES = 200;
/** A figure below this share of an earlier one has fallen, where a smaller change may be chance. */
const FALLEN_SHARE = 0.9;

export interface Reading {
  /** For one call: the mean of the best two samples in a row. */
  readonly bytes: number;
  /** In the last sample. */
  readonly calls: number;
  /** The figure fell during the last third of the samples. */
  readonly wasFalling: boolean;
}

export function hasFallen(from: number, to: number): boolean {
  return to < from * FALLEN_SHARE;
}

export async function settle(plan: Plan): Promise<Reading> {
  const clock = new WorkClock();
  const bests: number[] = [];
  let calls = plan.calls ?? MIN_CALLS;
  let best = Infinity;
  let latest = Infinity;

  const takeSample = (): void => {
    const bytes = countAllocatedBytes(plan.step, calls) / calls;
    best = Math.min(best, (latest + bytes) / 2);
    latest = bytes;
    bests.push(best);
  };
  const wantsMore = (): boolean => {
    if (best === 0) return false;
    if (clock.elapsedMs < plan.warmUpMs) return true;
    if (best === Infinity) return bests.length < MAX_SAMPLES;
    // To stop just after a drop would give the mean of a cold sample and a warm one.
    return bests.length < MIN_SAMPLES || hasFallen(best, latest);
  };

  if (plan.calls === undefined) {
    const tookMs = clock.time(() => countAllocatedBytes(plan.step, calls));
    calls = scaleCalls(calls, tookMs);
  }
  while (wantsMore()) {
    await clock.pause();
    const tookMs = clock.time(takeSample);
    if (plan.calls === undefined) calls = scaleCalls(calls, tookMs);
  }
  if (best === Infinity) throw new Error(`${plan.owner} could not get a steady reading of the heap.`);
  return { bytes: best, calls, wasFalling: hasFallen(bests[Math.floor((bests.length * 2) / 3)], best) };
}

/** Samples only grow: a shorter one could fall between two allocations. */
function scaleCalls(calls: number, tookMs: number): number {
  return Math.min(MAX_CALLS, Math.max(calls, Math.floor((calls * SAMPLE_MS) / Math.max(tookMs, 0.001))));
}
