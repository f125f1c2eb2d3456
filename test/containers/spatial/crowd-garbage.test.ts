// In a file of its own, so that V8 first meets each loop of the build when that is already long.
import { i32, SpatialGrid, StaticVector } from 'stillheap';
import { test } from 'vitest';
import { expectNoGarbage } from '../../support/garbage.js';
import { createAllocator } from '../support.js';
import { createRandom } from './brute-force.js';

test('building and searching 20,000 entities makes no garbage', async () => {
  const entities = Array.from({ length: 20_000 }, (_, eid) => eid);
  const [xs, ys] = [1, 2].map((seed) => Float32Array.from(entities, createRandom(seed)));
  const allocator = createAllocator(1 << 20);
  const grid = new SpatialGrid(allocator, { cellSize: 0.01, capacity: entities.length });
  const out = new StaticVector(allocator, i32, entities.length);
  const step = () => {
    grid.build(entities, xs, ys);
    grid.inRadiusOf(0, Infinity, out);
    for (let eid = 0; eid < 100; eid++) grid.inRadiusOf(eid, 0.01, out);
  };
  await expectNoGarbage(step, { calls: 20 });
});
