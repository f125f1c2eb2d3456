// What the overlay costs in Chromium. Run from the project's root: `node build/bench/overlay.js`.
import { resolve } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { build, type Rolldown } from 'vite';
import { findBrowser, NO_BROWSER } from '../test/support/find-browser.js';
import { sampleHeap, totalBytes } from './demo-site.js';
import { formatBytes, formatTable, formatTime } from './runner/format.js';
import { percentile } from './runner/statistics.js';

const WARM_UP_MS = 8000;
const SAMPLE_MS = 3000;
const ROUNDS = 3;
const REFRESH_HZ = 60;

/** Each is compared with the same page with the overlay hidden, when it does nothing. */
const STATES = {
  Hidden: 'overlay.visible = false',
  Open: 'overlay.visible = true; overlay.collapsed = false',
  Collapsed: 'overlay.visible = true; overlay.collapsed = true',
};

async function bundlePage(): Promise<string> {
  const [result] = (await build({
    configFile: false,
    logLevel: 'error',
    resolve: {
      alias: [{ find: /^stillheap(\/\w+)?$/, replacement: `${resolve('src')}$1/index.ts` }],
    },
    build: { write: false, minify: false, lib: { entry: 'bench/overlay-page.ts', formats: ['iife'], name: 'bench' } },
  })) as Rolldown.RolldownOutput[];
  return result.output[0].code;
}

/** The main thread's CPU time for each frame: script, and everything, with style, layout and paint. */
async function timeMainThread(page: Page): Promise<{ scriptMs: number; allMs: number }> {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const read = async () => (await session.send('Performance.getMetrics')).metrics;
  const before = await read();
  await page.waitForTimeout(SAMPLE_MS);
  const after = await read();
  await session.detach();
  const change = (name: string): number => {
    const index = after.findIndex((metric) => metric.name === name);
    return after[index].value - before[index].value;
  };
  const frames = change('Timestamp') * REFRESH_HZ;
  return { scriptMs: (change('ScriptDuration') * 1000) / frames, allMs: (change('TaskDuration') * 1000) / frames };
}

/** Bytes for each frame that the overlay's timers allocate, the texts that it keeps included. */
async function countBytes(page: Page): Promise<number> {
  const found = await sampleHeap(page, 16, () => page.waitForTimeout(SAMPLE_MS));
  return (
    totalBytes(found.filter(({ names }) => names.some((name) => /redraw|sampleJsHeap/.test(name)))) /
    ((SAMPLE_MS / 1000) * REFRESH_HZ)
  );
}

const executablePath = findBrowser();
if (executablePath === undefined) throw new Error(NO_BROWSER);
const script = await bundlePage();
// A blank page has no precise `performance.memory` without this flag.
const browser = await chromium.launch({ executablePath, args: ['--enable-precise-memory-info'] });
try {
  const page = await browser.newPage({ deviceScaleFactor: 2 });
  await page.addScriptTag({ content: script });
  await page.evaluate(`
    const game = bench.createGame();
    var overlay = bench.mountOverlay(game);
    for (let frame = 0; frame < 5000; frame++) game.frame();
    // Any game gives the browser a new picture each frame.
    const context = document.body.appendChild(document.createElement('canvas')).getContext('2d');
    (function loop() { game.frame(); context.fillRect(0, 0, 1, 1); requestAnimationFrame(loop); })();`);
  await page.waitForTimeout(WARM_UP_MS);

  const states = Object.entries(STATES).map(([name, enter]) => ({
    name,
    enter,
    scriptMs: [] as number[],
    allMs: [] as number[],
  }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const state of states) {
      await page.evaluate(state.enter);
      const { scriptMs, allMs } = await timeMainThread(page);
      state.scriptMs.push(scriptMs);
      state.allMs.push(allMs);
    }
  }
  const [hidden, ...shown] = states;
  const rows = [[`Overlay, a frame at ${REFRESH_HZ} Hz`, 'Script', 'With style, layout and paint', 'JS heap']];
  for (const state of shown) {
    const added = (part: 'scriptMs' | 'allMs'): string =>
      formatTime(Math.max(0, percentile(state[part], 0.5) - percentile(hidden[part], 0.5)) * 1e6);
    await page.evaluate(state.enter);
    rows.push([state.name, added('scriptMs'), added('allMs'), formatBytes(await countBytes(page))]);
  }
  console.log(formatTable(rows));
} finally {
  await browser.close();
}
