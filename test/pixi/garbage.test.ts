import './navigator.js';
import { SpriteLayer } from 'stillheap/pixi';
import { test } from 'vitest';
import { expectNoGarbage } from '../support/garbage.js';
import { atlas, churn, sorted } from './fixture.js';

test('a population that swings between 0 and 2,000 makes no garbage', async () => {
  await expectNoGarbage(churn());
});

test('sorting, syncing from a vector and measuring the bounds make no garbage', async () => {
  await expectNoGarbage(sorted());
});

test('a layer of positions alone makes no garbage, as its count changes', async () => {
  const x = Float32Array.from({ length: 500 }, (_, eid) => eid / 7);
  const layer = new SpriteLayer({ capacity: 500, textures: atlas(), columns: { x, y: x } });
  const lists = [400, 500].map((length) => Array.from({ length }, (_, eid) => eid));
  let turn = 0;
  await expectNoGarbage(() => layer.sync(lists[(turn ^= 1)]));
});

test('a refused trySync makes no garbage', async () => {
  const layer = new SpriteLayer({ capacity: 1, textures: atlas(), columns: { x: [0, 0], y: [0, 0] } });
  const entities = [0, 1];
  await expectNoGarbage(() => layer.trySync(entities));
});

test('layers with four kinds of column between them make no garbage', async () => {
  const entities = Array.from({ length: 500 }, (_, eid) => eid);
  const layers = [Float32Array, Float64Array, Int32Array, Int16Array].map((Kind) => {
    const x = new Kind(entities.map((eid) => eid / 7));
    return new SpriteLayer({ capacity: 500, textures: atlas(), columns: { x, y: x, rotation: x, scale: x, alpha: x } });
  });
  await expectNoGarbage(() => {
    for (let i = 0; i < layers.length; i++) layers[i].sync(entities);
  });
});
