import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, preview } from 'vite';
import { expect, inject, onTestFinished, test } from 'vitest';
import { expectEffectsToMatch } from '../pixi/effects.js';
import { launchBrowser, noBrowser } from '../support/browser.js';
import { createFolder, removeFolder, root, run, writeFiles } from './workspace.js';

const readManifest = (folder: string) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const oldest = readManifest(root).peerDependencies['pixi.js'].replace(/^\^/, '');

test.skipIf(noBrowser)(`pixi.js ${oldest}, the oldest peer, draws, filters, masks and disposes a layer`, async () => {
  const app = createFolder();
  onTestFinished(() => removeFolder(app));
  writeFiles(app, {
    'package.json': { private: true, type: 'module' },
    'index.html': '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.ts"></script>',
    'main.ts': `import * as fixture from './effects.js'; Object.assign(globalThis, { fixture });`,
  });
  copyFileSync(join(root, 'test/pixi/effects.fixture.ts'), join(app, 'effects.ts'));
  const packages = [inject('tarball'), `pixi.js@${oldest}`];
  await run(app, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages]);
  expect(readManifest(join(app, 'node_modules/pixi.js')).version).toBe(oldest);

  // Without `unsafe-eval`, which some versions of Pixi got wrong for particles.
  const headers = { 'Content-Security-Policy': "script-src 'self'" };
  const config = { configFile: false, root: app, logLevel: 'error' } as const;
  await build(config);
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0, headers } });
  onTestFinished(() => server.close());
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(server.resolvedUrls!.local[0]);
  await expectEffectsToMatch(page);
});
