import { basename } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createFolder, removeFolder } from '../package/workspace.js';
import { launchBrowser, noBrowser } from '../support/browser.js';
import { findBlocks, pages, readPage } from './markdown.js';
import { compileSamples, runInBrowser, runInNode } from './samples.js';

const blocks = pages.flatMap((page) =>
  findBlocks(readPage(page)).map((block) => ({ ...block, name: `${basename(page, '.md')}-line-${block.line}` })),
);
const nodeSamples = blocks.filter(({ info }) => info === 'ts');
const browserSamples = blocks.filter(({ info }) => info === 'ts browser');

const mistyped = { name: 'control-type', line: 0, code: `import { Heap } from 'stillheap'; new Heap({ size: 1 });` };
const throwing = { name: 'control-throw', line: 0, code: `import { Heap } from 'stillheap'; new Heap({ bytes: -1 });` };
const untrue = { name: 'control-assert', line: 0, code: `console.assert(Date.now() < 0, 'untrue');` };

let folder: string;
let typeErrors: string[];

beforeAll(async () => {
  folder = createFolder();
  typeErrors = await compileSamples(folder, [...nodeSamples, ...browserSamples, mistyped, throwing, untrue]);
});
afterAll(() => removeFolder(folder));

test('every block of code is fenced so that it is run', () => {
  expect(nodeSamples).not.toEqual([]);
  // The modules fenced `js hot` need a dev server, and test/bitecs/values/reuse-browser.test.ts runs them in one.
  const escaped = blocks.filter(({ info }) => info !== 'js hot' && /^(ts|typescript|js|javascript)x?\b/.test(info));
  expect(escaped.map(({ name }) => name).sort()).toEqual(
    [...nodeSamples, ...browserSamples].map(({ name }) => name).sort(),
  );
});

test('every sample type-checks, and a mistyped one does not', () => {
  expect(typeErrors).toEqual([expect.stringMatching(/^control-type\.ts.*'size'/)]);
});

describe('in Node', () => {
  test.each(nodeSamples)('$name runs', async (sample) => {
    await expect(runInNode(folder, sample)).resolves.toBeUndefined();
  });

  test('a sample that throws, or asserts what is untrue, is caught', async () => {
    await expect(runInNode(folder, throwing)).rejects.toThrow('UsageError');
    await expect(runInNode(folder, untrue)).rejects.toThrow('untrue');
  });
});

describe.skipIf(noBrowser)('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  test.each(browserSamples)('$name runs', async (sample) => {
    expect(await runInBrowser(browser, folder, sample)).toEqual([]);
  });

  test('a sample that throws, or asserts what is untrue, is caught', async () => {
    expect(await runInBrowser(browser, folder, throwing)).toEqual([expect.stringContaining('bytes')]);
    expect(await runInBrowser(browser, folder, untrue)).toEqual([expect.stringContaining('untrue')]);
  });
});
