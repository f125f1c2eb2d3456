import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { build, type Rolldown } from 'vite';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { findBlocks, readPage } from '../docs/markdown.js';
import { createApp } from './app.js';
import { createFolder, removeFolder, root, tsc, writeFiles } from './workspace.js';

let app: string;
beforeAll(async () => {
  app = createFolder();
  await createApp(app, inject('tarball'), ['bitecs', 'pixi.js']);
});
afterAll(() => removeFolder(app));

test('the tarball holds the build, the licence and the README, and depends on nothing', () => {
  const installed = join(app, 'node_modules/stillheap');
  expect(readdirSync(installed).sort()).toEqual([
    'LICENSE',
    'README.md',
    'bitecs',
    'dist',
    'overlay',
    'package.json',
    'pixi',
    'testing',
  ]);
  expect(JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8')).dependencies).toBeUndefined();
});

test('publint has nothing to say', async () => {
  const tarball = new Uint8Array(readFileSync(inject('tarball'))).buffer;
  const { messages, pkg } = await publint({ pack: { tarball }, strict: true });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
});

test('the lock file names no registry', () => {
  expect(readFileSync(join(root, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});

describe.each([
  { module: 'nodenext', moduleResolution: 'nodenext' },
  { module: 'esnext', moduleResolution: 'bundler' },
])('types under $moduleResolution, with libraries checked', (resolution) => {
  async function findErrors(files: string[], lib: string[]) {
    const compilerOptions = { ...resolution, lib, target: 'es2022', types: [], strict: true, skipLibCheck: false };
    writeFiles(app, { 'tsconfig.json': { compilerOptions, files } });
    const { output } = await tsc(app, '--noEmit');
    return output.split(/\n(?=\S)/).filter((error) => error.trim() !== '');
  }

  test.each(['core.ts', 'ecs.ts', 'garbage.ts'])('%s needs neither the DOM nor Node', async (file) => {
    expect(await findErrors([file], ['es2022'])).toEqual([]);
  });

  test('the overlay needs the DOM, and no more', async () => {
    expect(await findErrors(['overlay.ts'], ['es2022', 'dom'])).toEqual([]);
    expect(await findErrors(['overlay.ts'], ['es2022'])).not.toEqual([]);
  });

  test('the sprites add no error to those that Pixi has by itself', async () => {
    writeFiles(app, { 'pixi-alone.ts': `import 'pixi.js/unsafe-eval';\nexport { Application } from 'pixi.js';` });
    expect(await findErrors(['sprites.ts'], ['es2022', 'dom'])).toEqual(
      (await findErrors(['pixi-alone.ts'], ['es2022', 'dom'])).filter((error) => error.startsWith('node_modules/')),
    );
  });
});

describe('bundled, minified and gzipped', () => {
  async function measure(code: string) {
    writeFiles(app, { 'entry.ts': code });
    const { output } = (await build({
      configFile: false,
      root: app,
      logLevel: 'error',
      build: { write: false, rolldownOptions: { input: join(app, 'entry.ts'), external: ['bitecs'] } },
    })) as Rolldown.RolldownOutput;
    expect(output).toHaveLength(1);
    return gzipSync(output[0].code).length;
  }

  test('ObjectPool alone is under 2 kB, where the whole core is not', async ({ annotate }) => {
    const bytes = await measure(`import { ObjectPool } from 'stillheap'; console.log(ObjectPool);`);
    await annotate(`${bytes} B`);
    expect(bytes).toBeLessThan(2000);
    expect(await measure(`import * as core from 'stillheap'; console.log(core);`)).toBeGreaterThan(2000);
  });

  // The README states both sizes. The aims are 13 kB and 37 kB, which they do not meet.
  test.for([
    ['docs/bitecs.md', 'addEntity', 25_000],
    ['README.md', 'createMemory', 67_500],
  ] as const)(
    'the first example of %s, with %s, is under %i B without bitECS',
    async ([page, call, limit], { annotate }) => {
      const [{ code }] = findBlocks(readPage(page)).filter(({ info }) => info.startsWith('ts'));
      expect(code).toContain(call);
      const bytes = await measure(code);
      await annotate(`${bytes} B`);
      expect(bytes).toBeLessThan(limit);
    },
  );
});
