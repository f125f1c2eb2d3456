// `stillheap garbage <url>`: from settings to a printed report and an exit code.
import { constants } from 'node:os';
import { UsageError } from '../heap/errors.js';
import { sumBytes } from '../testing/report/allocations.js';
import { formatBytes, formatSites, printable } from '../testing/report/table.js';
import type { Settings } from './arguments.js';
import { Browser } from './browser.js';
import { findBrowser, NO_BROWSER } from './find-browser.js';
import { measurePage, type PageReport } from './measure-page.js';
import { Page } from './page.js';
import { Progress } from './progress.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Returns the exit code: 1 over the limit, and otherwise 0. It throws if the page could not be measured. */
export async function runGarbageCommand(settings: Settings): Promise<number> {
  const measured = await measureInBrowser(settings);
  const report = { ...measured, notes: measured.notes.map(printable) };
  if (settings.printsJson) console.log(JSON.stringify(report, undefined, 2));
  else
    console.log(`${formatBytes(report.bytes)} a frame, over ${report.frames} frames.\n\n${formatSites(report)}`.trim());

  const { maxBytes, ignored } = settings;
  const counted = sumBytes(report.sites.filter(({ dependency = '' }) => !dependency || !ignored.includes(dependency)));
  if (maxBytes === undefined || counted <= maxBytes) return 0;
  const apart = ignored.length > 0 ? ` apart from ${printable(ignored.join(', '))}` : '';
  console.error(`\nA frame makes ${formatBytes(counted)}${apart}, and --max-bytes is ${maxBytes}.`);
  return 1;
}

async function measureInBrowser(settings: Settings): Promise<PageReport> {
  const { url, isVisible, timeoutSeconds } = settings;
  const path = findBrowser();
  if (path === undefined) throw new UsageError(NO_BROWSER);
  if (isVisible && process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    throw new UsageError('--visible needs a screen, and neither DISPLAY nor WAYLAND_DISPLAY is set.');
  }

  const progress = new Progress();
  let interruption: (typeof SIGNALS)[number] | undefined;
  const interrupted = new Promise<never>((_, reject) => {
    for (const signal of SIGNALS) process.on(signal, () => reject(new Error((interruption = signal))));
  });
  const browser = new Browser(path, isVisible);
  try {
    progress.show(`Opening ${url.href}`);
    const page = new Page(browser.connection, url, timeoutSeconds * 1000);
    return await Promise.race([page.open(isVisible).then(() => measurePage(page, settings, progress)), interrupted]);
  } finally {
    await browser.close();
    progress.clear();
    if (interruption) process.exit(128 + constants.signals[interruption]);
  }
}
