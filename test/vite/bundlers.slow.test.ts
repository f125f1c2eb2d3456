// The built plugin and the manual's recipes, in a game outside the checkout, under Node.
import { readFileSync, renameSync, symlinkSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { findBlocks, readPage } from '../docs/markdown.js';
import { removeFolder, run, tryRun, writeFiles } from '../package/workspace.js';
import { configWith, createProject, expectedReport } from './project.js';

let folder: string;
beforeAll(async () => {
  folder = await createProject();
});
afterAll(() => removeFolder(folder));

const node = (...args: string[]) => run(folder, process.execPath, args);
const VITE = 'node_modules/vite/bin/vite.js';

/** Builds `input` as a page's script would be built, and gives what Vite printed. */
function build(input: string, settings = '', options = '') {
  const output = `rolldownOptions: { input: '${input}', output: { entryFileNames: 'built.js' } }`;
  writeFiles(folder, { 'build.config.js': configWith(`build: { sourcemap: true, ${output} }, ${settings}`, options) });
  return node(VITE, 'build', '--config', 'build.config.js');
}

const reportOf = async (file: string) => JSON.parse(await node(file));

describe('vite build', () => {
  test.each(['false', `(file) => file.endsWith('nothing.js')`])('with rewrite: %s, only redirects', async (choice) => {
    await build('print.js', '', `{ rewrite: ${choice} }`);
    expect(await reportOf('dist/built.js')).toEqual(expectedReport(false));
  });

  test.each([`{ bitecs: 'stillheap/bitecs' }`, `[{ find: /^bitecs$/, replacement: 'stillheap/bitecs' }]`])(
    'is not broken by the alias %s',
    async (alias) => {
      await build('print.js', `resolve: { alias: ${alias} }`);
      expect(await reportOf('dist/built.js')).toEqual(expectedReport(true));
    },
  );

  test('leaves a dependency on its own bitECS 0.3, and says so', async () => {
    writeFiles(folder, { 'old.js': `import { edition } from 'old-library'; console.log(edition);` });
    expect(await build('old.js')).toMatch(/old-library uses bitECS 0\.3\.40/);
    expect(await node('dist/built.js')).toBe('old\n');
  });

  test('keeps the place of an error in a term and in a loop', async () => {
    writeFiles(folder, {
      'throws.ts': `import { addEntity, createWorld, Not, query } from 'bitecs';
        interface Unused {}
        const world = createWorld(), where = () => (console.log(new Error().stack!.split('\\n')[2]), {});
        addEntity(world);
        for (const eid of query(world, [
          Not(where()),
        ])) where(eid);`,
    });
    await build('throws.ts');
    expect((await node('--enable-source-maps', 'dist/built.js')).match(/throws\.ts:[\d:]+/g)).toEqual([
      'throws.ts:6:15',
      'throws.ts:7:13',
    ]);
  });

  test('for a server, bundles the dependencies that declare bitECS', async () => {
    await node(VITE, 'build', '--ssr', 'print.js');
    expect(await reportOf('dist/print.js')).toEqual({ ...expectedReport(true), onStock: ['undeclared'] });
  });

  test('loads from a configuration in CommonJS', async () => {
    writeFiles(folder, {
      'server/package.json': {},
      'server/vite.config.ts': configWith(
        `build: { rolldownOptions: { input: 'print.js', output: { entryFileNames: 'a.js' } } }`,
      ),
    });
    await node(VITE, 'build', '--config', 'server/vite.config.ts');
    expect(await reportOf('dist/a.js')).toEqual(expectedReport(true));
  });

  test.each([
    ['{ rewite: false }', 'has no option rewite'],
    [`{ rewrite: 'no' }`, 'rewrite must be true, false or a function, not "no"'],
  ])('refuses the options %s', async (options, message) => {
    await expect(build('print.js', '', options)).rejects.toThrow(message);
  });
});

describe('Vitest', () => {
  const vitest = (pool: string, onStock: string[] = []) => {
    writeFiles(folder, {
      'report.test.js': `import { expect, test } from 'vitest'; import { edition } from 'old-library'; import { report } from './report.js';
        test('report', () => expect([edition, report]).toEqual(['old', ${JSON.stringify({ ...expectedReport(true), onStock })}]));`,
    });
    return tryRun(folder, process.execPath, ['node_modules/vitest/vitest.mjs', 'run', '--no-cache', '--pool', pool]);
  };
  const PASSED = { ok: true, output: expect.stringContaining('1 passed') };

  test.each(['forks', 'threads'])('redirects every import, in %s', async (pool) => {
    expect(await vitest(pool)).toEqual(PASSED);
  });

  test('in a vm pool, redirects all that passes through Vite', async () => {
    expect(await vitest('vmThreads', ['undeclared', 'commonJs'])).toEqual(PASSED);
  });

  test('redirects every import when stillheap is a link to a clone', async () => {
    const installed = join(folder, 'node_modules/stillheap');
    const clone = join(folder, 'a-clone');
    renameSync(installed, clone);
    symlinkSync(clone, installed, 'junction');
    onTestFinished(() => {
      unlinkSync(installed);
      renameSync(clone, installed);
    });
    expect(await vitest('forks')).toEqual(PASSED);
  });
});

test('the dev server rewrites a module again when one that it imports changes', async () => {
  const server = await createServer({
    root: folder,
    logLevel: 'error',
    server: { middlewareMode: true, ws: false, watch: null },
    optimizeDeps: { noDiscovery: true },
  });
  onTestFinished(() => server.close());
  const barrel = join(folder, 'ecs.ts');
  const original = readFileSync(barrel, 'utf8');
  onTestFinished(() => writeFiles(folder, { 'ecs.ts': original }));
  const isRewritten = async () => {
    await server.transformRequest('/ecs.ts');
    return (await server.transformRequest('/system.ts'))!.code.includes('_entities');
  };
  expect(await isRewritten()).toBe(true);
  writeFiles(folder, { 'ecs.ts': 'export const query = () => new Set();' });
  server.watcher.emit('change', barrel);
  await expect.poll(isRewritten, { timeout: 20_000 }).toBe(false);
});

describe(`the manual's recipe for`, () => {
  const BUILDS = {
    esbuild: `await bundler.build({ ...recipe, entryPoints: ['print.js'], outfile: 'dist/recipe.cjs', minify: true });`,
    webpack: `bundler({ ...recipe, mode: 'production', entry: './print.js', output: { filename: 'recipe.cjs' },
      optimization: { minimize: false }, target: 'node' }, (error, stats) => { if (error || stats.hasErrors()) throw error ?? stats.toString(); });`,
  };

  test.each(Object.entries(BUILDS))('%s redirects every import', async (bundler, code) => {
    const recipe = findBlocks(readPage('docs/bundlers.md')).find((block) => block.code.includes(`from '${bundler}'`))!;
    writeFiles(folder, {
      'recipe.js': transformSync(recipe.code, { loader: 'ts' }).code,
      'bundle.js': `import bundler from '${bundler}'; import recipe from './recipe.js'; ${code}`,
    });
    await node('bundle.js');
    expect(await reportOf('dist/recipe.cjs')).toEqual(expectedReport(false));
  });
});
