// The packed package's declarations under each TypeScript that takes bitECS's.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { createApp } from './app.js';
import { createFolder, removeFolder, root, tryRun, writeFiles } from './workspace.js';

const VERSIONS = ['4.4', '4.5', '4.9', '5.0', '5.3', '5.6', '5.7'];
const MODULES = { node: 'commonjs', node16: 'node16', nodenext: 'nodenext', bundler: 'esnext' };

let app: string;
beforeAll(async () => {
  app = createFolder();
  const compilers = VERSIONS.map((version) => `typescript-${version}@npm:typescript@~${version}`);
  await createApp(app, inject('tarball'), ['bitecs', ...compilers]);
  copyFileSync(join(app, 'types.ts'), join(app, 'required.cts'));
  writeFiles(app, {
    'stock.ts': `export * from 'bitecs';`,
    'heap.cts': `import { Heap } from 'stillheap';\nexport const heap = new Heap({ bytes: 4096 });`,
    'mixed.mts': `import type { Heap } from 'stillheap';
      import { heap } from './heap.cjs';
      export const same: Heap = heap;`,
  });
});
afterAll(() => removeFolder(app));

/** With the libraries' declarations checked too. */
async function findErrors(version: string, moduleResolution: string, files: string[]) {
  const lib = ['es2020', 'dom'];
  const compilerOptions = { module: MODULES[moduleResolution], moduleResolution, target: 'es2020', lib, types: [] };
  writeFiles(app, {
    'tsconfig.json': { compilerOptions: { ...compilerOptions, strict: true, skipDefaultLibCheck: true }, files },
  });
  const compiler =
    version === 'current' ? [root, 'node_modules/typescript'] : [app, `node_modules/typescript-${version}`];
  return (await tryRun(app, process.execPath, [join(...compiler, 'bin/tsc'), '--noEmit', '--pretty', 'false'])).output;
}

test.for([
  ['4.5', 'node'],
  ['4.9', 'node16'],
  ['5.0', 'bundler'],
  ['5.3', 'node'],
  ['5.6', 'node16'],
  ['5.7', 'node'],
  ['5.7', 'node16'],
  ['current', 'nodenext'],
])('TypeScript %s, with moduleResolution %s', async ([version, resolution]) => {
  const bothKindsOfModule = resolution === 'node16' || resolution === 'nodenext' ? ['required.cts', 'mixed.mts'] : [];
  expect(await findErrors(version, resolution, ['types.ts', ...bothKindsOfModule])).toBe('');
});

test('TypeScript 4.4 refuses bitECS too', async () => {
  expect(await findErrors('4.4', 'node', ['stock.ts'])).toMatch(/^node_modules\/bitecs\/.*error TS/);
});
