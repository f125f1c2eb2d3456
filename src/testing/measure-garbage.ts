// `measureGarbage`: a steady figure from many counts.
import { setTimeout as pause } from 'node:timers/promises';
import { requireFunction, requireInteger, requireKnownOptions } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { countAllocatedBytes } from './allocation-meter.js';

export interface GarbageOptions {
  /** Calls in one sample. By default as many as take about 50 ms, from 100 to 100,000. */
  readonly calls?: number;
  /** How long to keep trying for a lower figure while the engine optimises `step`. Default 1,500 ms. */
  readonly warmUpMs?: number;
}

const SAMPLE_MS = 50;
const MIN_CALLS = 100;
const MAX_CALLS = 100_000;
const MIN_SAMPLES = 12;
const MAX_SAMPLES = 200;

/**
 * JS-heap bytes that one call of `step` allocates after warm-up. Node only; it needs no flags.
 *
 * It takes samples of many calls each, and returns the mean of the best two in a row. Garbage that is made less often
 * than once in two samples can be missed: raise `calls` to cover the longest cycle in `step`.
 */
export async function measureGarbage(step: () => unknown, options: GarbageOptions = {}): Promise<number> {
  requireFunction('measureGarbage', 'step', step);
  requireKnownOptions('measureGarbage', options, ['calls', 'warmUpMs']);
  const warmUpMs = requireInteger('measureGarbage', 'warmUpMs', options.warmUpMs ?? 1500, 0);
  let calls = requireInteger('measureGarbage', 'calls', options.calls ?? MIN_CALLS, 1);
  if (step() instanceof Promise) throw new UsageError('measureGarbage: step must be synchronous.');
  if (options.calls === undefined) calls = fillSample(step, calls);

  const deadline = performance.now() + warmUpMs;
  let best = Infinity;
  let previous = Infinity;
  for (
    let sample = 0;
    best > 0 && (sample < (best === Infinity ? MAX_SAMPLES : MIN_SAMPLES) || performance.now() < deadline);
    sample++
  ) {
    // The optimising compiler works on another thread, which needs its turn on a busy machine.
    await pause(2);
    const startMs = performance.now();
    const bytes = countAllocatedBytes(step, calls) / calls;
    best = Math.min(best, (previous + bytes) / 2);
    previous = bytes;
    if (options.calls === undefined) calls = scaleCalls(calls, performance.now() - startMs);
  }
  if (best === Infinity) throw new Error('measureGarbage could not get a steady reading of the heap.');
  return best;
}

function fillSample(step: () => unknown, calls: number): number {
  const startMs = performance.now();
  countAllocatedBytes(step, calls);
  return scaleCalls(calls, performance.now() - startMs);
}

/** Samples only grow: a shorter one could fall between two allocations. */
function scaleCalls(calls: number, tookMs: number): number {
  return Math.min(MAX_CALLS, Math.max(calls, Math.floor((calls * SAMPLE_MS) / Math.max(tookMs, 0.001))));
}
