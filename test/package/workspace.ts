import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../', import.meta.url));

/** An empty folder outside the checkout, from which none of the checkout's packages can be found. */
export const createFolder = () => realpathSync(mkdtempSync(join(tmpdir(), 'stillheap-')));

export const removeFolder = (folder: string) => rmSync(folder, { recursive: true, force: true });

/** Writes each text to its path under `folder`. What is not a text is written as JSON. */
export function writeFiles(folder: string, files: Record<string, unknown>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

/** The environment of a user's shell: without what `npm run` and Vitest have added about this checkout. */
export const userEnv = Object.fromEntries(
  Object.entries({ ...process.env, NO_COLOR: '1' }).filter(
    ([name]) => !/^(npm_(package|lifecycle)_|npm_config_local_prefix$|VITEST|NODE_ENV$|NODE_PATH$)/.test(name),
  ),
);

/** Runs a program to its end, and gives all that it printed. */
export function tryRun(cwd: string, file: string, args: string[], timeout = 600_000) {
  return new Promise<{ ok: boolean; output: string }>((resolve) => {
    // On Windows npm is a batch file.
    const shell = file === 'npm' && process.platform === 'win32';
    execFile(file, args, { cwd, env: userEnv, timeout, shell, maxBuffer: 2 ** 26 }, (error, stdout, stderr) => {
      const ending = error?.killed ? `\nIt did not end within ${timeout} ms.` : '';
      resolve({ ok: error === null, output: stdout + stderr + ending || (error?.message ?? '') });
    });
  });
}

export async function run(cwd: string, file: string, args: string[], timeout?: number) {
  const { ok, output } = await tryRun(cwd, file, args, timeout);
  if (!ok) throw new Error(`${[file, ...args].join(' ')} failed:\n${output}`);
  return output;
}

/** Runs the checkout's compiler. */
export const tsc = (cwd: string, ...args: string[]) =>
  tryRun(cwd, process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--pretty', 'false', ...args]);

/** Makes some of the checkout's dependencies visible from `folder`. */
export function linkPackages(folder: string, names: string[]) {
  for (const name of names) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), link, 'junction');
  }
}

/** Builds the package into the `node_modules` of `folder`, without npm and without touching `dist/`. */
export async function buildInto(folder: string) {
  const installed = join(folder, 'node_modules/stillheap');
  await run(root, process.execPath, ['scripts/build.js', installed, '--no-check']);
  copyFileSync(join(root, 'package.json'), join(installed, 'package.json'));
  return installed;
}
