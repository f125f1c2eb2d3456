import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import {
  attachLocked,
  checked,
  FrameAllocator,
  Heap,
  locked,
  PoolAllocator,
  SizeClassAllocator,
  TlsfAllocator,
  UsageError,
  type Allocator,
  type LockedAllocator,
} from 'stillheap';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { bundle, noBrowser, openFixture } from '../../support/browser.js';
import { OwnAllocator } from '../own-allocator.js';
import { bare, blocksOf, newHeap } from '../subjects.js';
import { sized } from '../../support/quick.js';

const entry = fileURLToPath(new URL('../fixtures/threads.ts', import.meta.url));
const sharedWords = (length: number) => new Int32Array(new SharedArrayBuffer(length * 4));
const patient = { timeoutMs: 30_000 };
let script: string;

beforeAll(async () => {
  script = `${await bundle(entry)}
    const { parentPort, workerData } = require('node:worker_threads');
    fixture.serve(workerData, (result) => parentPort.postMessage(result));`;
});

function start(workerData: object) {
  const worker = new Worker(script, { eval: true, workerData });
  onTestFinished(() => worker.terminate().then(() => {}));
  return { worker, result: once(worker, 'message').then(([result]) => result) };
}

function hammerWithFour(allocator: LockedAllocator<Allocator>, more = {}) {
  const owners = sharedWords(allocator.heap.capacityBytes >> 3);
  const job = {
    descriptor: allocator.share(),
    owners,
    gate: sharedWords(1),
    threads: 4,
    rounds: sized(100_000),
    maxBytes: 96,
  };
  return Promise.all([1, 2, 3, 4].map((id) => start({ ...job, ...more, id }).result));
}

test.each(
  Object.entries({
    TLSF: (heap: Heap) => new TlsfAllocator(heap, { bytes: 50_000 }),
    'a growing pool': (heap: Heap) => new PoolAllocator(heap, { chunkBytes: 96, chunks: 2, maxChunks: 64 }),
    'size classes on a locked source': (heap: Heap) =>
      new SizeClassAllocator(locked(new TlsfAllocator(heap, { bytes: 50_000 }), patient), { largestClassBytes: 64 }),
  }),
)('four workers hammer %s, and no block is owned twice', async (_name, make) => {
  const allocator = locked(make(newHeap()), patient);
  expect(await hammerWithFour(allocator)).toEqual([0, 0, 0, 0]);
  allocator.check();
  expect(allocator.usedBytes).toBe(0);
  expect(allocator.peakBytes).toBeGreaterThan(16 * 96);
});

test('four workers hammer an allocator of your own', async () => {
  const heap = new Heap({ bytes: 1 << 20, shared: true });
  const allocator = locked(OwnAllocator.create(heap, 64), patient);
  expect(await hammerWithFour(allocator, { own: { address: heap.regions[0].address, slots: 64 } })).toEqual([
    0, 0, 0, 0,
  ]);
  expect(allocator.usedBytes).toBe(0);
  expect(() => attachLocked(allocator.share())).toThrow(/needs attachCustom/);
});

test('the hammer sees a block that is owned twice', async () => {
  const allocator = locked(new TlsfAllocator(newHeap(), { bytes: 50_000 }), patient);
  const owners = sharedWords(allocator.heap.capacityBytes >> 3).fill(9);
  const job = {
    descriptor: allocator.share(),
    owners,
    gate: sharedWords(1),
    threads: 1,
    id: 1,
    rounds: 9,
    maxBytes: 9,
  };
  expect(await start(job).result).toBeGreaterThan(0);
});

test('a lock held by a dead worker ends in an error', async () => {
  const allocator = locked(new TlsfAllocator(newHeap(), { bytes: 1024, name: 'jobs' }), { timeoutMs: 50 });
  const { worker, result } = start({ descriptor: allocator.share(), gate: sharedWords(1), holds: true });
  await result;
  await worker.terminate();
  expect(() => allocator.tryAllocate(8)).toThrow(/^jobs: another thread has held its lock for over 50 ms.*died/);
  expect(() => allocator.usedBytes).toThrow(UsageError);
});

test.each(bare.filter(({ name }) => !/own|checked/.test(name)))(
  'attaching to $name finds it as it is',
  ({ create }) => {
    const allocator = locked(create(newHeap()).allocator);
    const addresses = [1, 2, 3].map(() => allocator.allocate(96));
    const before = allocator.heap.u8.slice();
    const attached = attachLocked(structuredClone(allocator.share()));
    expect(Buffer.compare(attached.heap.u8, before)).toBe(0);
    expect([attached.name, attached.capacityBytes]).toEqual([allocator.name, allocator.capacityBytes]);
    expect(blocksOf(attached)).toEqual(blocksOf(allocator));
    for (const address of addresses) attached.free(address);
    expect(allocator.usedBytes).toBe(0);
  },
);

test('an attached frame allocator keeps its type and its frames', () => {
  const frame = locked(new FrameAllocator(newHeap(), { bytes: 64, frames: 2 }));
  const address = frame.allocate(8);
  attachLocked(frame.share()).endFrame();
  expect([frame.lastFrameBytes, frame.owns(address)]).toEqual([8, true]);
});

test('a call that throws lets go of the lock, and a visitor may call back in', () => {
  const allocator = locked(new TlsfAllocator(newHeap(), { bytes: 1024 }), { timeoutMs: 20 });
  expect(() => allocator.free(8)).toThrow(/not a live block/);
  attachLocked(allocator.share()).allocate(32);
  const sizes: number[] = [];
  allocator.walk((address, _bytes, isLive) => isLive && sizes.push(allocator.sizeOf(address)));
  expect(sizes).toEqual([32]);
});

test('refuses what cannot be shared', () => {
  const make = (heap = newHeap()) => new TlsfAllocator(heap, { bytes: 1024 });
  expect(() => locked(make(new Heap({ bytes: 4096 })))).toThrow(/`shared: true`/);
  expect(() => locked(locked(make()))).toThrow(/locked already/);
  expect(() => locked(checked(make())).share()).toThrow(/Put them outside locked/);
  expect(() => attachLocked(JSON.parse(JSON.stringify(locked(make()).share())))).toThrow(/not as JSON/);
  expect(() => attachLocked(locked(make()).share(), 1 as never)).toThrow(/attachCustom must be a function/);
  for (const options of [{ bytes: 64 }, { buffer: new SharedArrayBuffer(64) }]) {
    expect(() => new Heap({ ...options, shared: 'false' } as never)).toThrow(/shared must be true or false/);
  }
  expect(() => attachLocked({} as never)).toThrow(UsageError);
});

describe.skipIf(noBrowser)('in Chromium', () => {
  test('the main thread shares an allocator with workers, and outlives a dead one', async () => {
    const headers = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
    const page = await openFixture(entry, { headers });
    expect(await page.evaluate('fixture.hammerInPage()')).toEqual({ faults: [0, 0, 0], usedBytes: 0 });
    await expect(page.evaluate('fixture.allocateAfterDeathInPage()')).rejects.toThrow(/held its lock for over 100 ms/);
  });

  test('an AudioWorklet, with no `performance` and no sleep, waits its turn and gives up in time', async () => {
    const headers = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
    const page = await openFixture(fileURLToPath(new URL('../fixtures/worklet.ts', import.meta.url)), { headers });
    const platform = { performance: 'undefined', mayWait: false };
    expect(await page.evaluate('fixture.contend(30_000)')).toEqual({
      worklet: { ...platform, faults: 0, waitedMs: expect.toSatisfy((ms) => ms > 20) },
      faults: 0,
      usedBytes: 0,
    });
    expect(await page.evaluate('fixture.contend(50)')).toEqual({
      worklet: { ...platform, error: expect.stringMatching(/^UsageError.*held its lock for over 50 ms/) },
      faults: 0,
      usedBytes: 0,
    });
  });

  test('a page that is not isolated is told the two headers', async () => {
    const page = await openFixture(entry);
    await expect(page.evaluate('new fixture.Heap({ bytes: 64, shared: true })')).rejects.toThrow(
      /UsageError.*Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/,
    );
  });
});
