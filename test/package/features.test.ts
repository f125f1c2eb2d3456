import * as stock from 'bitecs';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Rolldown } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findBlocks, readPage } from '../docs/markdown.js';
import { buildInto, createFolder, linkPackages, removeFolder } from './workspace.js';

/** The exports that are optional, and the starts of the paths of the modules that only they may bring. */
const FEATURES: [names: string[], modules: string[]][] = [
  [['SpatialGrid'], ['containers/spatial/']],
  [['SmallString', 'smallString'], ['containers/text/small-string']],
  [['bool'], ['stores/fields/bool.']],
  [['fixedArray'], ['stores/fields/fixed-array.']],
  // A worker learns only when it runs which fields it is given.
  [['fixedArray', 'runWorker'], ['stores/fields/fixed-array-access.']],
  [['objectRef'], ['stores/fields/references/object-ref.']],
  [['serialize', 'serializeInto'], ['saves/write/']],
  [['deserialize'], ['saves/load/', 'saves/migration.']],
  [['compareSaves'], ['saves/compare.']],
  [
    ['serialize', 'serializeInto', 'deserialize', 'compareSaves'],
    ['saves/', 'bitecs/saving/'],
  ],
  [['carryValues'], ['bitecs/values/carry.']],
  [['cloneEntity'], ['bitecs/values/clone.']],
  [['declareEvent'], ['bitecs/values/events.']],
  [['inspect'], ['bitecs/values/inspect.']],
  [['reuseComponents'], ['bitecs/values/reuse.']],
  [['removeEntities'], ['bitecs/calls/remove-entities.', 'world/changes/removing-many.']],
  [['byId'], ['memory/query-order.', 'world/queries/id-order.']],
];
const OPTIONAL_MODULES = FEATURES.flatMap(([, modules]) => modules);

let app: string;
/** The entry point of each export. */
const entries = new Map<string, string>();

beforeAll(async () => {
  app = createFolder();
  const installed = await buildInto(app);
  linkPackages(app, ['bitecs']);
  for (const folder of ['', '/bitecs']) {
    const exported = await import(pathToFileURL(join(installed, `dist${folder}/index.js`)).href);
    for (const name of Object.keys(exported)) entries.set(name, `stillheap${folder}`);
  }
});
afterAll(() => removeFolder(app));

/** The paths, below `dist/`, of the modules that leave code in the bundle. */
async function bundle(code: string) {
  const input = join(app, 'entry.ts');
  writeFileSync(input, code);
  const { output } = (await build({
    configFile: false,
    root: app,
    logLevel: 'error',
    build: { write: false, minify: false, rolldownOptions: { input, external: ['bitecs'] } },
  })) as Rolldown.RolldownOutput;
  return Object.entries(output[0].modules).flatMap(([id, { renderedLength }]) =>
    renderedLength > 0 ? id.split('/stillheap/dist/').slice(1) : [],
  );
}

const using = (names: string[]) =>
  names.map((name) => `import { ${name} } from '${entries.get(name)}'; console.log(${name});`).join('\n');
const under = (starts: string[], paths: string[]) =>
  paths.filter((path) => starts.some((start) => path.startsWith(start)));
const exampleOf = (page: string) => findBlocks(readPage(page)).filter(({ info }) => info.startsWith('ts'))[0].code;

test.each(FEATURES)(
  'the code of %j is in a bundle that uses it, and not in one that uses all else',
  async (names, own) => {
    const used = await bundle(using(names));
    expect(own.filter((start) => under([start], used).length === 0)).toEqual([]);
    expect(under(own, await bundle(using([...entries.keys()].filter((name) => !names.includes(name)))))).toEqual([]);
  },
);

test("the README's example has no optional module, and no kind of field that it does not name", async () => {
  const paths = await bundle(exampleOf('README.md'));
  expect(paths).toContain('stores/fields/vector.js');
  const unused = ['containers/text/', 'stores/fields/text', 'stores/fields/references/', 'handles/', 'bitecs/values/'];
  expect(under([...OPTIONAL_MODULES, ...unused], paths)).toEqual([]);
});

test('the drop-in calls, with relations, bring nothing of a memory', async () => {
  const paths = await bundle(using(Object.keys(stock)));
  expect(paths).toContain('world/relations/edge-table.js');
  const ofMemory = [
    'allocators/',
    'containers/',
    'snapshots/',
    'workers/',
    'profiler/',
    'stores/store.',
    'stores/needs.',
  ];
  expect(under([...OPTIONAL_MODULES, ...ofMemory, 'heap/heap.', 'memory/spawn'], paths)).toEqual([]);
});
