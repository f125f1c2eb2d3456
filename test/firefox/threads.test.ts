// Runs in the page: a team and a lock, with Firefox's own workers.
import { Heap, locked, TlsfAllocator } from 'stillheap';
import { expect, onTestFinished, test, vi } from 'vitest';
import { hammer, meet } from '../allocators/fixtures/hammer.js';
import { createScene } from '../workers/worker-scene.js';
import { TASKS } from '../workers/worker-system.js';

const sharedWords = (length: number) => new Int32Array(new SharedArrayBuffer(length * 4));

function startWorker(message: object) {
  const worker = new Worker(new URL('worker.ts', import.meta.url), { type: 'module' });
  onTestFinished(() => worker.terminate());
  worker.postMessage(message);
  return new Promise((resolve) => worker.addEventListener('message', ({ data }) => resolve(data)));
}

async function attachWorker({ team }) {
  void startWorker(team.descriptors[0]);
  await vi.waitUntil(() => team.attachedCount === 1, 60_000);
}

test('a worker gives the result of none, reports its error, and is replaced when it hangs', async () => {
  const [scene, alone] = [0, 1].map(() => createScene({ workers: 1, timeoutMs: 2000 }));
  await attachWorker(scene);
  for (const { frame } of [scene, alone]) for (const task of [TASKS.move, TASKS.cull, TASKS.move]) frame(task);
  expect(scene.memory.checksum()).toBe(alone.memory.checksum());
  expect(() => scene.frame(TASKS.fail)).toThrow('Worker 0 threw RangeError: out of 🧀');
  expect(() => scene.frame(TASKS.hang)).toThrow(/did not finish in 2000 ms/);
  await attachWorker(scene);
  scene.frame(TASKS.sign);
  expect(scene.Body.thread.includes(1)).toBe(true);
});

test('the page and a worker hammer a locked allocator, and no block is owned twice', async () => {
  const heap = new Heap({ bytes: 1 << 18, shared: true });
  const allocator = locked(new TlsfAllocator(heap, { bytes: 200_000 }), { timeoutMs: 30_000 });
  const [owners, gate, rounds, maxBytes] = [sharedWords(1 << 15), sharedWords(1), 20_000, 200];
  const result = startWorker({ descriptor: allocator.share(), owners, gate, threads: 2, id: 2, rounds, maxBytes });
  await vi.waitUntil(() => Atomics.load(gate, 0) === 1, 60_000);
  meet(gate, 2);
  expect([hammer(allocator, owners, 1, rounds, maxBytes), await result, allocator.usedBytes]).toEqual([0, 0, 0]);
  allocator.check();
});
