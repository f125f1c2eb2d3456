import { fileURLToPath } from 'node:url';
import { runWorker, UsageError } from 'stillheap';
import { addComponent, getAllEntities, tryAddEntity } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { expectNoGarbageInPage, noBrowser, openFixture } from '../support/browser.js';
import { expectNoGarbage } from '../support/garbage.js';
import { setUp } from '../bitecs/support.js';
import { checksumAfter, patient, start } from './threads.js';
import { createScene } from './worker-scene.js';
import { system, TASKS } from './worker-system.js';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

describe('with worker threads', () => {
  test.each([1, 2, 6])('%i workers give the result of none, removals included', async (workers) => {
    const scene = await start({ workers });
    expect(checksumAfter(scene)).toBe(checksumAfter(createScene({ workers })));
    expect(getAllEntities(scene.world)).toHaveLength(667);
    expect([scene.Boss.aim.toArray(1000), scene.Body.isOdd[997]]).toEqual([[0, 0.75], 1]);
  });

  test('each thread does an equal share, and fewer entities than threads is no trouble', async () => {
    const { Body, frame, team } = await start({ workers: 3 });
    frame(TASKS.sign);
    expect([0, 1, 2, 3].map((thread) => Body.thread.subarray(1).filter((by) => by === thread).length)).toEqual([
      250, 250, 250, 250,
    ]);
    for (const entities of [[], [7, 9]]) team.run(entities, system);
    expect([Body.x[7], Body.x[8], Body.x[9]]).toEqual([7, 0, 9]);
  });

  test("a worker's error reaches the main thread, and the worker carries on", async () => {
    const { frame, Body } = await start({ workers: 1 });
    expect(() => frame(TASKS.fail)).toThrow('Worker 0 threw RangeError: out of 🧀');
    expect(() => frame(TASKS.touchList)).toThrow(/Body.path is not a numeric field/);
    frame(TASKS.sign);
    expect(Body.thread[1000]).toBe(1);
  });

  test("a worker's scratch has its own budget", async () => {
    const { frame } = await start({ workers: 1, frameBytes: 256 });
    expect(() => frame()).toThrow(/CapacityError: frame of worker 0.*`frameBytes`/);
  });

  test('a worker that hangs is given up, and later runs are whole without it', async () => {
    const scene = await start({ workers: 1, timeoutMs: 200 });
    expect(() => scene.frame(TASKS.hang)).toThrow(/Worker 0 did not finish in 200 ms/);
    expect([scene.team.attachedCount, checksumAfter(scene)]).toEqual([0, checksumAfter(createScene({ workers: 1 }))]);
  });

  test('a descriptor serves one thread, and disposing the memory ends it', async () => {
    const { memory, team, workers } = await start({ workers: 1 });
    expect(() => runWorker(team.descriptors[0], system)).toThrow(/another thread/);
    const exit = new Promise((resolve) => workers[0].once('exit', resolve));
    memory.dispose();
    expect(await exit).toBe(0);
    expect(() => team.run([], system)).toThrow(/disposed/);
  });

  test('a run makes no garbage on the main thread', async () => {
    const { frame } = await start({ workers: 1 });
    await expectNoGarbage(() => frame());
  });

  test('queued removals make no garbage on the main thread', async () => {
    const { world, frame, Body } = await start({ workers: 1 });
    let refilled = 0;
    await expectNoGarbage(() => {
      frame(TASKS.cull);
      for (refilled = 0; tryAddEntity(world) !== 0; refilled++);
      for (let eid = 3; eid <= 1000; eid += 3) addComponent(world, eid, Body);
    });
    expect(refilled).toBe(333);
  });
});

test('bad use is refused', () => {
  const { memory, team, Body } = createScene({ workers: 1 });
  expect(() => setUp().memory.share({}, { workers: 1 })).toThrow(/shared: true/);
  expect(() => memory.share({ Plain: {} }, { workers: 1 })).toThrow(/Plain is not a component of this memory/);
  expect(() => memory.share({ Body }, { workers: 0 })).toThrow(UsageError);
  expect(() => memory.share([Body] as never, { workers: 1 })).toThrow(/by name/);
  expect(() => team.run([Body] as never, system)).toThrow(/not terms/);
  expect(() => runWorker({} as never, system)).toThrow(/descriptors/);
  expect(() => runWorker(JSON.parse(JSON.stringify(team.descriptors[0])), system)).toThrow(/not as JSON/);
  for (const wrong of [{ workers: 257 }, { workers: '1' }, { frameBytes: 1e9 + 1 }, { timeoutMs: Infinity }]) {
    expect(() => memory.share({ Body }, { workers: 1, ...wrong } as never)).toThrow(`${Object.keys(wrong)[0]} must be`);
  }
  expect(() => memory.share(null as never, { workers: 1 })).toThrow(UsageError);
  expect(() => team.run(undefined as never, system)).toThrow(UsageError);
  expect(() => team.run([1], (slice) => slice.removeLater('length' as never))).toThrow(/not an entity id/);
  expect(() => team.run(new Int32Array(1001), system)).toThrow(/number of entities/);
  expect(() => team.run([1], () => team.run([1], system))).toThrow(/another run/);
  expect(() => team.run([1], (slice) => slice.removeLater(1001))).toThrow(/not an entity id/);
  expect(() => team.run([1], (slice) => slice.rowOf(slice.components.Boss, 1))).toThrow(/does not have/);
});

describe.skipIf(noBrowser)('in Chromium', () => {
  const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

  async function open(options) {
    const page = await openFixture(here('worker-page.ts'), { headers });
    await page.evaluate(
      `fixture.startScene(${JSON.stringify(options)}).then((scene) => void (globalThis.scene = scene))`,
    );
    return page;
  }

  test('a worker gives the result of none, with no garbage on the page', async () => {
    const page = await open({ workers: 1, ...patient });
    const tasks = JSON.stringify([TASKS.move, TASKS.move, TASKS.cull, TASKS.move]);
    const checksum = await page.evaluate(`${tasks}.forEach((task) => scene.frame(task)), scene.memory.checksum()`);
    expect(checksum).toBe(checksumAfter(createScene({ workers: 1 })));
    expect(await page.evaluate(`scene.frame(${TASKS.sign}), scene.Body.thread.includes(1)`)).toBe(true);
    await expectNoGarbageInPage(page, '() => scene.frame()');
  });

  test('the page does not spin for ever on a worker that hangs', async () => {
    const page = await open({ workers: 1, timeoutMs: 200 });
    await expect(page.evaluate(`scene.frame(${TASKS.hang})`)).rejects.toThrow(/did not finish in 200 ms/);
  });

  test('a page names each late worker, and replacements attach', async () => {
    const page = await open({ workers: 2, timeoutMs: 200 });
    await expect(page.evaluate(`scene.frame(${TASKS.hang})`)).rejects.toThrow(/Worker 0 did not[^]*Worker 1 did not/);
    await page.evaluate('fixture.attachWorkers(scene.team)');
    expect(await page.evaluate('scene.team.attachedCount')).toBe(2);
  });

  test('a page that is not isolated has workers where the browser shares all the same', async () => {
    const page = await openFixture(here('worker-page.ts'), { args: ['--enable-features=SharedArrayBuffer'] });
    await page.evaluate(`fixture.startScene({ workers: 1 }).then((scene) => void (globalThis.scene = scene))`);
    const found = await page.evaluate(`scene.frame(${TASKS.sign}), [crossOriginIsolated, scene.Body.thread[1000]]`);
    expect(found).toEqual([false, 1]);
  });

  test('a page without cross-origin isolation is told of both headers', async () => {
    const page = await openFixture(here('worker-page.ts'));
    await expect(page.evaluate('fixture.createScene({ workers: 1 })')).rejects.toThrow(
      /Cross-Origin-Opener-Policy[^]*Cross-Origin-Embedder-Policy/,
    );
  });
});
