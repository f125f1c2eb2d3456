import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createFolder, removeFolder, root, tryRun, writeFiles } from '../package/workspace.js';

const CORE = ['heap', 'allocators', 'containers', 'handles', 'stores', 'profiler'];
const LAYERS = [...CORE, 'bitecs', 'pixi', 'overlay', 'testing'];
const OWNERS = { bitecs: 'bitecs', 'pixi.js': 'pixi', 'node:fs': 'testing' };

// A file for every import that a layer could make: of another layer, of a package, or of the entry point.
const cases = LAYERS.flatMap((layer, rank) =>
  [
    ...LAYERS.map((other, otherRank) => ({ specifier: `../${other}/index.js`, allowed: otherRank <= rank })),
    ...Object.entries(OWNERS).map(([specifier, owner]) => ({ specifier, allowed: owner === layer })),
    { specifier: 'stillheap', allowed: false },
    { specifier: '../index.js', allowed: false },
  ]
    .filter(({ specifier }) => specifier !== `../${layer}/index.js`)
    .map((each) => ({ ...each, file: `src/${layer}/imports${each.specifier.replace(/\W+/g, '-')}.ts` })),
);

let folder: string;
beforeAll(() => {
  folder = createFolder();
});
afterAll(() => removeFolder(folder));

test('every folder of src/ is a layer', () => {
  const folders = readdirSync(join(root, 'src'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map(({ name }) => name).sort()).toEqual(LAYERS.toSorted());
});

test('the linter refuses exactly the imports that go against the layers', async () => {
  const demo = { file: 'demo/main.ts', specifier: '../src/heap/heap.js', allowed: false };
  const all = [...cases, demo];
  writeFiles(folder, {
    '.oxlintrc.json': readFileSync(join(root, '.oxlintrc.json'), 'utf8'),
    ...Object.fromEntries(all.map(({ file, specifier }) => [file, `import { a } from '${specifier}';\na();\n`])),
  });
  const oxlint = join(root, 'node_modules/oxlint/bin/oxlint');
  const { ok, output } = await tryRun(folder, process.execPath, [oxlint, '--format', 'json']);
  const refused = JSON.parse(output)
    .diagnostics.filter(({ code }) => code.includes('no-restricted-imports'))
    .map(({ filename }) => filename);

  expect(ok).toBe(false);
  expect(new Set(refused)).toEqual(new Set(all.filter(({ allowed }) => !allowed).map(({ file }) => file)));
});
