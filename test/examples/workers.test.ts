import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { build, createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser, noBrowser } from '../support/browser.js';

const fromRoot = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const configFile = fromRoot('examples/workers/vite.config.ts');

test('in Node, two threads print the checksum of one', async () => {
  await build({ configFile, logLevel: 'error', build: { ssr: true } });
  const output = execFileSync(process.execPath, [fromRoot('build/workers/node.js')], { encoding: 'utf8' });
  expect(output).toMatch(/^threads: 1, .* checksum (\d+)\nthreads: 2, .* checksum \1\n$/);
});

test.skipIf(noBrowser)('in Chromium, the page runs on two threads and its picture moves', async () => {
  const cacheDir = fromRoot('build/workers-cache');
  const server = await createServer({
    configFile,
    cacheDir,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0 },
  });
  onTestFinished(() => server.close());
  await server.listen();
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors: Error[] = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(server.resolvedUrls!.local[0]);
  await page.getByText('threads: 2').waitFor({ timeout: 60_000 });
  const picture = () => page.evaluate('document.querySelector("canvas").toDataURL()');
  const first = await picture();
  await expect.poll(async () => (await picture()) === first, { timeout: 30_000 }).toBe(false);
  expect(errors).toEqual([]);
});
