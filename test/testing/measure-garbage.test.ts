import { measureGarbage } from 'stillheap/testing';
import { expect, onTestFinished, test, vi } from 'vitest';

const kept: unknown[] = [undefined];
const quick = { warmUpMs: 0 };

test('reads 0 for a step that only writes to a typed array', async () => {
  const values = new Float32Array(64);
  const step = () => {
    for (let i = 0; i < values.length; i++) values[i] += 0.5;
  };
  expect(await measureGarbage(step)).toBe(0);
});

test('reads the size of one small object', async () => {
  const bytes = await measureGarbage(() => (kept[0] = { kept }), quick);
  expect(bytes).toBeGreaterThanOrEqual(16);
  expect(bytes).toBeLessThan(40);
});

test('sees one small object in a thousand calls', async () => {
  let calls = 0;
  const step = () => {
    if (++calls % 1000 === 0) kept[0] = { kept };
  };
  expect(await measureGarbage(step, quick)).toBeGreaterThan(0.01);
});

test.each([1000, 50_000])('counts arrays of %i elements across collections', async (length) => {
  const source = Array.from({ length }, () => 1);
  const bytes = await measureGarbage(() => (kept[0] = source.slice()), quick);
  expect(bytes / (length * 8)).toBeCloseTo(1, 1);
});

test('passes on what the step throws', async () => {
  await expect(measureGarbage(() => JSON.parse('{'))).rejects.toThrow(SyntaxError);
});

test('refuses what it cannot measure', async () => {
  await expect(measureGarbage(async () => {})).rejects.toThrow(/synchronous/);
  await expect(measureGarbage(5 as never)).rejects.toThrow(/must be a function/);
  await expect(measureGarbage(() => {}, { calls: 0 })).rejects.toThrow(/calls/);
  for (const wrong of [{ calls: 2 ** 30 }, { calls: '5' }, { warmUpMs: Infinity }, { warmUpMs: true }]) {
    await expect(measureGarbage(() => {}, wrong as never)).rejects.toThrow(`${Object.keys(wrong)[0]} must be`);
  }
});

test('ends under fake timers, and leaves them where they were', async () => {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  expect(await measureGarbage(() => (kept[0] = { kept }), { warmUpMs: 100 })).toBeGreaterThan(24);
  expect(Date.now()).toBe(0);
});

test('time in which the process does not run is not warm-up', async () => {
  // The step is kept off the processor as a busy machine would keep it, and needs 400 calls to become clean.
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  let calls = 0;
  const starved = () => {
    Atomics.wait(neverSignalled, 0, 0, 3);
    if (++calls < 400) kept[0] = { kept };
  };
  expect(await measureGarbage(starved, { calls: 20, warmUpMs: 1000 })).toBe(0);
});

test('does not stop between a cold sample and a warm one', async () => {
  // One call checks the step, so it becomes clean with the twelfth sample, which would be the last.
  let calls = 0;
  const step = () => {
    if (++calls <= 1 + 11 * 100) kept[0] = new Float64Array(4);
  };
  expect(await measureGarbage(step, { calls: 100, ...quick })).toBeLessThan(10);
});
