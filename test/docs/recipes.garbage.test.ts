// The very code of docs/recipes.md: what it computes and draws, and that its frames make no garbage.
import { mkdirSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { removeFolder, root, writeFiles } from '../package/workspace.js';
import { expectNoGarbageInPage, noBrowser, openFixture } from '../support/browser.js';
import { expectNoGarbage } from '../support/garbage.js';
import { findBlocks, readPage } from './markdown.js';

const [three, maths] = findBlocks(readPage('docs/recipes.md')).map(({ code }) => code);
const pooled = three.replace('fixedArray(f32, 16) })', 'fixedArray(f32, 16) }, { capacity: 128 })');

/** Looks down the z axis at the crates. `probe` says whether a place is drawn on, and which instance a ray meets there. */
const viewer = (recipe: string) => `
  import { removeEntity } from 'stillheap/bitecs';
  import * as THREE from 'three';
  import { mesh, spawn, update, world } from './${recipe}.ts';
  export { spawn, update };
  export const remove = (eid) => removeEntity(world, eid);
  const renderer = new THREE.WebGLRenderer({ alpha: true });
  const camera = new THREE.OrthographicCamera(-12, 12, 12, -12, -5, 5);
  const scene = new THREE.Scene().add(mesh);
  renderer.setSize(240, 240);
  document.body.append(renderer.domElement);
  export function probe(x, y) {
    update();
    renderer.render(scene, camera);
    const [gl, pixel] = [renderer.getContext(), new Uint8Array(4)];
    gl.readPixels(120 + 10 * x, 120 + 10 * y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    const ray = new THREE.Raycaster(new THREE.Vector3(x + 0.1, y + 0.2, 5), new THREE.Vector3(0, 0, -1));
    return { isDrawn: pixel[3] === 255, hits: ray.intersectObject(mesh).map((hit) => hit.instanceId) };
  }`;

// Inside the checkout, so that its packages are found.
mkdirSync(join(root, 'build'), { recursive: true });
const folder = mkdtempSync(join(root, 'build/recipes-'));
writeFiles(folder, {
  'three.ts': three,
  'maths.ts': maths,
  'pooled.ts': pooled,
  'three-viewer.js': viewer('three'),
  'pooled-viewer.js': viewer('pooled'),
});
afterAll(() => removeFolder(folder));

test.each(['three', 'maths'])('in Node, the %s recipe makes no garbage', async (name) => {
  const { update } = await import(join(folder, `${name}.ts`));
  await expectNoGarbage(update);
});

test('the ships fly in a circle, and their matrices follow', async () => {
  const { Ship, update } = await import(join(folder, 'maths.ts'));
  const start = Ship.position.toArray(7);
  for (let frame = 0; frame < 60; frame++) update();
  const end = Ship.position.toArray(7);
  expect(Math.hypot(...end.map((value, axis) => value - start[axis]))).toBeCloseTo((120 * 0.25) / Math.PI, 1);
  expect(Ship.matrix.toArray(7).slice(12)).toEqual([...end, 1]);
});

describe.skipIf(noBrowser)('in Chromium', () => {
  test('the maths recipe makes no garbage', async () => {
    await expectNoGarbageInPage(await openFixture(join(folder, 'maths.ts')), 'fixture.update');
  });

  test.each([
    { recipe: 'three', firstRow: 1 },
    { recipe: 'pooled', firstRow: 0 },
  ])(
    'the $recipe mesh draws and picks the living crates, and updates with no garbage',
    async ({ recipe, firstRow }) => {
      const page = await openFixture(join(folder, `${recipe}-viewer.js`));
      const nothing = { isDrawn: false, hits: [] };
      expect(await page.evaluate('fixture.probe(-9, -9)')).toEqual({ isDrawn: true, hits: [firstRow] });
      expect(await page.evaluate('fixture.probe(9, 9)')).toEqual({ isDrawn: true, hits: [firstRow + 99] });
      expect(await page.evaluate('fixture.probe(0, 0)')).toEqual(nothing);
      expect(await page.evaluate('fixture.remove(1), fixture.probe(-9, -9)')).toEqual(nothing);
      expect(await page.evaluate('fixture.spawn(11, 0), fixture.probe(11, 0)')).toEqual({
        isDrawn: true,
        hits: [firstRow],
      });
      await expectNoGarbageInPage(page, 'fixture.update');
    },
  );
});
