// The tools that the packed package brings, in a project that has installed nothing for them but Vite.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { noBrowser } from '../support/browser.js';
import { createApp, serve } from './app.js';
import { createFolder, removeFolder, root, run, tryRun, tsc, writeFiles } from './workspace.js';

let app: string;
beforeAll(async () => {
  app = createFolder();
  await createApp(app, inject('tarball'), ['bitecs', 'vite', '@types/node']);
  writeFiles(app, {
    'vite.config.ts': `import { defineConfig } from 'vite';
      import stillheap from 'stillheap/vite';
      export default defineConfig({ plugins: [stillheap()], build: { ssr: 'main.js' } });
      // @ts-expect-error -- the options are typed
      export const misspelt = () => stillheap({ rewriet: true });`,
    'main.js': `import * as ecs from 'bitecs';
      import { addEntity, createWorld, query } from 'bitecs';
      const [world, Enemy] = [createWorld(), {}];
      addEntity(world, Enemy);
      for (const eid of query(world, [Enemy])) console.log(eid, typeof ecs.createMemory);`,
  });
});
afterAll(() => removeFolder(app));

describe('stillheap/vite', () => {
  test('leads a game to stillheap and rewrites it, without magic-string installed', async () => {
    expect(existsSync(join(app, 'node_modules/magic-string'))).toBe(false);
    await run(app, 'npm', ['exec', '--', 'vite', 'build']);
    expect(await run(app, process.execPath, ['dist/main.js'])).toBe('1 function\n');
    expect(readFileSync(join(app, 'dist/main.js'), 'utf8')).not.toContain('query(world, [Enemy])');
  });

  test('has its types', async () => {
    const options = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node'];
    expect((await tsc(app, ...options, 'vite.config.ts')).output).toBe('');
  });

  test.each(['magic-string', '@jridgewell/sourcemap-codec'])('carries the licence of %s', (name) => {
    const bundle = readFileSync(join(app, 'node_modules/stillheap/dist/vite/magic-string.bundled.js'), 'utf8');
    expect(bundle).toContain(readFileSync(join(root, 'node_modules', name, 'LICENSE'), 'utf8').trim());
  });
});

describe('the command stillheap', () => {
  const stillheap = (...args: string[]) => tryRun(app, 'npm', ['exec', '--no', '--', 'stillheap', ...args]);

  test('is installed', async () => {
    expect(await stillheap('--help')).toEqual({ ok: true, output: expect.stringContaining('stillheap garbage') });
  });

  test.skipIf(noBrowser)('names the function that makes the garbage of a page', async () => {
    writeFiles(app, {
      'index.html': '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/page.js"></script>',
      'page.js': `function wasteful() {
          globalThis.kept = new Array(1000).fill(0);
          requestAnimationFrame(wasteful);
        }
        wasteful();`,
    });
    const url = await serve(app, ['exec', '--', 'vite']);
    const outcome = await stillheap('garbage', url, '--max-bytes', '100', '--warm-up', '1', '--seconds', '1');
    expect(outcome).toEqual({ ok: false, output: expect.stringMatching(/wasteful.*page\.js:\d/) });
  });
});
