// The options that the three measuring calls share, and the checks on their arguments.
import { isPromise } from 'node:util/types';
import { requireFunction, requireInteger, requireKnownOptions } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';

export interface GarbageOptions {
  /** Calls in one sample. By default as many as take about 50 ms, from 100 to 100,000. */
  readonly calls?: number;
  /**
   * How long to keep trying for a lower figure while the engine optimises `step`. Default 1,500 ms. Time spent waiting
   * for a busy machine does not count.
   */
  readonly warmUpMs?: number;
}

export interface Plan {
  /** The public call, for error messages. */
  readonly owner: string;
  readonly step: () => unknown;
  readonly calls: number | undefined;
  readonly warmUpMs: number;
}

/** Throws a `UsageError` for a bad argument. It calls `step` once, to see that it is synchronous. */
export function readPlan(owner: string, step: () => unknown, options: GarbageOptions): Plan {
  requireFunction(owner, 'step', step);
  requireKnownOptions(owner, options, ['calls', 'warmUpMs']);
  const warmUpMs = requireInteger(owner, 'warmUpMs', options.warmUpMs ?? 1500, 0);
  const calls = options.calls === undefined ? undefined : requireInteger(owner, 'calls', options.calls, 1);
  if (isPromise(step())) throw new UsageError(`${owner}: step must be synchronous.`);
  return { owner, step, calls, warmUpMs };
}
