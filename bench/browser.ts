import { fileURLToPath } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import type { Demo } from '../demo/demo.js';
import type { Mode } from '../demo/settings.js';
import { findBrowser, NO_BROWSER } from '../test/support/find-browser.js';
import { openDemo, playUndrawn, sampleHeap, sampleUndrawn, serveBuiltDemo, totalBytes } from './demo-site.js';
import { formatBytes, formatTable, formatTime } from './runner/format.js';
import { percentile } from './runner/statistics.js';

declare const demo: Demo;

const ENTITIES = 20_000;
/** Longer than the longest cycle in the game, which is from one boss to the next. */
const SAMPLE_FRAMES = 750;
const MAX_WARM_UP_FRAMES = 30_000;

export interface BrowserResult {
  readonly mode: Mode;
  /** Main-thread time of each frame: all of it, and the part before Pixi draws. */
  readonly frameMs: readonly number[];
  readonly updateMs: readonly number[];
  /** Bytes a frame of simulation, saving for rewind and sprite sync, in each successive sample from the start. */
  readonly updateBytes: readonly number[];
  /** Bytes a frame. The overlay redraws by the clock, so its figure is a sixtieth of its bytes a second. */
  readonly otherBytes: { readonly pixi: number; readonly profiler: number; readonly overlay: number };
}

/** Software WebGL would take both cores, so nothing is rasterised. Pixi still fills and uploads its buffers. */
async function skipRasterising(page: Page): Promise<void> {
  await page.evaluate(() => {
    demo.paused = true;
    Object.assign(document.querySelector('canvas')!.getContext('webgl2')!, { clear() {}, drawElements() {} });
  });
}

/** Frames of one step each, at the display's rate. */
function timeFrames(page: Page, frames: number): Promise<Pick<BrowserResult, 'frameMs' | 'updateMs'>> {
  return page.evaluate(async (count) => {
    const times = { frameMs: [] as number[], updateMs: [] as number[] };
    for (let frame = 0; frame < count; frame++) {
      await new Promise(requestAnimationFrame);
      const startMs = performance.now();
      demo.session.update(1, demo.player.input, false);
      times.updateMs.push(performance.now() - startMs);
      demo.session.scene.draw();
      times.frameMs.push(performance.now() - startMs);
    }
    return times;
  }, frames);
}

/** Samples until one is clean. A mode that is meant to allocate gets two. */
async function sampleUpdates(page: Page, mode: Mode): Promise<number[]> {
  const samples: number[] = [];
  const limit = mode === 'plain' ? 2 : MAX_WARM_UP_FRAMES / SAMPLE_FRAMES;
  while (samples.length < limit && samples.at(-1) !== 0) {
    const intervalBytes = mode === 'plain' ? 65_536 : samples.length === 0 ? 1024 : 16;
    samples.push(totalBytes(await sampleUndrawn(page, SAMPLE_FRAMES, intervalBytes)) / SAMPLE_FRAMES);
  }
  return samples;
}

/** Whole frames, with each allocation charged to the first of these files that is on its stack. */
async function sampleOthers(page: Page, frames: number): Promise<BrowserResult['otherBytes']> {
  const startMs = performance.now();
  const found = await sampleHeap(page, 256, () =>
    page.evaluate(async (count) => {
      for (let frame = 0; frame < count; frame++) {
        await new Promise(requestAnimationFrame);
        demo.frame(0);
      }
    }, frames),
  );
  const seconds = (performance.now() - startMs) / 1000;
  const ownerOf = (urls: readonly string[]) =>
    ['overlay', 'pixi', 'profiler'].find((name) => urls.some((url) => url.includes(`/${name}-`)));
  const bytesOf = (owner: string): number => totalBytes(found.filter(({ urls }) => ownerOf(urls) === owner));
  return {
    pixi: bytesOf('pixi') / frames,
    profiler: bytesOf('profiler') / frames,
    overlay: bytesOf('overlay') / seconds / 60,
  };
}

/** The heap is sampled on a second page, because sampling slows the code that it watches. */
async function measureMode(browser: Browser, url: string, mode: Mode, quick: boolean): Promise<BrowserResult> {
  async function onPage<Result>(measure: (page: Page) => Promise<Result>): Promise<Result> {
    const { page, problems } = await openDemo(browser, url, { viewport: { width: 960, height: 540 } });
    await skipRasterising(page);
    const result = await measure(page);
    await page.close();
    if (problems.length > 0) throw new Error(`The demo reported: ${problems.join('\n')}`);
    return result;
  }
  const times = await onPage(async (page) => {
    await playUndrawn(page, SAMPLE_FRAMES);
    await timeFrames(page, 120);
    return timeFrames(page, quick ? 300 : 1500);
  });
  return onPage(async (page) => {
    const updateBytes = await sampleUpdates(page, mode);
    await sampleOthers(page, quick ? 120 : 600);
    return { mode, ...times, updateBytes, otherBytes: await sampleOthers(page, quick ? 120 : 600) };
  });
}

/** Measures the built demo in both modes, each in a browser of its own. Throws if there is no Chromium. */
export async function measureInBrowser(quick = false): Promise<BrowserResult[]> {
  const executablePath = findBrowser();
  if (executablePath === undefined) throw new Error(NO_BROWSER);
  const site = await serveBuiltDemo();
  const results: BrowserResult[] = [];
  try {
    for (const mode of ['stillheap', 'plain'] as const) {
      const browser = await chromium.launch({
        executablePath,
        args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-gpu-compositing'],
      });
      try {
        const url = `${site.url}?entities=${ENTITIES}&mode=${mode}`;
        results.push(await measureMode(browser, url, mode, quick));
      } finally {
        await browser.close();
      }
    }
  } finally {
    await site.close();
  }
  return results;
}

/** A Markdown table, with a column for each mode. */
export function reportBrowser(results: readonly BrowserResult[]): string {
  const row = (title: string, cell: (result: BrowserResult) => string): string[] => [title, ...results.map(cell)];
  const spread = (timesMs: readonly number[]): string =>
    [0.5, 0.99, 1].map((rank) => formatTime(percentile(timesMs, rank) * 1e6)).join(' / ');
  return formatTable([
    row(`The demo in Chromium, ${ENTITIES.toLocaleString('en')} entities`, ({ mode }) =>
      mode === 'plain' ? 'plain bitECS' : mode,
    ),
    row('Frame CPU time, without rasterising: p50 / p99 / worst', ({ frameMs }) => spread(frameMs)),
    row('Of that, simulation + sprite sync', ({ updateMs }) => spread(updateMs)),
    row('Garbage a frame: simulation + sprite sync', ({ updateBytes }) => formatBytes(updateBytes.at(-1)!)),
    row(`The same in the first ${SAMPLE_FRAMES} frames`, ({ updateBytes }) => formatBytes(updateBytes[0])),
    row(`The same in the next ${SAMPLE_FRAMES}`, ({ updateBytes }) => formatBytes(updateBytes[1] ?? 0)),
    row(`Frames before ${SAMPLE_FRAMES} in a row make 0 B`, ({ updateBytes }) =>
      updateBytes.at(-1) === 0 ? String((updateBytes.length - 1) * SAMPLE_FRAMES) : 'not reached',
    ),
    row('Garbage a frame: Pixi', ({ otherBytes }) => formatBytes(otherBytes.pixi)),
    row("Garbage a frame: the profiler's clock", ({ otherBytes }) => formatBytes(otherBytes.profiler)),
    row('Garbage a frame: overlay, at 60 Hz', ({ otherBytes }) => formatBytes(otherBytes.overlay)),
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(reportBrowser(await measureInBrowser(process.argv.includes('--quick'))));
}
