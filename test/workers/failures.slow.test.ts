import { once } from 'node:events';
import { UsageError } from 'stillheap';
import { entityExists, getAllEntities, observe, onRemove } from 'stillheap/bitecs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { start, startWorker } from './threads.js';
import { createScene } from './worker-scene.js';
import { TASKS } from './worker-system.js';

const TIMEOUT_MS = 700;
const EIDS = [1, 2, 3, 4, 5, 6];

function thrownBy(call: () => unknown) {
  try {
    call();
  } catch (error) {
    return error as AggregateError;
  }
  throw new Error('It did not throw.');
}

/** Waits until the thread with that number does the last share of a run. */
function untilServedBy({ frame, Body }, thread: number) {
  return vi.waitUntil(() => (frame(TASKS.sign), Body.thread[1000] === thread), 30_000);
}

test('three workers that hang cost one timeout, and each is named', async () => {
  const { frame, team } = await start({ workers: 3, timeoutMs: TIMEOUT_MS });
  const wait = vi.spyOn(Atomics, 'wait');
  onTestFinished(() => wait.mockRestore());
  const error = thrownBy(() => frame(TASKS.hang));
  expect(wait.mock.results.filter(({ value }) => value === 'timed-out')).toHaveLength(1);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(/Worker 0 did not[^]*Worker 1 did not[^]*Worker 2 did not/);
  expect([error.errors.length, team.attachedCount]).toEqual([3, 0]);
});

test('a replacement attaches each time that a worker has been given up', async () => {
  const scene = await start({ workers: 1, timeoutMs: TIMEOUT_MS });
  for (const thread of [7, 8]) {
    expect(() => scene.frame(TASKS.hang)).toThrow(/did not finish/);
    await startWorker(scene.team.descriptors[0], thread);
    await untilServedBy(scene, thread);
    expect(scene.team.attachedCount).toBe(1);
  }
});

test('a replacement takes over from a worker that died between runs, and no run fails', async () => {
  const scene = await start({ workers: 1 });
  await scene.workers[0].terminate();
  await startWorker(scene.team.descriptors[0], 7);
  await vi.waitUntil(() => scene.team.attachedCount === 0, { timeout: 30_000, interval: 5 });
  await untilServedBy(scene, 7);
  expect(scene.team.attachedCount).toBe(1);
});

test('a second worker is refused while runs go on, and each of those is whole', async () => {
  const { team, frame, Body } = await start({ workers: 1 });
  let refusal;
  (await startWorker(team.descriptors[0], 7)).on('error', (error) => (refusal = error));
  const seen = new Set();
  const runSome = () => {
    for (let run = 0; run < 50; run++) {
      Body.thread.fill(9);
      frame(TASKS.sign);
      for (const thread of Body.thread.subarray(1, 1001)) seen.add(thread);
    }
    return refusal;
  };
  expect(await vi.waitUntil(runSome, { timeout: 30_000, interval: 1 })).toMatchObject({ name: 'UsageError' });
  expect(seen).toEqual(new Set([0, 1]));
});

test('a worker that was only slow disturbs no later run, and throws its error on its own thread', async () => {
  const scene = await start({ workers: 1, timeoutMs: TIMEOUT_MS });
  expect(() => scene.frame(TASKS.dawdle)).toThrow(/did not finish/);
  await startWorker(scene.team.descriptors[0], 7);
  await untilServedBy(scene, 7);
  const failed = once(scene.workers[0], 'error');
  Atomics.store(scene.Body.thread, 0, 1);
  expect(await failed).toMatchObject([{ message: 'too late' }]);
  scene.frame(TASKS.sign);
  expect([getAllEntities(scene.world).length, scene.Body.thread[1000]]).toEqual([1000, 7]);
});

test("the errors of this thread, of each worker and of the removals all arrive, this thread's as the cause", async () => {
  const { team, world, Body } = await start({ workers: 2 });
  const [own, observed] = [new SyntaxError('own'), new TypeError('observer')];
  observe(world, onRemove(Body), () => {
    throw observed;
  });
  const failing = (slice) => {
    for (const eid of [1, 2]) slice.removeLater(eid);
    throw own;
  };
  const error = thrownBy(() => team.run(EIDS, failing, TASKS.fail));
  const fromWorkers = [0, 1].map((worker) => new Error(`Worker ${worker} threw RangeError: out of 🧀`));
  expect(error.errors).toEqual([own, ...fromWorkers, observed, observed]);
  expect(error.cause).toBe(own);
  expect(error.message).toMatch(/own[^]*Worker 0 threw[^]*Worker 1 threw[^]*observer/);
  expect(error.errors[1].stack).toMatch(/In the worker: RangeError.*\n +at system/);
  expect(() => team.run(EIDS, () => {}, TASKS.sign)).not.toThrow();
});

test('a worker may throw what has no text', async () => {
  const { frame, team } = await start({ workers: 1 });
  expect(() => frame(TASKS.failBare)).toThrow('Worker 0 threw a value that has no text');
  expect(team.attachedCount).toBe(1);
});

test('a team that its system disposes finishes the run, errors included', async () => {
  const { team, workers } = await start({ workers: 1 });
  const exit = once(workers[0], 'exit');
  expect(() => team.run(EIDS, () => team.dispose(), TASKS.fail)).toThrow(/Worker 0 threw RangeError/);
  expect(await exit).toEqual([0]);
});

test('a system cannot save the world, and one that throws leaves it at rest', () => {
  const { team, memory, world } = createScene({ workers: 1 });
  const snapshot = memory.createSnapshot();
  const saving = (slice) => (slice.removeLater(1), memory.save(snapshot));
  expect(() => team.run(EIDS, saving)).toThrow(/cannot be called inside/);
  expect(() => memory.save(snapshot)).not.toThrow();
  expect(entityExists(world, 1)).toBe(false);
});
