import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { bundle, launchBrowser } from '../support/browser.js';

const STRICT_CSP = "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'";

/**
 * Shares one browser among a file's tests. Every page is served under a strict CSP, and any console error, a
 * violation included, fails its test. Timers move only by `page.clock.runFor`, unless `realTime` is set.
 */
export function usePages() {
  let browser: Browser;
  let script: string;
  const server = createServer((request, response) => {
    const isScript = request.url === '/fixture.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.setHeader('content-security-policy', STRICT_CSP);
    const html =
      '<!doctype html><meta name="viewport" content="width=device-width"><body><script src="/fixture.js"></script>';
    response.end(isScript ? script : html);
  });
  beforeAll(async () => {
    script = await bundle(fileURLToPath(new URL('page.fixture.ts', import.meta.url)));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  return async ({
    realTime = false,
    blank = false,
    ...options
  }: BrowserContextOptions & { realTime?: boolean; blank?: boolean } = {}) => {
    const page = await browser.newPage(options);
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(String(error)));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    if (!realTime) await page.clock.install({ time: 0 });
    if (blank) await page.addScriptTag({ content: script });
    else await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    if (!realTime) await page.clock.pauseAt(600_000);
    return page;
  };
}

/** The texts in each element that matches, with a bar between them. */
export function readRows(page: Page, selector: string) {
  return page.locator(selector).evaluateAll((rows) =>
    rows.map((row) =>
      [...row.children]
        .map((cell) => cell.textContent)
        .filter(Boolean)
        .join('|'),
    ),
  );
}

/** The colours in one column of a chart, from the bottom, each with its height in device pixels. */
export function readColumn(page: Page, label: string, share: number) {
  return page.getByLabel(label).evaluate((canvas: HTMLCanvasElement, at) => {
    const { data } = canvas.getContext('2d')!.getImageData(Math.floor(canvas.width * at), 0, 1, canvas.height);
    const bands: [string, number][] = [];
    for (let index = data.length - 4; index >= 0; index -= 4) {
      const hex = Array.from(data.slice(index, index + 3), (byte) => byte.toString(16).padStart(2, '0')).join('');
      const color = data[index + 3] === 0 ? 'none' : data[index + 3] < 255 ? 'blurred' : `#${hex}`;
      if (bands.at(-1)?.[0] !== color) bands.push([color, 0]);
      bands.at(-1)![1]++;
    }
    return bands;
  }, share);
}
