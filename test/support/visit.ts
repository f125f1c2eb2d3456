import { onTestFinished } from 'vitest';
import { launchBrowser } from './browser.js';

/** Opens the page of a Vite server that is listening, and collects its errors. Both are closed when the test ends. */
export async function visit(
  server: { resolvedUrls: { local: string[] } | null; close(): Promise<void> },
  { pageOptions = {}, firstScript = '' } = {},
) {
  onTestFinished(() => server.close());
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage(pageOptions);
  const errors: Error[] = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.addInitScript(firstScript);
  await page.goto(server.resolvedUrls!.local[0]);
  return { page, errors };
}
