// The garbage of a worker's own thread: the whole cycle of waking, running a system and handing in.
import { EventEmitter, once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bundle, noBrowser, openFixture } from '../support/browser.js';
import { WARM_UP_MS } from '../support/garbage.js';
import { patient } from './threads.js';
import { createScene } from './worker-scene.js';
import { CONTROL_TASK, METER_TASK, TASKS } from './worker-system.js';

const RUNS = 300;
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** `measure` gives the bytes of RUNS runs of a task. It is repeated until the worker has warmed up. */
async function expectNoGarbageIn(measure: (task: number) => Promise<number>) {
  for (const task of [CONTROL_TASK, TASKS.cull]) await measure(task);
  for (const task of [TASKS.move, TASKS.cull]) {
    await expect.poll(() => measure(task), { timeout: 2 * WARM_UP_MS, interval: 1 }).toBe(0);
  }
  expect((await measure(CONTROL_TASK)) / RUNS, 'the allocating control').toBeGreaterThan(8);
}

test('a worker makes no garbage in Node', async () => {
  const { team, repeat } = createScene({ workers: 1, ...patient });
  const readings = new Float64Array(new SharedArrayBuffer(8));
  const source = `${await bundle(here('metered-thread.ts'))}
    fixture.serve(require('node:worker_threads').workerData, require);`;
  const worker = new Worker(source, { eval: true, workerData: { descriptor: team.descriptors[0], readings } });
  onTestFinished(() => worker.terminate().then(() => {}));
  await vi.waitUntil(() => team.attachedCount === 1, 30_000);
  const growthOver = (task: number, runs: number) => {
    repeat(METER_TASK, 1);
    repeat(task, runs);
    repeat(METER_TASK, 1);
    return readings[0];
  };
  // Reading the heap allocates. No runs say how much.
  await expectNoGarbageIn(async (task) => growthOver(task, RUNS) - Math.min(growthOver(task, 0), growthOver(task, 0)));
});

/** Playwright has no session for a worker, so commands go through the page's. */
async function connectToWorker(page: Page) {
  const session = await page.context().newCDPSession(page);
  const attached = new Promise<{ sessionId: string }>((resolve) => session.once('Target.attachedToTarget', resolve));
  await session.send('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: false, flatten: false });
  const { sessionId } = await attached;
  const replies = new EventEmitter();
  session.on('Target.receivedMessageFromTarget', ({ message }) => {
    const { id, result, error } = JSON.parse(message);
    replies.emit(error ? 'error' : String(id), error ?? result);
  });
  let id = 0;
  return async (method: string, params = {}) => {
    const reply = once(replies, String(++id));
    await session.send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id, method, params }) });
    return (await reply)[0];
  };
}

test.skipIf(noBrowser)('a worker makes no garbage in Chromium', async () => {
  const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
  const page = await openFixture(here('worker-page.ts'), { headers });
  await page.evaluate(
    `fixture.startScene({ workers: 1, timeoutMs: 60000 }).then((it) => void (globalThis.scene = it))`,
  );
  const send = await connectToWorker(page);
  const sumBytes = (node) => node.children.reduce((sum, child) => sum + sumBytes(child), node.selfSize);
  await expectNoGarbageIn(async (task) => {
    await send('HeapProfiler.startSampling', {
      samplingInterval: 64,
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    });
    await page.evaluate(`scene.repeat(${task}, ${RUNS})`);
    return sumBytes((await send('HeapProfiler.stopSampling')).profile.head);
  });
});
