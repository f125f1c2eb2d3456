import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { build, preview } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { createFolder, removeFolder, root } from '../package/workspace.js';
import { openInFirefox } from './firefox.js';

test('the built demo plays in Firefox (see build/firefox-demo.png)', async () => {
  if (process.platform === 'linux' && !process.env.DISPLAY) {
    throw new Error('Even headless, Firefox has no WebGL without a display. Use: xvfb-run -a npm run test:firefox');
  }
  const outDir = createFolder();
  onTestFinished(() => removeFolder(outDir));
  const config = { configFile: join(root, 'vite.config.ts'), logLevel: 'error', build: { outDir } } as const;
  await build(config);
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  onTestFinished(() => server.close());
  const firefox = await openInFirefox(`${server.resolvedUrls?.local[0]}?entities=5000`);
  onTestFinished(() => firefox.close());

  await pause(8000);
  mkdirSync(join(root, 'build'), { recursive: true });
  writeFileSync(join(root, 'build/firefox-demo.png'), await firefox.screenshot());
  expect(firefox.errors).toEqual([]);

  // Away from the panels, only the game can change the picture.
  const middle = { x: 480, y: 200, width: 320, height: 320 };
  const before = await firefox.screenshot(middle);
  await pause(1000);
  expect(before.equals(await firefox.screenshot(middle)), 'the picture stood still').toBe(false);
});
