// A profiler's options and their checks.
import { requireInteger, requireKnownOptions, requireNumber } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';

export interface ProfilerOptions {
  /** Frames that the statistics cover. Default 240. */
  readonly window?: number;
  /** The display's or the server's rate, which sets the budget. Default 60. */
  readonly refreshHz?: number;
  /** The budget of one frame, in place of `refreshHz`. */
  readonly budgetMs?: number;
  /** A longer wait between two frames is a pause, not a frame. Default 1,000, or four budgets if that is more. */
  readonly maxGapMs?: number;
  /** The most sections that may be named. Default 64. */
  readonly sections?: number;
  /** Returns the time in milliseconds. Default `performance.now`, or `Date.now` where there is none. */
  readonly clock?: () => number;
}

export function resolveOptions(options: ProfilerOptions): Required<Omit<ProfilerOptions, 'refreshHz'>> {
  requireKnownOptions('Profiler', options, ['window', 'refreshHz', 'budgetMs', 'maxGapMs', 'sections', 'clock']);
  if (options.refreshHz !== undefined && options.budgetMs !== undefined) {
    throw new UsageError('Profiler: give refreshHz or budgetMs, not both.');
  }
  const refreshHz = requireNumber('Profiler', 'refreshHz', options.refreshHz ?? 60, 0.1, 100_000);
  const budgetMs = requireNumber('Profiler', 'budgetMs', options.budgetMs ?? 1000 / refreshHz, 0.01, 10_000);
  return {
    window: requireInteger('Profiler', 'window', options.window ?? 240, 1, 1_000_000),
    budgetMs,
    maxGapMs: requireNumber('Profiler', 'maxGapMs', options.maxGapMs ?? Math.max(1000, 4 * budgetMs), 1, 1_000_000),
    sections: requireInteger('Profiler', 'sections', options.sections ?? 64, 0),
    clock: options.clock ?? (typeof performance === 'undefined' ? Date.now : performance.now.bind(performance)),
  };
}
