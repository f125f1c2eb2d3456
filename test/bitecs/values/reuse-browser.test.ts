import { join } from 'node:path';
import { createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { sourceAliases } from '../../../vite.config.js';
import { findBlocks, readPage } from '../../docs/markdown.js';
import { createFolder, removeFolder, root, writeFiles } from '../../package/workspace.js';
import { noBrowser } from '../../support/browser.js';
import { visit } from '../../support/visit.js';

test.skipIf(noBrowser)(
  "under Vite's dev server, the manual's three modules keep their world through edits",
  async () => {
    const folder = createFolder();
    onTestFinished(() => removeFolder(folder));
    const modules = findBlocks(readPage('docs/hot-reload.md')).map(({ code }) => [
      /^\/\/ (\S+\.js)/.exec(code)![1],
      code,
    ]);
    const files = Object.fromEntries(modules);
    writeFiles(folder, {
      ...files,
      'index.html': '<!doctype html><body><script type="module" src="./main.js"></script>',
    });
    const server = await createServer({
      configFile: false,
      root: folder,
      cacheDir: join(folder, 'cache'),
      logLevel: 'error',
      resolve: { alias: sourceAliases },
      optimizeDeps: { noDiscovery: true },
      server: { host: '127.0.0.1', port: 0, fs: { allow: [folder, root] } },
    });
    const { page, errors } = await visit(await server.listen());
    const read = async () => JSON.parse((await page.textContent('body')) || '{}').Position ?? {};
    const poll = <Value>(pick: (position) => Value) => expect.poll(async () => pick(await read()), { timeout: 30_000 });
    const edit = (file: string, from: string, to: string) => {
      expect(files[file]).toContain(from);
      writeFiles(folder, { [file]: (files[file] = files[file].replace(from, to)) });
    };
    await poll(({ x }) => x).toBeGreaterThan(0);

    // From here on x stands still, so it keeps its value only if the world does.
    edit('main.js', 'Position.x[eid] += 0.5', 'Position.y[eid] = 1');
    await poll(({ y }) => y).toBe(1);
    const { x } = await read();
    edit(
      'components.js',
      'export const Position',
      "export const Tag = memory.component('Tag', {});\nexport const Position",
    );
    edit('main.js', 'Position.y[eid] = 1', 'Position.y[eid] = 2');
    await poll(({ y }) => y).toBe(2);
    edit('components.js', 'y: f32', 'y: f32, z: f32');
    await poll((position) => position).toEqual({ x, y: 2, z: 0 });

    const stores = await page.evaluate(`import('/world.js').then(({ memory }) => memory.report().stores)`);
    expect(stores).toMatchObject([
      { name: 'Tag', used: 0 },
      { name: 'Position', used: 1 },
    ]);
    expect([x > 0, errors]).toEqual([true, []]);
  },
);
