import { measureGarbage } from 'stillheap/testing';
import { expect } from 'vitest';

const kept: unknown[] = [undefined];

/** Asserts that `step` makes 0 B, and that the same step with one small object added is caught. */
export async function expectNoGarbage(step: () => unknown, options = {}) {
  expect(await measureGarbage(step, { warmUpMs: 20_000, ...options }), 'bytes per call').toBe(0);
  const control = () => {
    step();
    kept[0] = { kept };
  };
  expect(await measureGarbage(control, { calls: 20, warmUpMs: 0 }), 'the allocating control').toBeGreaterThan(8);
}
