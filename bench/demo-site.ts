import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { build, preview } from 'vite';
import type { Demo } from '../demo/demo.js';

declare const demo: Demo;

export interface Site {
  readonly url: string;
  close(): Promise<void>;
}

/** Builds the demo as `npm run build:demo` does, and serves it under a sub-path. Run it from the project's root. */
export async function serveBuiltDemo(): Promise<Site> {
  const outDir = mkdtempSync(join(tmpdir(), 'stillheap-site-'));
  const config = { configFile: resolve('vite.config.ts'), logLevel: 'error', build: { outDir } } as const;
  await build(config);
  // Cross-origin isolation gives the page a clock that is fine enough to time one frame.
  const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
  const server = await preview({
    ...config,
    base: '/games/demo/',
    appType: 'mpa',
    preview: { host: '127.0.0.1', port: 0, headers },
  });
  return {
    url: server.resolvedUrls!.local[0],
    async close() {
      await server.close();
      rmSync(outDir, { recursive: true });
    },
  };
}

/** Opens the demo and waits for it to start. `problems` collects console errors, exceptions and failed requests. */
export async function openDemo(
  browser: Browser,
  url: string,
  options: BrowserContextOptions,
): Promise<{ page: Page; problems: string[] }> {
  const page = await browser.newPage(options);
  const problems: string[] = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on('requestfailed', (request) => problems.push(`${request.url()} failed`));
  page.setDefaultTimeout(90_000);
  await page.goto(url);
  await page.waitForFunction(
    () => 'demo' in globalThis || document.querySelector('#notice')?.textContent?.includes('could not'),
  );
  if (!(await page.evaluate(() => 'demo' in globalThis)))
    throw new Error(`The demo did not start: ${problems.join('\n')}`);
  return { page, problems };
}

export interface Allocation {
  /** Function names and script addresses, outermost first. */
  readonly names: readonly string[];
  readonly urls: readonly string[];
  readonly bytes: number;
}

/** What the page allocates while `run` runs, collected objects included. It samples once in `intervalBytes`. */
export async function sampleHeap(
  page: Page,
  intervalBytes: number,
  run: () => Promise<unknown>,
): Promise<Allocation[]> {
  const session = await page.context().newCDPSession(page);
  const collected = { includeObjectsCollectedByMajorGC: true, includeObjectsCollectedByMinorGC: true };
  await session.send('HeapProfiler.startSampling', { samplingInterval: intervalBytes, ...collected });
  await run();
  const { head } = (await session.send('HeapProfiler.stopSampling')).profile;
  await session.detach();
  const flatten = (node: typeof head, caller: Allocation): Allocation[] => {
    const { functionName, url } = node.callFrame;
    const own = { names: [...caller.names, functionName], urls: [...caller.urls, url], bytes: node.selfSize };
    return [own, ...node.children.flatMap((child) => flatten(child, own))];
  };
  return flatten(head, { names: [], urls: [], bytes: 0 }).filter(({ bytes }) => bytes > 0);
}

export const totalBytes = (allocations: readonly Allocation[]): number =>
  allocations.reduce((sum, { bytes }) => sum + bytes, 0);

/** Stops the demo's clock, and plays `frames` frames of simulation, saving for rewind and sprite sync, with no drawing. */
export async function playUndrawn(page: Page, frames: number): Promise<void> {
  await page.evaluate((count) => {
    demo.paused = true;
    // Kept on the page, so that it is compiled once and not in every sample.
    const kept = globalThis as { play?: (count: number) => void };
    kept.play ??= function undrawnFrames(left) {
      while (left-- > 0) demo.session.update(1, demo.player.input, demo.player.isRewinding);
    };
    kept.play(count);
  }, frames);
}

/** What `playUndrawn` allocates. */
export async function sampleUndrawn(page: Page, frames: number, intervalBytes: number): Promise<Allocation[]> {
  const found = await sampleHeap(page, intervalBytes, () => playUndrawn(page, frames));
  return found.filter(({ names }) => names.includes('undrawnFrames'));
}
