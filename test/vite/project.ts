// A game outside the checkout that reaches bitECS by every road, and reports where each one led.
import { appendFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { buildInto, createFolder, linkPackages, root, writeFiles } from '../package/workspace.js';

const SYSTEM =
  'function system(world, A) { let sum = 0; for (const eid of query(world, [A])) sum += eid; return sum; }';
const ES_MODULE = `import { query } from 'bitecs'; export { query }; export ${SYSTEM}`;

const library = (name: string, manifest: object, code: string) => ({
  [`node_modules/${name}/package.json`]: {
    name: name.split('/').at(-1),
    version: '1.0.0',
    main: 'index.js',
    ...manifest,
  },
  [`node_modules/${name}/index.js`]: code,
});

const REPORT = `
import * as bitecs from 'bitecs';
import { query as legacyQuery, defineQuery } from 'bitecs/legacy';
import { query as serializationQuery, createSnapshotSerializer, createSnapshotDeserializer } from 'bitecs/serialization';
import { f32, UsageError } from 'stillheap';
import * as ours from 'stillheap/bitecs';
import * as outer from 'outer-library';
import * as undeclared from 'undeclared-library';
import commonJs from 'commonjs-library';
import { system } from './system.ts';

const world = bitecs.createWorld();
const memory = ours.createMemory(world, { entities: 10 });
const A = memory.component('A', { x: f32 });
for (let count = 0; count < 3; count++) bitecs.addComponent(world, bitecs.addEntity(world), A);
const loaded = bitecs.createWorld(), Plain = { x: new Float32Array(10) };
createSnapshotDeserializer(loaded, [Plain])(createSnapshotSerializer(world, [A])());
let error;
try { ours.createMemory(loaded, { entities: -1 }); } catch (caught) { error = caught; }

const queries = { game: bitecs.query, legacyQuery, serializationQuery, outer: outer.query, undeclared: undeclared.query, commonJs: commonJs.query };
export const report = {
  onStock: Object.keys(queries).filter((name) => queries[name] !== ours.query),
  isOneCopy: error instanceof UsageError,
  sums: [system(world, A), outer.system(world, A), commonJs.system(world, A), defineQuery([Plain])(loaded).length],
  areRewritten: [system, outer.system].map((each) => !/\\bof\\b/.test(String(each))),
};`;

export const expectedReport = (isRewritten: boolean) => ({
  onStock: [],
  isOneCopy: true,
  sums: [6, 6, 6, 3],
  areRewritten: [isRewritten, isRewritten],
});

export const configWith = (settings = '', options = '') =>
  `import stillheap from 'stillheap/vite'; export default { plugins: [stillheap(${options})], ${settings} };`;

export async function createProject() {
  const folder = createFolder();
  await buildInto(folder);
  linkPackages(folder, ['vite', 'vitest', 'esbuild', 'webpack']);
  const bitecs = join(folder, 'node_modules/bitecs');
  for (const part of ['package.json', 'dist']) {
    cpSync(join(root, 'node_modules/bitecs', part), join(bitecs, part), { recursive: true });
  }
  // In this copy, the two tell which `query` they were given.
  for (const part of ['legacy', 'serialization']) {
    appendFileSync(join(bitecs, `dist/${part}/index.min.mjs`), `\nexport { query } from "bitecs";\n`);
  }
  const peer = { peerDependencies: { bitecs: '*' } };
  const dependencies = { bitecs: '*', stillheap: '*', 'outer-library': '*', 'commonjs-library': '*' };
  writeFiles(folder, {
    'package.json': { name: 'game', type: 'module', dependencies },
    ...library('inner-library', { type: 'module', ...peer }, ES_MODULE),
    ...library(
      'outer-library',
      { type: 'module', dependencies: { 'inner-library': '*' } },
      `export * from 'inner-library';`,
    ),
    ...library('undeclared-library', { type: 'module' }, ES_MODULE),
    ...library(
      'commonjs-library',
      peer,
      `const { query } = require('bitecs'); module.exports = { query, system }; ${SYSTEM}`,
    ),
    ...library('old-library', { type: 'module', dependencies: { bitecs: '0.3' } }, `export { edition } from 'bitecs';`),
    ...library(
      'old-library/node_modules/bitecs',
      { type: 'module', version: '0.3.40' },
      `export const edition = 'old';`,
    ),
    'vite.config.js': configWith(),
    'ecs.ts': `export * from 'bitecs'; export type Id = number;`,
    'system.ts': `import { query } from './ecs.ts'; export ${SYSTEM.replace('A)', 'A: object)')}`,
    'report.js': REPORT,
    'print.js': `import { report } from './report.js'; console.log(JSON.stringify(report));`,
    'worker.js': `import { report } from './report.js'; postMessage(report);`,
    'main.js': `import { report } from './report.js';
      const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
      worker.onmessage = ({ data }) => (globalThis.reports = [report, data]);`,
    'index.html': '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
  });
  return folder;
}
