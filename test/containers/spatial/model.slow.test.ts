import fc from 'fast-check';
import { i32, SmallVector, SpatialGrid } from 'stillheap';
import { expect, test } from 'vitest';
import { createAllocator } from '../support.js';
import { bruteForce, createRandom } from './brute-force.js';

const CAPACITY = 1500;
const ODD_VALUES = [NaN, Infinity, -Infinity, 1e18, -1e30, 0, -0];

const anyScene = fc.record({
  seed: fc.nat(),
  count: fc.constantFrom(0, 1, 2, 30, 400, 1024, CAPACITY, CAPACITY),
  origin: fc.constantFrom(0, 0, -1000, 2 ** 31 - 50, -(2 ** 32), 1e12, -1e17),
  width: fc.constantFrom(0, 10, 100, 100, 3000),
  height: fc.constantFrom(0, 10, 100, 100, 3000),
  // Whole numbers put many entities on the edges of cells and queries, and at equal distances.
  isWhole: fc.boolean(),
  oddShare: fc.constantFrom(0, 0, 0.02),
  createColumn: fc.constantFrom(
    (values: number[]) => values,
    (values: number[]) => Float64Array.from(values),
    (values: number[]) => Float32Array.from(values),
    (values: number[]) => Int32Array.from(values),
  ),
});

test('every query agrees with brute force, in order, from one build to the next', () => {
  const allocator = createAllocator(1 << 18);
  const out = new SmallVector(allocator, i32, 4);
  let foundCount = 0;
  const cellSizes = fc.constantFrom(0.3, 1, 4, 4, 10, 64, 1e-9, 1e9);
  const property = fc.property(cellSizes, fc.array(anyScene, { minLength: 1, maxLength: 2 }), (cellSize, scenes) => {
    const grid = new SpatialGrid(allocator, { cellSize, capacity: CAPACITY });
    for (const { seed, count, origin, width, height, isWhole, oddShare, createColumn } of scenes) {
      const random = createRandom(seed);
      const pick = <Value>(values: Value[]) => values[Math.floor(random() * values.length)];
      const round = (value: number) => (isWhole ? Math.round(value) : value);
      const within = (size: number) => origin + round((random() - 0.5) * size);
      const fill = (size: number) =>
        createColumn(
          Array.from({ length: CAPACITY + 1 }, () => (random() < oddShare ? pick(ODD_VALUES) : within(size))),
        );
      const [xs, ys] = [fill(width), fill(height)];
      const entities = Array.from({ length: count }, (_, index) => (index * 7 + seed) % (CAPACITY + 1));
      const distance = () =>
        pick([0, 1, 5, round(random() * 12), round(random() * 12), random() * 60, 1e200, Infinity]);
      const direction = () => pick([0, 1, -1, 1e-12, random() - 0.5, round(random() * 8 - 4)]);
      const agree = (returned: number, expected: number[]) => {
        expect(`${returned}: ${out.toArray().join()}`).toBe(`${expected.length}: ${expected.join()}`);
        foundCount += returned;
      };

      grid.build(entities, xs, ys);
      const all = bruteForce(entities, xs, ys);
      expect(grid.size).toBe(all.size);
      for (let query = 0; query < 6; query++) {
        const [x, y, radius, length] = [within(width * 1.5), within(height * 1.5), distance(), distance() * 8];
        const [dx, dy, wanted] = [direction(), direction(), pick([0, 1, 1, 3, 50, Infinity])];
        const [otherX, otherY] = [x + pick([1, -1]) * distance(), y + pick([1, -1]) * distance()];
        agree(grid.inRadius(x, y, radius, out), all.inRadius(x, y, radius));
        agree(grid.inBox(x, y, otherX, otherY, out), all.inBox(x, y, otherX, otherY));
        agree(grid.nearest(x, y, radius, wanted, out), all.nearest(x, y, radius, wanted));
        agree(grid.alongRay(x, y, dx, dy, length, radius, out), all.alongRay(x, y, dx, dy, length, radius));

        const eid = Math.floor(random() * CAPACITY);
        const [atX, atY] = [xs[eid], ys[eid]];
        const others = bruteForce(Number.isFinite(atX + atY) ? entities : [], xs, ys, eid);
        const measure = (value: number) => pick([value, new Float64Array(eid + 1).fill(value, eid)]);
        agree(grid.inRadiusOf(eid, measure(radius), out), others.inRadius(atX, atY, radius));
        agree(
          grid.inBoxAround(eid, measure(radius), measure(length), out),
          others.inBox(atX - radius, atY - length, atX + radius, atY + length),
        );
        agree(grid.nearestTo(eid, measure(radius), wanted, out), others.nearest(atX, atY, radius, wanted));
        agree(
          grid.alongRayFrom(eid, measure(dx), measure(dy), measure(length), measure(radius), out),
          others.alongRay(atX, atY, dx, dy, length, radius),
        );
      }
    }
    grid.dispose();
    allocator.check();
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 80), endOnFailure: true });
  expect(foundCount).toBeGreaterThan(10_000);
});
