// Which package a file is counted to.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findLinkedBuild, packageOf } from '../../src/testing/report/packages.js';
import { createFolder, removeFolder, writeFiles } from '../package/workspace.js';

test.each([
  ['src/node_modules.ts', undefined],
  ['node_modules/three/src/Three.js', 'three'],
  ['C:\\game\\node_modules\\@pixi\\sound\\index.js', '@pixi/sound'],
  ['/game/node_modules/.pnpm/bitecs@0.4.0/node_modules/bitecs/index.js', 'bitecs'],
  ['node_modules/.vite/deps/pixi__js_unsafe-eval.js', 'pixi.js'],
  ['node_modules/.vite/deps/@pixi_sound.js', '@pixi/sound'],
])('%s', (file, name) => {
  expect(packageOf(file, undefined)).toBe(name);
});

test('stillheap is a dependency when it is installed from a clone', () => {
  const folder = createFolder();
  onTestFinished(() => removeFolder(folder));
  writeFiles(folder, { 'clone/package.json': {}, 'game/node_modules/.keep': '' });
  expect(findLinkedBuild(join(folder, 'game'))).toBeUndefined();
  symlinkSync(join(folder, 'clone'), join(folder, 'game/node_modules/stillheap'), 'junction');
  const files = [join(folder, 'clone/dist/index.js'), 'clone/dist/index.js', join(folder, 'game/dist/index.js')];
  const linkedBuild = findLinkedBuild(join(folder, 'game'));
  expect(files.map((file) => packageOf(file, linkedBuild))).toEqual(['stillheap', 'stillheap', undefined]);
});
