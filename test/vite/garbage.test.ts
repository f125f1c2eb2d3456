// The rewritten queries and loops allocate nothing, with no help from V8's optimiser.
import { join } from 'node:path';
import stillheap from 'stillheap/vite';
import { build, type InlineConfig } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { sourceAliases } from '../../vite.config.js';
import { createFolder, removeFolder, root, run } from '../package/workspace.js';
import { WARM_UP_MS } from '../support/garbage.js';

async function bytesPerFrame(plugins: InlineConfig['plugins'], warmUpMs: number, output = {}) {
  const outDir = createFolder();
  onTestFinished(() => removeFolder(outDir));
  const rolldownOptions = {
    input: join(root, 'test/vite/frame.fixture.ts'),
    external: /^node:/,
    output: { entryFileNames: 'frame.mjs', ...output },
  };
  const resolve = { alias: sourceAliases };
  await build({ configFile: false, logLevel: 'error', plugins, resolve, build: { outDir, rolldownOptions } });
  const printed = await run(outDir, process.execPath, ['--no-opt', '--no-maglev', 'frame.mjs', `${warmUpMs}`]);
  const { bytes, hitsByEntity } = JSON.parse(printed);
  expect(hitsByEntity).toEqual([true, 2]);
  return bytes;
}

test(`built with Vite's defaults and the plugin, a frame makes 0 B`, async () => {
  expect(await bytesPerFrame([stillheap()], WARM_UP_MS)).toBe(0);
});

test('the controls: without the rewrite, or with the minifier inlining functions, it allocates', async () => {
  expect(await bytesPerFrame([stillheap({ rewrite: false })], 0)).toBeGreaterThan(1000);
  expect(await bytesPerFrame([stillheap()], 0, { minify: { compress: true } })).toBeGreaterThan(16);
});
