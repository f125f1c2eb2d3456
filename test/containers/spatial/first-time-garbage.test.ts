// In a file of its own, so that V8 has optimised the searches before it sees any of these events.
import { i32, SpatialGrid, StaticVector } from 'stillheap';
import { measureGarbage } from 'stillheap/testing';
import { expect, test } from 'vitest';
import { countAllocatedBytes } from '../../../src/testing/allocation-meter.js';
import { WARM_UP_MS } from '../../support/garbage.js';
import { createAllocator } from '../support.js';
import { createRandom } from './brute-force.js';

/** Over 100 frames. A search that is sent back to the interpreter makes 400 kB or more, and V8's own notes about 10. */
const MOST_BYTES = 100_000;

test('the first tie, crowd, lost entity, huge radius or ray along an axis makes no burst of garbage', async () => {
  const entities = Array.from({ length: 400 }, (_, eid) => eid);
  const [xs, ys] = [1, 2].map((seed) => Float64Array.from(entities, createRandom(seed)));
  const [radii, directions] = [0.03, 0.6].map((value) => new Float64Array(entities.length).fill(value));
  const allocator = createAllocator(1 << 20);
  const grid = new SpatialGrid(allocator, { cellSize: 0.04, capacity: entities.length });
  const out = new StaticVector(allocator, i32, entities.length);
  const search = (eid: number) => {
    grid.inRadiusOf(eid, radii, out);
    grid.nearestTo(eid, radii, 1, out);
    grid.inBoxAround(eid, radii, radii, out);
    grid.alongRayFrom(eid, directions, 1, radii, radii, out);
  };
  const weights = new Float64Array(entities.length).fill(0.5);
  const unrehearsed = (eid: number) => {
    for (let turn = 0; turn < 9; turn++) weights[eid] = weights[eid] > 0 ? weights[eid] * 0.5 + 0.1 : xs[eid] - ys[eid];
  };
  const step = () => {
    grid.build(entities, xs, ys);
    entities.forEach(search);
    entities.forEach(unrehearsed);
  };
  const bytesAfter = async (event: () => unknown) => {
    expect(await measureGarbage(step, { calls: 100, warmUpMs: WARM_UP_MS })).toBe(0);
    event();
    const bytes = countAllocatedBytes(step, 100);
    return bytes === Infinity ? 0 : bytes;
  };

  const events = {
    tie: () => [xs, ys].map((column) => column.fill(0.5, 1, 4)),
    crowd: () =>
      [xs, ys].map((column) =>
        column.set(
          column.slice(10, 70).map((value) => value / 99),
          10,
        ),
      ),
    lost: () => (xs[5] = NaN),
    huge: () => (radii[6] = 99.5),
    axis: () => (directions[7] = 0),
  };
  for (const [name, event] of Object.entries(events))
    expect.soft(await bytesAfter(event), name).toBeLessThan(MOST_BYTES);
  expect(await bytesAfter(() => (weights[0] = -1)), 'the control').toBeGreaterThan(MOST_BYTES);
});
