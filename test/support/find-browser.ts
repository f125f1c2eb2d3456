import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];

export const NO_BROWSER =
  'No Chromium or Chrome was found. Install one (Debian: apt-get install chromium), ' +
  'or set CHROME_PATH to its executable.';

/** The browser named by CHROME_PATH, or else the first on PATH. */
export function findBrowser(env = process.env): string | undefined {
  if (env.CHROME_PATH) {
    if (!existsSync(env.CHROME_PATH)) throw new Error(`CHROME_PATH is ${env.CHROME_PATH}, which does not exist.`);
    return env.CHROME_PATH;
  }
  const folders = (env.PATH ?? '').split(delimiter);
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}
