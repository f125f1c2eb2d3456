import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openDemo, playUndrawn, sampleUndrawn, serveBuiltDemo, totalBytes, type Site } from '../../bench/demo-site.js';
import type { Demo } from '../../demo/demo.js';
import { FULL_CHARGE } from '../../demo/game/shared/tuning.js';
import { launchBrowser, noBrowser } from '../support/browser.js';

declare const demo: Demo;

const DESKTOP = { viewport: { width: 960, height: 540 } };
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };
const SLOWLY = { timeout: 60_000 };

const readState = (page: Page) =>
  page.evaluate(() => {
    const { game } = demo.session;
    const { Match, match, Body, ship } = game.state;
    const count = game.drones().length + game.effects().length + game.leaders().length + game.turrets().length;
    return {
      tick: Match.tick[match],
      score: Match.score[match],
      charge: Match.charge[match],
      x: Body.x[ship],
      y: Body.y[ship],
      count,
    };
  });

/** Draws a frame, and gives the index of each pixel that is much brighter than the floor. */
const litPixels = (page: Page) =>
  page.evaluate(() => {
    demo.frame(0);
    const gl = document.querySelector('canvas')!.getContext('webgl2')!;
    const pixels = new Uint8Array(gl.drawingBufferWidth * gl.drawingBufferHeight * 4);
    gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    const lit: number[] = [];
    for (let at = 0; at < pixels.length; at += 4)
      if (Math.max(pixels[at], pixels[at + 1], pixels[at + 2]) > 160) lit.push(at);
    return lit;
  });

describe.skipIf(noBrowser)('the demo in Chromium', () => {
  let site: Site;
  let browser: Browser;
  beforeAll(async () => {
    site = await serveBuiltDemo();
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    await site?.close();
  });

  /** Every test also checks that the console stayed clean. With its clock stopped, a test plays its own frames. */
  async function open(search, { device = DESKTOP, paused = true, url = site.url } = {}) {
    const { page, problems } = await openDemo(browser, url + search, device);
    if (paused) await playUndrawn(page, 0);
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    return page;
  }

  test('built and under a sub-path, it plays itself, and sprites are drawn and move', async () => {
    const page = await open('?entities=1000', { paused: false });
    expect(new URL(page.url()).pathname).toBe('/games/demo/');
    await expect.poll(async () => (await readState(page)).tick, SLOWLY).toBeGreaterThan(10);
    await expect.poll(() => page.textContent('#status'), SLOWLY).toMatch(/^[\d,]+ entities · autopilot/);
    const before = new Set(await litPixels(page));
    await playUndrawn(page, 30);
    const after = await litPixels(page);
    expect(before.size).toBeGreaterThan(5000);
    expect(after.filter((pixel) => !before.has(pixel)).length).toBeGreaterThan(after.length / 2);
  });

  test('the development server runs it too', async () => {
    const cacheDir = mkdtempSync(join(tmpdir(), 'stillheap-vite-'));
    onTestFinished(() => rmSync(cacheDir, { recursive: true }));
    const server = await createServer({
      configFile: 'vite.config.ts',
      logLevel: 'error',
      cacheDir,
      server: { host: '127.0.0.1', port: 0, watch: null },
    });
    onTestFinished(() => server.close());
    await server.listen();
    const page = await open('?entities=1000', { url: server.resolvedUrls!.local[0] });
    expect((await litPixels(page)).length).toBeGreaterThan(5000);
  });

  test('keys and the mouse take the ship over, and a short tap sets off the nova', async () => {
    const page = await open('?entities=1000');
    await page.keyboard.down('a');
    await playUndrawn(page, 320);
    await page.keyboard.up('a');
    const left = await readState(page);
    expect(left.x).toBeLessThan(-10_000);
    expect(left.charge).toBeGreaterThan(0);

    await page.mouse.move(720, 270);
    await playUndrawn(page, 320);
    const pointed = await readState(page);
    expect(Math.hypot(pointed.x - 6400, pointed.y)).toBeLessThan(700);

    await page.evaluate(
      (full) => void (demo.session.game.state.Match.charge[demo.session.game.state.match] = full),
      FULL_CHARGE,
    );
    await page.keyboard.press('Space');
    await page.evaluate(() => demo.frame(1));
    expect((await readState(page)).charge).toBe(0);
    expect(await page.evaluate(() => demo.player.input.nova)).toBe(0);
  });

  test('holding R rewinds the game and its picture, and letting go plays on', async () => {
    const page = await open('?entities=1000');
    await playUndrawn(page, 50);
    const [state, picture] = [await readState(page), await litPixels(page)];
    await playUndrawn(page, 80);
    await page.keyboard.down('r');
    await playUndrawn(page, 40);
    expect(await readState(page)).toEqual(state);
    expect((await litPixels(page)).join()).toBe(picture.join());
    await page.keyboard.up('r');
    await playUndrawn(page, 5);
    expect((await readState(page)).tick).toBe(state.tick + 5);
  });

  test('the switch plays the same game to the same pixels, and the overlay follows it', async () => {
    const page = await open('?entities=1000');
    const seen: unknown[] = [];
    for (const mode of ['plain', 'stillheap']) {
      await page.click(`#${mode}`);
      await playUndrawn(page, 200);
      seen.push([await readState(page), (await litPixels(page)).join()]);
      expect(await page.getAttribute(`#${mode}`, 'aria-pressed')).toBe('true');
      expect(await page.isEnabled('#rewind')).toBe(mode === 'stillheap');
      expect(page.url().includes('mode=plain')).toBe(mode === 'plain');
      await expect
        .poll(() => page.getByText('Budgets', { exact: true }).isVisible(), SLOWLY)
        .toBe(mode === 'stillheap');
    }
    expect(seen[0]).toEqual(seen[1]);
    await page.getByText('Sprite sync').waitFor();
    await page.keyboard.press('Backquote');
    await page.getByText('Sprite sync').waitFor({ state: 'hidden' });
  });

  test('a bad population is explained, the control changes it, and a full budget shows', async () => {
    const page = await open('?entities=-3&budget=50');
    expect(await page.textContent('#notice')).toBe('entities must be a whole number from 1000 to 100000: using 1000.');
    await page.getByLabel('Entities').fill('4000');
    await page.keyboard.press('Enter');
    await playUndrawn(page, 20);
    expect((await readState(page)).count).toBe(2000);
    await page.evaluate(() => demo.frame(0));
    await page.locator('#status', { hasText: 'spawns dropped' }).waitFor();
    await page.locator('.budget', { hasText: 'entities' }).getByText('full').waitFor();
  });

  test('on a phone, a touch steers, the controls fit, and turning it starts a wide arena', async () => {
    const page = await open('?entities=1000', { device: PHONE });
    await page.touchscreen.tap(180, 450);
    await playUndrawn(page, 200);
    expect((await readState(page)).y).toBeGreaterThan(2000);
    const buttons = (await page.locator('.buttons').boundingBox())!;
    expect([buttons.x >= 0, buttons.x + buttons.width <= 360]).toEqual([true, true]);
    await page.setViewportSize({ width: 640, height: 360 });
    await page.waitForFunction(
      () => demo.session.game.state.tuning.halfWidth > demo.session.game.state.tuning.halfHeight,
    );
    expect((await litPixels(page)).length).toBeGreaterThan(2000);
  });

  test('at its default size, with every snapshot in use, the page holds less than 100 MB', async () => {
    const page = await open('');
    await playUndrawn(page, 900);
    await page.evaluate(() => demo.frame(0));
    const session = await page.context().newCDPSession(page);
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
    expect(backingStorageSize).toBeGreaterThan(30e6);
    expect(usedSize + backingStorageSize).toBeLessThan(100e6);
    await page.locator('.tables', { hasText: /snapshots.*MB of.*MB/ }).waitFor();
  });

  test('simulation and sprite sync come to make 0 B a frame, and plain bitECS is seen to allocate', async () => {
    const page = await open('?entities=1000');
    // A sample is longer than the time from one boss to the next.
    const sample = async () =>
      (await sampleUndrawn(page, 750, 16)).map(({ names, bytes }) => `${bytes} B in ${names.join(' > ')}`);
    await playUndrawn(page, 3000);
    let found = await sample();
    for (let attempt = 0; attempt < 40 && found.length > 0; attempt++) found = await sample();
    expect(found).toEqual([]);

    await page.click('#plain');
    await playUndrawn(page, 300);
    expect(totalBytes(await sampleUndrawn(page, 50, 1024)) / 50).toBeGreaterThan(10_000);
  });
});
