// How much garbage a step makes.
import { readPlan, type GarbageOptions } from './options.js';
import { settle } from './settle.js';
import { inTurn } from './turns.js';

/**
 * JS-heap bytes that one call of `step` allocates after warm-up. Node only; it needs no flags, and no real timers.
 *
 * It takes samples of many calls each, and returns the mean of the best two in a row. Garbage that is made less often
 * than once in two samples can be missed: raise `calls` to cover the longest cycle in `step`.
 */
export async function measureGarbage(step: () => unknown, options: GarbageOptions = {}): Promise<number> {
  return (await inTurn(() => settle(readPlan('measureGarbage', step, options)))).bytes;
}
