// A copy of examples/adopting outside the checkout, on the built package.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import type { GarbageReport } from 'stillheap/testing';
import { buildInto, createFolder, linkPackages, root, run, writeFiles } from '../package/workspace.js';

export async function copyExample() {
  const folder = createFolder();
  await buildInto(folder);
  linkPackages(folder, ['bitecs', 'vite']);
  cpSync(join(root, 'examples/adopting'), folder, { recursive: true });
  writeFiles(folder, { 'package.json': { type: 'module' } });
  return folder;
}

/** The reports of the example's own script. */
export async function measure(folder: string, ...args: string[]) {
  const lines = (await run(folder, process.execPath, ['measure.js', '--json', ...args])).trim().split('\n');
  return lines.map((line): GarbageReport & { step: string; checksum?: number } => JSON.parse(line));
}
