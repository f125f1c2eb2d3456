import { fileURLToPath } from 'node:url';
import { build, preview } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { HEIGHT, MAPS, WIDTH } from '../../examples/tower-defence/levels.js';
import { createFolder, removeFolder } from '../package/workspace.js';
import { noBrowser } from '../support/browser.js';
import { visit } from '../support/visit.js';

const configFile = fileURLToPath(new URL('../../examples/tower-defence/vite.config.ts', import.meta.url));

/** Lets the test run the page's frames, each as long as it may be, so that a level does not take its real minute. */
const MANUAL_FRAMES = `{
  let [waiting, timeMs] = [[], 0];
  globalThis.requestAnimationFrame = (callback) => waiting.push(callback);
  globalThis.runFrames = (count) => {
    for (let frame = 0; frame < count; frame++) {
      timeMs += 1000;
      for (const callback of waiting.splice(0)) callback(timeMs);
    }
    return document.querySelector('canvas').toDataURL();
  };
}`;

test.skipIf(noBrowser)(
  'in Chromium, a player builds towers, reaches the second level, and is still there after a reload',
  async () => {
    const outDir = createFolder();
    onTestFinished(() => removeFolder(outDir));
    const config = {
      configFile,
      logLevel: 'error',
      build: { outDir },
      preview: { host: '127.0.0.1', port: 0 },
    } as const;
    await build(config);
    const server = await preview(config);
    const { page, errors } = await visit(server, {
      pageOptions: { viewport: { width: 640, height: 440 }, deviceScaleFactor: 0.25 },
      firstScript: MANUAL_FRAMES,
    });
    const run = (count: number) => page.evaluate(`runFrames(${count})`);
    const read = (id: string) => page.textContent(`#${id}`);
    await expect.poll(async () => (await run(1), read('banner')), { timeout: 60_000 }).toBe('Level 1');

    const box = (await page.locator('canvas').boundingBox())!;
    const pick = (x: number, y: number) =>
      page.mouse.click(box.x + (x / WIDTH) * box.width, box.y + (y / HEIGHT) * box.height);
    const { plots } = MAPS[0];
    const empty = await run(1);
    await pick(20, 20);
    expect([await run(1), await read('gold')]).toEqual([empty, '120']);
    for (let at = 0; at < 8; at += 2) await pick(plots[at], plots[at + 1]);
    expect(await run(1)).not.toBe(empty);
    expect(await read('gold')).toBe('0');

    let mostGold = 0;
    for (let turn = 0; turn < 40 && (await read('level')) === '1'; turn++) {
      mostGold = Math.max(mostGold, Number(await read('gold')));
      for (let at = 6; at < 12; at += 2) await pick(plots[at], plots[at + 1]);
      await run(15);
    }
    expect([await read('level'), await read('banner'), await read('lives'), errors]).toEqual([
      '2',
      'Level 2',
      '10',
      [],
    ]);
    expect(mostGold).toBeGreaterThanOrEqual(40);

    const reopen = async () => {
      await page.reload();
      await expect.poll(async () => (await run(1), read('level')), { timeout: 60_000 }).not.toBe('');
      return [await read('level'), await read('gold'), errors];
    };
    await pick(MAPS[1].plots[0], MAPS[1].plots[1]);
    await run(1);
    const gold = await read('gold');
    expect(await reopen()).toEqual(['2', gold, []]);
    await page.addInitScript(
      `for (const key of Object.keys(localStorage)) localStorage[key] = localStorage[key].slice(0, 400)`,
    );
    expect(await reopen(), 'after the save has been cut').toEqual(['1', '120', []]);
  },
);
