// The clock, in whole microseconds.
import { MAX_SMALL_INTEGER, requireFunction } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';

/** All of the profiler's fractional arithmetic is in `lapUs`, which runs often enough to be optimised early. */
export class Stopwatch {
  private readonly clock: () => number;
  private readonly lastUs = new Float64Array(1);

  constructor(clock: () => number) {
    requireFunction('Profiler', 'clock', clock);
    this.clock = clock;
  }

  /** Whole microseconds since the last call: 0 if the clock went back, and at most about 18 minutes. */
  lapUs(): number {
    const { clock, lastUs } = this;
    const nowMs = clock();
    if (!Number.isFinite(nowMs)) throw badReading(String(nowMs));
    const nowUs = Math.round(nowMs * 1000);
    const elapsedUs = nowUs - lastUs[0];
    lastUs[0] = nowUs;
    return Math.min(MAX_SMALL_INTEGER, Math.max(0, elapsedUs)) | 0;
  }
}

function badReading(reading: string): UsageError {
  return new UsageError(`Profiler: the clock must return a finite number of milliseconds, not ${reading}.`);
}
