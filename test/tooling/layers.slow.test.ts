import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LAYERS } from '../../scripts/layers.js';
import { createFolder, removeFolder, root, tryRun, writeFiles } from '../package/workspace.js';

const names = Object.keys(LAYERS);
const entries = readdirSync(join(root, 'src'), { recursive: true, withFileTypes: true });

/** The lines that the check prints for a source folder with these files. */
async function check(files: Record<string, string>) {
  const folder = createFolder();
  onTestFinished(() => removeFolder(folder));
  writeFiles(folder, files);
  const { ok, output } = await tryRun(root, process.execPath, ['scripts/check-layers.js', folder]);
  const faults = output.split('\n').filter(Boolean);
  expect(ok).toBe(faults.length === 0);
  return faults;
}

test('the check refuses exactly the imports that go against the layers', async () => {
  const cases = names.flatMap((layer, rank) =>
    [
      ...names.map((other, otherRank) => ({ specifier: `../${other}/index.js`, allowed: otherRank <= rank })),
      { specifier: 'bitecs', allowed: layer === 'bitecs' },
      { specifier: 'pixi.js', allowed: layer === 'pixi' },
      { specifier: 'node:fs', allowed: LAYERS[layer].includes('node:*') },
      { specifier: 'stillheap', allowed: false },
      { specifier: '../index.js', allowed: false },
    ].map((each) => ({ ...each, file: `${layer}/imports${each.specifier.replace(/\W+/g, '-')}.ts` })),
  );
  const faults = await check(Object.fromEntries(cases.map(({ file, specifier }) => [file, `import '${specifier}';`])));
  expect(faults.map((fault) => fault.split(':')[0]).sort()).toEqual(
    cases.flatMap(({ file, allowed }) => (allowed ? [] : [file])).sort(),
  );
});

test.each([
  `import { a } from './a.js';`,
  `import type { A } from './a.js';`,
  `export type { A } from './a.js';`,
  `export * from './a.js';`,
  `type A = import('./a.js').A;`,
  `void import('./a.js');`,
])('it refuses a circle that is closed by %s', async (line) => {
  const files = { 'world/a.ts': `import './b.js';`, 'world/b.ts': `import './c.js';`, 'world/c.ts': line };
  expect(await check(files)).toEqual(['world/a.ts: a circle: world/a.ts > world/b.ts > world/c.ts > world/a.ts']);
});

test('it takes two ways to one file, and refuses a folder that is no layer', async () => {
  const files = { 'world/a.ts': `import './b.js'; import './c.js';`, 'world/b.ts': `import './c.js';` };
  expect(await check(files)).toEqual([]);
  expect(await check({ 'attic/a.ts': '' })).toEqual([expect.stringContaining('not in scripts/layers.js')]);
});

test('every file of the source opens with what it is for', () => {
  const files = entries.filter((entry) => entry.isFile() && entry.name !== 'index.ts');
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  expect(paths.filter((path) => !/^(#!.*\n)?\/(\/ |\*)/.test(readFileSync(path, 'utf8')))).toEqual([]);
});
