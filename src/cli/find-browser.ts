// Finds the machine's Chromium or Chrome.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { UsageError } from '../heap/errors.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];
const MAC_APPLICATIONS = ['Google Chrome', 'Chromium'].map((name) => `Applications/${name}.app/Contents/MacOS/${name}`);
const WINDOWS_PROGRAMS = ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'];

export const NO_BROWSER =
  'No Chromium or Chrome was found. Install one (Debian: apt-get install chromium), ' +
  'or set CHROME_PATH to its executable.';

function combine(folders: readonly (string | undefined)[], names: readonly string[]): string[] {
  return names.flatMap((name) => folders.flatMap((folder) => (folder ? [join(folder, name)] : [])));
}

/** The browser named by CHROME_PATH, or else the first on PATH, or else where macOS and Windows install one. */
export function findBrowser(env = process.env): string | undefined {
  if (env.CHROME_PATH) {
    if (existsSync(env.CHROME_PATH)) return env.CHROME_PATH;
    throw new UsageError(`CHROME_PATH is ${env.CHROME_PATH}, which does not exist.`);
  }
  return [
    ...combine((env.PATH ?? '').split(delimiter), NAMES),
    ...combine(['/', env.HOME], MAC_APPLICATIONS),
    ...combine([env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA], WINDOWS_PROGRAMS),
  ].find((path) => existsSync(path));
}
