import { describe, expect, it } from 'vitest';
import { COLORS, seriesColor } from '../../src/overlay/drawing/styles.js';
import { noBrowser, sampleAllocations } from '../support/browser.js';
import { readColumn, readRows, usePages } from './pages.js';

describe.skipIf(noBrowser)('what the overlay shows', () => {
  const open = usePages();

  it.each([1, 2, 3])('stacks the sections under the budget line, in whole pixels at a ratio of %d', async (ratio) => {
    const page = await open({ deviceScaleFactor: ratio });
    await page.evaluate(`
      const { profiler, frame, section } = fixture.manualProfiler({ budgetMs: 12.8 });
      fixture.mountOverlay({ profiler });
      for (let count = 0; count < 200; count++) frame(1, 3, () => section('update', 2, () => section('physics', 4)));`);
    await page.clock.runFor(400);
    expect(await readRows(page, '.timings .row')).toEqual([
      'Interval|10.0|10.0|10.0|10.0',
      'CPU|7.00|7.00|7.00|7.00',
      'update|6.00|6.00|6.00|6.00',
      'physics|4.00|4.00|4.00|4.00',
    ]);
    expect(await page.locator('.headline').textContent()).toContain('100 fps7.00 ms');
    // The chart is 64 px and 16 ms high.
    const bands = await readColumn(page, 'Frame times', 0.5);
    expect(bands.slice(0, 4)).toEqual([
      [seriesColor(0), 8 * ratio],
      [seriesColor(1), 16 * ratio],
      [COLORS.cpu, 4 * ratio],
      [COLORS.interval, 12 * ratio],
    ]);
    expect(bands.slice(5)).toEqual([
      [COLORS.text, ratio],
      ['none', 64 * ratio - Math.floor(51.2 * ratio)],
    ]);
    expect(
      await page.getByLabel('Frame times').evaluate((canvas: HTMLCanvasElement) => canvas.width / canvas.clientWidth),
    ).toBe(ratio);
  });

  it('times the page itself when it has no profiler, at any refresh rate', async () => {
    const page = await open();
    await page.evaluate('void fixture.mountOverlay({ refreshHz: 144 })');
    await page.clock.runFor(1400);
    expect(await readRows(page, '.timings .row')).toEqual(['Interval|16.0|16.0|16.0|16.0']);
    expect(await page.locator('.limit').textContent()).toBe('6.94 ms budget');
    expect(await page.locator('.budgets').count()).toBe(0);
  });

  it('warns before a budget runs out, and remembers that it did', async () => {
    const page = await open();
    await page.evaluate(`
      var world = fixture.createWorld();
      var memory = fixture.createMemory(world, { entities: 100 });
      void fixture.mountOverlay({ memory });`);
    const after = async (script: string) => {
      await page.evaluate(script);
      await page.clock.runFor(1000);
      const bar = page.locator('.budget').first();
      const widths = await bar.locator('.used, .peak').evaluateAll((parts) => parts.map((part) => part.style.width));
      return [(await readRows(page, '.budget'))[0], await bar.getAttribute('data-level'), ...widths];
    };
    const add = (count: number) => `for (let n = 0; n < ${count}; n++) fixture.addEntity(world)`;
    expect(await after(add(80))).toEqual(['entities|80|80|100', null, '80%', '80%']);
    expect(await after(add(10))).toEqual(['entities|90%|90|90|100', 'warning', '90%', '90%']);
    expect(await after(add(10))).toEqual(['entities|full|100|100|100', 'danger', '100%', '100%']);
    expect(await after('for (let eid = 1; eid <= 70; eid++) fixture.removeEntity(world, eid)')).toEqual([
      'entities|was full|30|100|100',
      'danger',
      '30%',
      '100%',
    ]);
  });

  it('follows stores and allocators as they come and go, and outlives the memory', async () => {
    const page = await open();
    await page.evaluate(`
      var memory = fixture.createMemory(fixture.createWorld(), { entities: 100 });
      fixture.mountOverlay({ memory });
      memory.component('Boss', {}, { capacity: 4 });
      var level = new fixture.TlsfAllocator(memory.heap, { name: 'level', bytes: 4096 });`);
    await page.clock.runFor(1000);
    expect(await page.locator('.budget .name').allTextContents()).toEqual([
      'entities',
      'Boss',
      'frame',
      'spill',
      'level',
      'heap',
    ]);
    await page.evaluate('level.dispose(); memory.dispose()');
    await page.clock.runFor(1000);
    expect(await page.locator('.budget .name').allTextContents()).not.toContain('level');
  });

  it("shows one frame's spike in the arena, and where an allocator's blocks lie", async () => {
    const page = await open();
    await page.evaluate(`
      const { profiler, frame } = fixture.manualProfiler();
      const memory = fixture.createMemory(fixture.createWorld(), { entities: 10 });
      const pool = new fixture.PoolAllocator(memory.heap, { name: 'pool', chunkBytes: 65536, chunks: 4 });
      const chunks = [0, 1, 2, 3].map(() => pool.allocate(8)).sort((a, b) => a - b);
      pool.free(chunks[1]);
      fixture.mountOverlay({ profiler, memory });
      for (let count = 0; count < 140; count++) {
        frame(1, 15, () => { memory.frame.allocate(count === 70 ? 80000 : 8); memory.endFrame(); });
      }`);
    await page.clock.runFor(400);
    expect(await page.locator('.arena .most').textContent()).toBe('80.0 kB at most');
    const arenaAt = async (share: number) => (await readColumn(page, 'Frame memory', share))[0][0];
    expect([await arenaAt(0.49), await arenaAt(0.5)]).toEqual(['none', COLORS.arena]);
    expect((await readRows(page, '.blocks .row'))[1]).toBe('pool|3 blocks|262 kB shown');
    const isLive = async (share: number) => (await readColumn(page, 'Live blocks of pool', share))[0][0] !== 'none';
    expect(await Promise.all([0.1, 0.4, 0.6, 0.9].map(isLive))).toEqual([true, false, true, true]);
    expect((await readRows(page, '.legend .row')).join()).toBe('pool|197 kB,frame|8 B,spill|0 B');
  });

  it('maps a pool that has grown as one, and warns of the heap that it grows into', async () => {
    const page = await open();
    await page.evaluate(`
      const memory = fixture.createMemory(fixture.createWorld(), { entities: 10, heapBytes: 400000, frameBytes: 8, spillBytes: 64 });
      const pool = new fixture.PoolAllocator(memory.heap, { name: 'pool', chunkBytes: 40000, chunks: 1, maxChunks: 7 });
      fixture.mountOverlay({ memory });
      const chunks = [pool.allocate(8)];
      new fixture.FrameAllocator(memory.heap, { bytes: 80000 });
      while (chunks.length < 7) chunks.push(pool.allocate(8));
      pool.free(chunks.sort((a, b) => a - b)[3]);`);
    await page.clock.runFor(400);
    const isLive = async (share: number) => (await readColumn(page, 'Live blocks of pool', share))[0][0] !== 'none';
    expect(await Promise.all([0.07, 0.21, 0.5, 0.93].map(isLive))).toEqual([true, true, false, true]);
    expect(await page.locator('.budget').last().getAttribute('data-level')).toBe('warning');
  });

  it.each([
    ['is missing', { realTime: true }, 'delete Performance.prototype.memory'],
    ['is coarse, as on a blank page', { realTime: true, blank: true }, 'performance.memory.usedJSHeapSize'],
  ])('says that the JS heap is unavailable where performance.memory %s', async (_, options, prepare) => {
    const page = await open(options);
    await page.evaluate(
      `${prepare}; void fixture.mountOverlay({ profiler: new fixture.Profiler({ refreshHz: 144 }) })`,
    );
    expect(await readRows(page, '.js-heap .row')).toEqual(['JS heap|unavailable']);
    expect(await page.locator('.growth').count()).toBe(0);
    expect(await page.locator('.limit').textContent()).toBe('6.94 ms budget');
  });

  it("tells a game's garbage from none, and adds little of its own", async () => {
    const page = await open({ realTime: true });
    await page.evaluate(`
      var game = fixture.createGame();
      var objects = 0;
      fixture.mountOverlay(game);
      (function loop() {
        game.frame();
        for (let count = 0; count < objects; count++) globalThis.kept = { count };
        requestAnimationFrame(loop);
      })();`);
    const growth = page.locator('.growth .value');
    // Looking for an element allocates in the page, so it is done seldom.
    const seldom = { interval: 3100, timeout: 60_000 };
    await expect.poll(() => growth.textContent(), seldom).toMatch(/^\d+ B$/);

    const ownBytesPerFrame = async () => {
      const startMs = performance.now();
      const found = await sampleAllocations(page, () => page.waitForTimeout(3000));
      const own = found.filter(({ stack }) => stack.some((name) => /redraw|sampleJsHeap|recordFrame/.test(name)));
      return own.reduce((sum, { bytes }) => sum + bytes, 0) / ((performance.now() - startMs) * 0.06);
    };
    // Code that runs once a second is still being compiled at first, and V8's own objects count.
    await expect.poll(ownBytesPerFrame, seldom).toSatisfy((bytes: number) => bytes > 0 && bytes < 64);

    // Each of these objects takes 16 bytes.
    const collections = page.locator('.collections .value');
    const before = Number(await collections.textContent());
    await page.evaluate('objects = 5000');
    await expect.poll(() => growth.textContent(), seldom).toMatch(/^≥?[78]\d\.\d kB$/);
    await expect.poll(async () => Number(await collections.textContent()), seldom).toBeGreaterThan(before + 1);

    // Now many collections pass between two readings, and the figure is whatever they leave over.
    await page.evaluate('objects = 210_000');
    await page.waitForTimeout(3100);
    await expect.poll(() => growth.textContent(), seldom).toMatch(/^≥/);
  });
});
