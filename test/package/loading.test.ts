// The packed package in each tool chain that takes bitECS.
import { join } from 'node:path';
import { build as esbuild } from 'esbuild';
import { build as viteBuild } from 'vite';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import webpack, { type Configuration } from 'webpack';
import { createApp, versionOf } from './app.js';
import { OUTCOME } from './fixtures/game.cjs';
import { createFolder, removeFolder, root, run, writeFiles } from './workspace.js';

const SPECIFIERS = { core: 'stillheap', ecs: 'stillheap/bitecs', stock: 'bitecs' };
const ENTRY_POINTS = ['stillheap', 'stillheap/bitecs', 'stillheap/overlay', 'stillheap/testing'];

const imports = Object.entries(SPECIFIERS).map(([name, specifier]) => `import * as ${name} from '${specifier}';`);
const requires = Object.entries(SPECIFIERS).map(([name, specifier]) => `const ${name} = require('${specifier}');`);
const print = (expression: string) => `console.log(JSON.stringify(${expression}));`;

const PROGRAMS = {
  'required.cjs': `${requires.join('\n')}\nexports.modules = { core, ecs, stock };`,
  'requiring.cjs': `${requires.join('\n')}\n${print(`require('./game.cjs').play(core, ecs, stock)`)}`,
  'importing.js': `${imports.join('\n')}\nimport { play } from './game.cjs';\n${print('play(core, ecs, stock)')}`,
  // Each call comes from the other kind of module than the one before it, starting with either. So may the prefab.
  'mixing.js': `import { modules } from './required.cjs';
    ${imports.join('\n')}
    import { play } from './game.cjs';
    const alternate = (pair, turn) => new Proxy({}, { get: (_, name) => pair[turn++ % 2][name] });
    const outcomes = [0, 1, 2, 3].map((turn) => {
      const maker = [ecs, modules.ecs][turn >> 1];
      const calls = alternate([ecs, modules.ecs], turn);
      const mixed = new Proxy({}, { get: (_, name) => (name === 'Prefab' ? maker : calls)[name] });
      return play(alternate([core, modules.core], turn), mixed, maker);
    });
    const apart = Object.keys(core).filter((name) => core[name] !== modules.core[name]);
    ${print('{ outcomes, apart, ownPrefabs: [ecs.Prefab === stock.Prefab, modules.ecs.Prefab === modules.stock.Prefab] }')}`,
};
const MIXED_OUTCOME = { outcomes: Array(4).fill(OUTCOME), apart: [], ownPrefabs: [true, true] };
const CASES = [
  ['requiring.cjs', OUTCOME],
  ['importing.js', OUTCOME],
  ['mixing.js', MIXED_OUTCOME],
] as const;

let app: string;
beforeAll(async () => {
  app = createFolder();
  await createApp(app, inject('tarball'), ['bitecs', 'pixi.js', `jest-environment-jsdom@${versionOf('jest')}`]);
  writeFiles(app, PROGRAMS);
});
afterAll(() => removeFolder(app));

const node = async (...args: string[]) => JSON.parse(await run(app, process.execPath, args));

describe('Node', () => {
  test.for(CASES)('runs %s', async ([program, outcome]) => {
    expect(await node(program)).toEqual(outcome);
  });

  // Pixi's own CommonJS needs a require that loads ES modules, so the CommonJS copy is asked for by its path.
  test.each(['stillheap/pixi', './node_modules/stillheap/pixi'])(
    '%s uses the Pixi that require gives',
    async (entry) => {
      writeFiles(app, {
        'sprites.cjs': `globalThis.navigator ??= { userAgent: '' };
        const { SpriteLayer } = require('${entry}');
        const { Container, Texture } = require('pixi.js');
        const layer = new SpriteLayer({ capacity: 1, columns: { x: [0], y: [0] }, textures: [Texture.EMPTY] });
        ${print('layer.container instanceof Container')}`,
      });
      expect(await node('sprites.cjs')).toBe(true);
    },
  );

  describe.each([
    { require: 'loads ES modules', flags: [] },
    { require: 'does not', flags: ['--no-experimental-require-module'] },
  ])('where require $require', ({ flags }) => {
    test('the game runs', async () => {
      expect(await node(...flags, 'requiring.cjs')).toEqual(OUTCOME);
    });

    test('each entry point has the same exports for require as for import', async () => {
      writeFiles(app, {
        'exports.cjs': `const names = (module) => Object.keys(module).filter((name) => name !== '__esModule').sort();
          const both = async (entry) => [names(require(entry)), names(await import(entry))];
          (async () => {
            const lists = [];
            for (const entry of ${JSON.stringify(ENTRY_POINTS)}) lists.push(await both(entry));
            ${print('lists')}
          })();`,
      });
      const lists = await node(...flags, 'exports.cjs');
      expect(lists).toHaveLength(ENTRY_POINTS.length);
      for (const [required, imported] of lists) {
        expect(imported).not.toEqual([]);
        expect(required).toEqual(imported);
      }
    });

    test('a frame makes no garbage', async () => {
      writeFiles(app, {
        'frame.cjs': `${requires.join('\n')}
          const { measureGarbage } = require('stillheap/testing');
          const world = ecs.createWorld();
          const memory = ecs.createMemory(world, { entities: 100 });
          const Trail = memory.component('Trail', { x: core.f32, xs: core.smallVector(core.f32, 2) });
          const terms = [Trail];
          function frame() {
            ecs.addEntity(world, Trail);
            const found = ecs.query(world, terms);
            for (let i = 0; i < found.length; i++) {
              Trail.xs.push(found[i], (Trail.x[found[i]] += 2.5));
              if (Trail.x[found[i]] > 20) ecs.removeEntity(world, found[i]);
            }
            memory.endFrame();
          }
          (async () => {
            const bytes = await measureGarbage(frame, { warmUpMs: 30_000 });
            const control = await measureGarbage(() => Array.from({ length: 100 }), { warmUpMs: 0 });
            ${print('{ bytes, control }')}
          })();`,
      });
      const { bytes, control } = await node(...flags, 'frame.cjs');
      expect(bytes).toBe(0);
      expect(control).toBeGreaterThan(100);
    });
  });
});

test.for(['node', 'jsdom'])('Jest with no configuration, in its %s environment', async (environment) => {
  writeFiles(app, {
    [`${environment}/package.json`]: {},
    [`${environment}/game.test.js`]: `/** @jest-environment ${environment} */
      ${requires.join('\n')}
      const { OUTCOME, play } = require('../game.cjs');
      test('game', () => expect(play(core, ecs, stock)).toEqual(OUTCOME));
      test('meter', async () => {
        const { measureGarbage } = require('stillheap/testing');
        expect(await measureGarbage(() => Array.from({ length: 100 }), { warmUpMs: 0 })).toBeGreaterThan(100);
        await expect(measureGarbage(7)).rejects.toBeInstanceOf(core.UsageError);
      }, 60_000);
      test('sites', async () => {
        const kept = [];
        const wasteful = () => (kept[0] = new Array(100).fill(0));
        const { sites } = await require('stillheap/testing').findGarbage(wasteful, { warmUpMs: 0 });
        expect(sites[0]).toMatchObject({ name: 'wasteful', file: expect.stringContaining('game.test.js') });
      }, 60_000);
      test('overlay', () => expect(require('stillheap/overlay').mountOverlay).toBeInstanceOf(Function));`,
  });
  const jest = [join(root, 'node_modules/jest/bin/jest.js'), `--cacheDirectory=${join(app, 'cache')}`];
  expect(await run(join(app, environment), process.execPath, jest)).toMatch(/Tests: +4 passed, 4 total/);
});

function withWebpack(entry: string, filename: string, more: Configuration = {}) {
  const config = { mode: 'production', context: app, entry, output: { path: app, filename } } as const;
  return new Promise<void>((done, fail) => {
    webpack({ ...config, optimization: { minimize: false }, performance: false, ...more }, (error, stats) => {
      if (error || stats?.hasErrors() || stats?.hasWarnings()) fail(error ?? new Error(stats?.toString()));
      else done();
    });
  });
}

const WITHOUT_EXPORTS = { module: { rules: [{ resolve: { exportsFields: [], fullySpecified: false } }] } };

const BUNDLERS: Record<string, (entry: string, file: string) => Promise<unknown>> = {
  esbuild: (entry, file) => esbuild({ entryPoints: [entry], bundle: true, outfile: join(app, file) }),
  webpack: withWebpack,
  'webpack, not reading `exports`': (entry, file) => withWebpack(entry, file, WITHOUT_EXPORTS),
  Vite: (input, entryFileNames) =>
    viteBuild({
      configFile: false,
      root: app,
      logLevel: 'error',
      build: {
        outDir: '.',
        rolldownOptions: { input, output: { entryFileNames, format: 'iife' } },
        emptyOutDir: false,
      },
    }),
};

describe.each(Object.keys(BUNDLERS))('%s', (bundler) => {
  test.for(CASES)('bundles %s', async ([program, outcome], { task }) => {
    const file = `bundle${task.id}.cjs`;
    await BUNDLERS[bundler](join(app, program), file);
    expect(await node(file)).toEqual(outcome);
  });
});

test('a require that does not read `exports` finds CommonJS', async () => {
  // Given a path, Node goes by `main` alone, as Jest did before version 28.
  const paths = Object.values(SPECIFIERS).map((specifier) => `require('./node_modules/${specifier}')`);
  writeFiles(app, { 'by-main.cjs': print(`require('./game.cjs').play(${paths.join()})`) });
  expect(await node('--no-experimental-require-module', 'by-main.cjs')).toEqual(OUTCOME);
});
