import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { chromium, type Page } from 'playwright-core';
import { build, type Rolldown } from 'vite';
import { expect, onTestFinished } from 'vitest';
import { sourceAliases } from '../../vite.config.js';
import { WARM_UP_MS } from './garbage.js';
import { findBrowser, NO_BROWSER } from './find-browser.js';

const executablePath = findBrowser();

/** For `describe.skipIf`. Under CI=true nothing is skipped, so a missing browser fails. */
export const noBrowser = executablePath === undefined && process.env.CI !== 'true';
if (noBrowser) process.stderr.write(`\n*** BROWSER TESTS SKIPPED. ${NO_BROWSER} ***\n\n`);

export function launchBrowser(args: string[] = []) {
  if (executablePath === undefined) throw new Error(NO_BROWSER);
  return chromium.launch({ executablePath, args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', ...args] });
}

/**
 * Bundles a module with the package's source, as a script that sets `globalThis.fixture` to its exports. It is
 * compressed as a game's build would be, because that can add garbage, but keeps its names.
 */
export async function bundle(entry: string): Promise<string> {
  const [result] = (await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias: sourceAliases },
    build: {
      write: false,
      target: 'es2022',
      lib: { entry, formats: ['iife'], name: 'fixture' },
      rolldownOptions: { output: { minify: { compress: true, mangle: false } } },
    },
  })) as Rolldown.RolldownOutput[];
  return result.output[0].code;
}

/** Opens a blank page that has run `entry`. It is closed when the test ends. */
export async function openFixture(entry: string, { headers = {}, pageOptions = {}, args = [] as string[] } = {}) {
  const script = await bundle(entry);
  const server = createServer((request, response) => {
    const isScript = request.url === '/fixture.js';
    response.writeHead(200, { 'content-type': `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`, ...headers });
    response.end(isScript ? script : '<!doctype html><body><script src="/fixture.js"></script>');
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const browser = await launchBrowser(args);
  onTestFinished(() => browser.close());
  const page = await browser.newPage(pageOptions);
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  return page;
}

/** Bytes allocated while `run` runs, collected objects included, by call stack (function names, outermost first). */
export async function sampleAllocations(page: Page, run: () => Promise<unknown>, samplingInterval = 16) {
  const session = await page.context().newCDPSession(page);
  await session.send('HeapProfiler.startSampling', {
    samplingInterval,
    includeObjectsCollectedByMajorGC: true,
    includeObjectsCollectedByMinorGC: true,
  });
  await run();
  const { profile } = await session.send('HeapProfiler.stopSampling');
  await session.detach();
  const found: { stack: string[]; urls: string[]; bytes: number }[] = [];
  const visit = (node: typeof profile.head, callers: string[], callerUrls: string[]) => {
    const stack = [...callers, node.callFrame.functionName];
    const urls = [...callerUrls, node.callFrame.url];
    if (node.selfSize > 0) found.push({ stack, urls, bytes: node.selfSize });
    for (const child of node.children) visit(child, stack, urls);
  };
  visit(profile.head, [], []);
  return found;
}

/**
 * As `expectNoGarbage`, in Chromium. `makeStep` is an expression that gives the step, such as `fixture.churn()`.
 * It samples `calls` calls at a time until the engine has warmed up and a whole sample is clean.
 */
export async function expectNoGarbageInPage(page: Page, makeStep: string, calls = 300) {
  await page.evaluate(`{
    const step = ${makeStep};
    globalThis.repeat = (calls, control) => {
      for (let call = 0; call < calls; call++) {
        step();
        if (control) globalThis.kept = { call };
      }
    };
    globalThis.measuredCalls = function measuredCalls(calls, control) {
      repeat(calls, control);
    };
    measuredCalls(${calls}, true);
    measuredCalls(${calls}, false);
  }`);
  const sample = async (control: boolean, interval?: number) => {
    // The profiler forces a collection, which empties V8's inline caches. The first calls fill them again.
    const script = `repeat(${calls}, false); measuredCalls(${calls}, ${control})`;
    const found = await sampleAllocations(page, () => page.evaluate(script), interval);
    return found
      .filter(({ stack }) => stack.includes('measuredCalls'))
      .map(({ stack, bytes }) => `${bytes} B in ${stack.slice(stack.indexOf('measuredCalls')).join(' > ')}`);
  };
  // Fine sampling of much garbage is very slow, so a coarse sample goes first.
  const sampleFinely = async () => {
    const coarse = await sample(false, 16_384);
    return coarse.length > 0 ? coarse : sample(false);
  };
  const deadline = Date.now() + WARM_UP_MS * 2;
  let found = await sampleFinely();
  while (found.length > 0 && Date.now() < deadline) {
    await page.evaluate(`repeat(${calls}, false)`);
    found = await sampleFinely();
  }
  expect(found).toEqual([]);
  expect(await sample(true), 'the allocating control').not.toEqual([]);
}
