import { measureGarbage } from 'stillheap/testing';
import { expect } from 'vitest';

/** How long a step may take to become clean. Only a failing test waits this long. */
export const WARM_UP_MS = Number(process.env.WARM_UP_MS ?? 20_000);

const kept: unknown[] = [undefined];

/** Asserts that `step` makes 0 B, and that the same step with one small object added is caught. */
export async function expectNoGarbage(step: () => unknown, options = {}) {
  expect(await measureGarbage(step, { warmUpMs: WARM_UP_MS, ...options }), 'bytes per call').toBe(0);
  const control = () => {
    step();
    kept[0] = { kept };
  };
  expect(await measureGarbage(control, { calls: 50, warmUpMs: 0 }), 'the allocating control').toBeGreaterThan(8);
}
