// Runs the checkout's TypeScript compiler.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../', import.meta.url));
const tsc = fileURLToPath(new URL('bin/tsc', import.meta.resolve('typescript/package.json')));

/** Compiles a project, after deleting `output` so that no file outlives its source. Returns the exit code. */
export function compile(project, output, ...options) {
  rmSync(resolve(root, output), { recursive: true, force: true });
  return spawnSync(process.execPath, [tsc, '-p', project, ...options], { cwd: root, stdio: 'inherit' }).status ?? 1;
}
