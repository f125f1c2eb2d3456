// Starting a scene's workers in Node.
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { onTestFinished, vi } from 'vitest';
import { bundle } from '../support/browser.js';
import { createScene } from './worker-scene.js';
import { TASKS } from './worker-system.js';

export const patient = { timeoutMs: 60_000 };

let script: Promise<string> | undefined;

export function checksumAfter(scene: ReturnType<typeof createScene>) {
  for (const task of [TASKS.move, TASKS.move, TASKS.cull, TASKS.move]) scene.frame(task);
  return scene.memory.checksum();
}

export async function startWorker(descriptor, thread: number) {
  script ??= bundle(fileURLToPath(new URL('worker-thread.ts', import.meta.url)));
  const source = `${await script}\nfixture.start(require('node:worker_threads').workerData);`;
  const worker = new Worker(source, { eval: true, workerData: { descriptor, thread } });
  onTestFinished(() => worker.terminate().then(() => {}));
  return worker;
}

export async function start(options) {
  const scene = createScene({ ...patient, ...options });
  const workers = await Promise.all(scene.team.descriptors.map((each, index) => startWorker(each, index + 1)));
  const failures = workers.map((worker) => once(worker, 'exit'));
  await Promise.race([...failures, vi.waitUntil(() => scene.team.attachedCount === options.workers, 30_000)]);
  return { ...scene, workers };
}
