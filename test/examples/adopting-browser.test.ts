// The example of docs/adopting.md as a page in Chromium.
import { join } from 'node:path';
import { build, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { removeFolder } from '../package/workspace.js';
import { launchBrowser, noBrowser } from '../support/browser.js';
import { copyExample, measure } from './adopting-project.js';

describe.skipIf(noBrowser)('in Chromium', () => {
  let folder: string;
  beforeAll(async () => {
    folder = await copyExample();
  });
  afterAll(() => removeFolder(folder));

  test('the finished game makes under 100 B a frame, drawing included, and an earlier step more', async () => {
    const [control] = await measure(folder, '--chromium', '--warm-up', '5', 'display');
    expect(control.bytes).toBeGreaterThan(500);
    expect(
      control.sites.map(({ name }) => name),
      'what leads to the last step',
    ).toContain('addEntity');
    let [finished] = await measure(folder, '--chromium', 'spawning');
    // Warm-up goes by frames, and a busy machine draws fewer of them.
    if (finished.bytes >= 100) [finished] = await measure(folder, '--chromium', '--warm-up', '60', 'spawning');
    expect(finished.bytes, `${JSON.stringify(finished.sites, null, 1)}`).toBeLessThan(100);
  }, 240_000);

  test.each(['ordinary', 'finished'])('the %s game goes back while R is held, and then plays on', async (form) => {
    const root = join(folder, form);
    await build({ root, logLevel: 'error' });
    const server = await preview({ root, logLevel: 'error', preview: { host: '127.0.0.1', port: 0 } });
    onTestFinished(() => server.close());
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    // The test gives the frames, and notes where the carriers' centres are drawn.
    await page.addInitScript(`
      let next, carriers;
      globalThis.requestAnimationFrame = (frame) => (next = frame);
      CanvasRenderingContext2D.prototype.fillRect = function (x, y, size) { if (this.fillStyle === '#3f7fd9') carriers.push(x + (size >> 1) + ' ' + (y + (size >> 1))); };
      globalThis.play = (count) => Array.from({ length: count }, () => ((carriers = []), next(), carriers.sort().join()));`);
    await page.goto(server.resolvedUrls!.local[0]);
    const play = (count: number) => page.evaluate<string[]>(`play(${count})`);

    await play(20);
    await page.locator('canvas').dispatchEvent('pointerdown');
    const forward = await play(30);
    expect(new Set(forward).size).toBe(30);
    await page.keyboard.down('r');
    expect(await play(30)).toEqual(forward.toReversed());
    await page.keyboard.up('r');
    expect(await play(29)).toEqual(forward.slice(1));
    expect(errors).toEqual([]);
  });
});
