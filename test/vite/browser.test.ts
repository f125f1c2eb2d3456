// The built plugin in a game outside the checkout: its page and its worker, in Chromium.
import type { Browser } from 'playwright-core';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { removeFolder } from '../package/workspace.js';
import { launchBrowser, noBrowser } from '../support/browser.js';
import { createProject, expectedReport } from './project.js';

describe.skipIf(noBrowser)('every import leads to stillheap, in a page and its worker', () => {
  const address = { host: '127.0.0.1', port: 0 };
  let root: string;
  let browser: Browser;
  beforeAll(async () => {
    root = await createProject();
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser.close();
    removeFolder(root);
  });

  async function expectRedirected(url: string) {
    const page = await browser.newPage();
    const requests: string[] = [];
    page.on('request', (request) => requests.push(request.url()));
    const failure = new Promise((_, reject) => page.on('pageerror', reject));
    await Promise.race([failure, page.goto(url).then(() => page.waitForFunction('globalThis.reports'))]);
    expect(await page.evaluate('reports')).toEqual([expectedReport(true), expectedReport(true)]);
    await page.close();
    return requests;
  }

  test('from the dev server, with dependencies pre-bundled', async () => {
    // As in a game that had listed it before it took the plugin.
    const server = await createServer({
      root,
      logLevel: 'error',
      server: address,
      optimizeDeps: { include: ['bitecs'] },
    });
    onTestFinished(() => server.close());
    await server.listen();
    const requests = await expectRedirected(server.resolvedUrls!.local[0]);
    expect(requests).toContainEqual(expect.stringContaining('/deps/outer-library.js'));
  });

  test('built', async () => {
    await build({ root, logLevel: 'error' });
    const server = await preview({ root, logLevel: 'error', preview: address });
    onTestFinished(() => server.close());
    await expectRedirected(server.resolvedUrls!.local[0]);
  });
});
