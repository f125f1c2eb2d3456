// findGarbage outside Vitest: plain Node, loaders and bundlers with source maps, Jest, and coverage.
import { join } from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createFolder, linkPackages, removeFolder, root, run, writeFiles } from '../package/workspace.js';
import { expectHabits, GAME_SOURCE } from './fixtures/expected.js';

const PRINT = `findGarbage(frame, { calls: 300, warmUpMs: 400 }).then((report) => console.log(JSON.stringify(report)));`;
const MAIN = `import { findGarbage } from './testing.cjs';\nimport { frame } from './game.js';\n${PRINT}`;

let folder: string;
beforeAll(() => {
  // The space is escaped in an address, and must not be in a report.
  folder = join(createFolder(), 'my game');
  writeFiles(folder, { 'package.json': {}, 'game.ts': GAME_SOURCE, 'main.ts': MAIN });
  linkPackages(folder, ['esbuild']);
  const entryPoints = [join(root, 'src/testing/index.ts')];
  buildSync({ entryPoints, bundle: true, platform: 'node', outfile: join(folder, 'testing.cjs') });
});
afterAll(() => removeFolder(join(folder, '..')));

const report = async (...args: string[]) => JSON.parse(await run(folder, process.execPath, args));

test('plain JavaScript', async () => {
  const { code } = transformSync(GAME_SOURCE, { loader: 'ts' });
  writeFiles(folder, { 'plain.mjs': `${code}\nimport { findGarbage } from './testing.cjs';\n${PRINT}` });
  const line = code.split('\n').findIndex((text) => text.includes('function dropSpark')) + 1;
  expect((await report('plain.mjs')).sites).toContainEqual(
    expect.objectContaining({ name: 'dropSpark', file: join(folder, 'plain.mjs'), line }),
  );
});

test('a loader that puts each module on one line with an inline map, as tsx does', async () => {
  writeFiles(folder, {
    'loader.cjs': `require.extensions['.ts'] = (module, file) => {
        const options = { loader: 'ts', format: 'cjs', sourcemap: 'inline', sourcefile: file, minifyWhitespace: true, keepNames: true };
        module._compile(require('esbuild').transformSync(require('fs').readFileSync(file, 'utf8'), options).code, file);
      };
      const { findGarbage } = require('./testing.cjs');
      const { frame } = require('./game.ts');
      ${PRINT}`,
  });
  expectHabits(await report('loader.cjs'), join(folder, 'game.ts'));
});

test('a minified bundle with a map beside it, which holds the tool too', async () => {
  const options = { bundle: true, minify: true, sourcemap: true, platform: 'node' } as const;
  buildSync({ entryPoints: [join(folder, 'main.ts')], outfile: join(folder, 'out/main.cjs'), ...options });
  expectHabits(await report('out/main.cjs'), join(folder, 'game.ts'));
});

test.each(['modern', 'legacy'])('Jest, with its %s fake timers', async (kind) => {
  const { code } = transformSync(GAME_SOURCE, {
    loader: 'ts',
    format: 'cjs',
    sourcemap: 'inline',
    sourcefile: 'game.ts',
  });
  writeFiles(folder, {
    'compiled.js': code,
    'jest.test.js': `const { findGarbage } = require('./testing.cjs');
      const { frame } = require('./compiled.js');
      test('finds', async () => {
        jest.useFakeTimers({ legacyFakeTimers: ${kind === 'legacy'} });
        require('fs').writeFileSync('found.json', JSON.stringify(await findGarbage(frame, { calls: 300, warmUpMs: 400 })));
      }, 100_000);`,
  });
  await run(folder, process.execPath, [join(root, 'node_modules/jest/bin/jest.js'), '--cacheDirectory=cache']);
  expectHabits(await report('-p', `fs.readFileSync('found.json', 'utf8')`), join(folder, 'game.ts'));
});

test('under coverage it says so, and leaves the counts alone', async () => {
  writeFiles(folder, {
    'cover.cjs': `globalThis.session = new (require('inspector').Session)();
      session.connect();
      session.post('Profiler.enable');
      session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
      require('./covered.cjs');`,
    'covered.cjs': `function before() {}
      for (let call = 0; call < 3; call++) before();
      function step() { globalThis.kept = {}; }
      require('./testing.cjs').findGarbage(step, { warmUpMs: 0 }).then(({ notes, sites }) => {
        session.post('Profiler.takePreciseCoverage', (error, { result }) => {
          const { functions } = result.find(({ url }) => url.endsWith('covered.cjs'));
          console.log(JSON.stringify({ notes, sites, before: functions.find((f) => f.functionName === 'before') }));
        });
      });`,
  });
  const { notes, sites, before } = await report('cover.cjs');
  expect(notes).toContainEqual(expect.stringContaining('Coverage is being collected'));
  expect(before).toMatchObject({ ranges: [{ count: 3 }] });
  expect(sites[0].name).toBe('step');
});
