import {
  CapacityError,
  checked,
  f32,
  FrameAllocator,
  Heap,
  i32,
  LinearAllocator,
  SmallVector,
  SpatialGrid,
  StaticVector,
  u8,
  UsageError,
  type Allocator,
} from 'stillheap';
import { createMemory, createWorld, query } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { createAllocator, FaultyAllocator, types } from '../support.js';
import { createRandom } from './brute-force.js';

// Entity 0 is not in the grid. Entities 1 to 5 stand in a cross.
const xs = [50, 0, 3, -4, 0, 0];
const ys = [0, 0, 0, 0, 5, -1];
const cross = [1, 2, 3, 4, 5];
const options = { cellSize: 2, capacity: 8 };

function setUp(allocator: Allocator = createAllocator()) {
  const grid = new SpatialGrid(allocator, options);
  grid.build(cross, xs, ys);
  const out = new SmallVector(createAllocator(), i32, 2);
  const found = (count: number) => (count === out.length ? out.toArray() : `returned ${count}`);
  return { allocator, grid, out, found };
}

function expectError(call: () => unknown, kind: new () => Error, message: RegExp) {
  expect(call).toThrow(kind);
  expect(call).toThrow(message);
}

describe('queries', () => {
  test('give what a drawing gives, edges included, and replace the last result', () => {
    const { grid, out, found } = setUp();
    expect(found(grid.inRadius(0, 0, 4, out))).toEqual([1, 2, 3, 5]);
    expect(found(grid.inBox(3, 5, 0, 0, out))).toEqual([1, 2, 4]);
    expect(found(grid.inBox(-Infinity, -Infinity, Infinity, -1, out))).toEqual([5]);
    expect(found(grid.nearest(2, 0, Infinity, 3, out))).toEqual([2, 1, 5]);
    expect(found(grid.nearest(1e9, 0, Infinity, 1, out))).toEqual([2]);
    expect(found(grid.alongRay(10, 0, -7, 0, Infinity, 0.5, out))).toEqual([2, 1, 3]);
    expect(found(grid.alongRay(10, 0, -7, 0, 9.5, 0.5, out))).toEqual([2, 1]);
    expect(found(grid.alongRay(-4, 1, 1, 1, 100, 0.1, out))).toEqual([4]);
  });

  test('from an entity leave it out, need not have it in the grid, and read where it is now', () => {
    const { grid, out, found } = setUp();
    expect(found(grid.inRadiusOf(1, 3, out))).toEqual([2, 5]);
    expect(found(grid.inBoxAround(1, 4, 0.5, out))).toEqual([2, 3]);
    expect(found(grid.nearestTo(0, Infinity, 1, out))).toEqual([2]);
    expect(found(grid.alongRayFrom(5, 0, 1, 6, 0, out))).toEqual([1, 4]);
    const moving = [...xs];
    grid.build(cross, moving, ys);
    moving[1] = -4;
    expect(found(grid.inRadiusOf(1, [9, 0.5], out))).toEqual([3]);
  });

  test('never find an entity whose position is missing or not finite, and it finds nothing', () => {
    const { grid, out, found } = setUp();
    const holey = [0, NaN, Infinity, 1];
    holey[5] = 2;
    grid.build(cross, holey, [0, 0, 0, -Infinity, 0, 0]);
    expect(grid.size).toBe(1);
    expect(found(grid.inRadius(0, 0, Infinity, out))).toEqual([5]);
    expect(found(grid.inRadiusOf(2, Infinity, out))).toEqual([]);
  });

  test('find nothing before the first build', () => {
    const { allocator, out, found } = setUp();
    const grid = new SpatialGrid(allocator, options);
    expect(found(grid.nearest(0, 0, Infinity, 1, out))).toEqual([]);
    expectError(() => grid.inRadiusOf(1, 1, out), UsageError, /call build before/);
  });
});

describe('what it reads and fills', () => {
  test.each(types)('columns, entities and results of $name', (type) => {
    const { allocator, grid } = setUp();
    const Kind = allocator.heap[type.name].constructor;
    const [entities, out] = [new SmallVector(allocator, type, 1), new StaticVector(allocator, type, 2)];
    entities.append([3, 1, 2]);
    for (const list of [entities, Kind.of(3, 1, 2)]) {
      grid.build(list, Kind.of(0, 10, 20, 11), Kind.of(0, 5, 5, 5));
      grid.inRadius(10, 5, 2, out);
      expect(out.toArray()).toEqual([3, 1]);
    }
  });

  test("a query's result, and a vector that then takes the results", () => {
    const world = createWorld();
    const memory = createMemory(world, { entities: 10 });
    const Position = memory.component('Position', { x: f32, y: f32 });
    const Thing = memory.archetype(Position);
    for (const x of [0.5, 9, 1.5]) Position.x[Thing.spawn()] = x;
    const grid = new SpatialGrid(memory.frame, options);
    const list = memory.frame.vector(i32);
    grid.build(query(world, [Position]), Position.x, Position.y);
    grid.inRadius(1, 0, 0.5, list);
    grid.build(list, Position.x, Position.y);
    grid.nearest(9, 0, 100, 5, list);
    expect(list.toArray()).toEqual([3, 1]);
  });
});

describe('a failed call changes nothing', () => {
  const wrong = (value: unknown) => value as never;
  test.each<[(grid: SpatialGrid, out: SmallVector) => unknown, new () => Error, RegExp]>([
    [(grid) => grid.build([...cross, ...cross], xs, ys), CapacityError, /10 entities.*Raise `capacity`/],
    [(grid) => grid.build([1, 6], xs, ys), UsageError, /entity 6 is outside a column of length 6/],
    [(grid) => grid.build([1, -1], xs, ys), UsageError, /-1 is not an entity/],
    [(grid) => grid.build([1.5], xs, ys), UsageError, /1.5 is not an entity/],
    [(grid) => grid.build(wrong(['1']), xs, ys), UsageError, /"1" is not an entity/],
    [(grid) => grid.build(wrong(new Set([1])), xs, ys), UsageError, /entities must be/],
    [(grid) => grid.build([1], wrong({ x: xs }), ys), UsageError, /xColumn must be an array/],
    [(grid) => grid.build([1], xs, wrong(new BigInt64Array(6))), UsageError, /yColumn must be an array/],
    [(grid, out) => grid.inRadius(NaN, 0, 1, out), UsageError, /point must be finite/],
    [(grid, out) => grid.nearest(0, Infinity, 1, 1, out), UsageError, /point must be finite/],
    [(grid, out) => grid.inRadius(0, 0, -1, out), UsageError, /radius must be 0 or more, not -1/],
    [(grid, out) => grid.inRadiusOf(1, NaN, out), UsageError, /radius must be 0 or more, not NaN/],
    [(grid, out) => grid.inRadiusOf(1, [1], out), UsageError, /entity 1 is outside a column of length 1/],
    [(grid, out) => grid.inRadiusOf(wrong(undefined), 1, out), UsageError, /undefined is not an entity/],
    [(grid, out) => grid.inBox(0, 0, NaN, 1, out), UsageError, /corners/],
    [(grid, out) => grid.inBoxAround(1, 1, -1, out), UsageError, /halfHeight must be 0 or more/],
    [(grid, out) => grid.nearest(0, 0, 1, 0.5, out), UsageError, /count must be a whole number/],
    [(grid, out) => grid.alongRay(0, 0, NaN, 1, 1, 1, out), UsageError, /direction must be finite/],
    [(grid, out) => grid.alongRay(0, 0, 1, 1, -1, 1, out), UsageError, /length must be 0 or more/],
    [(grid) => grid.inRadius(0, 0, 1, wrong([])), UsageError, /results need a vector/],
  ])('%#: $2', (call, kind, message) => {
    const { grid, out, found } = setUp();
    out.push(77);
    expectError(() => call(grid, out), kind, message);
    expect(out.toArray()).toEqual([77]);
    expect(found(grid.inRadiusOf(1, 9, out))).toEqual([2, 3, 4, 5]);
  });

  test('a column of a pooled store, which is indexed by row', () => {
    const Rare = createMemory(createWorld(), { entities: 9 }).component('Rare', { x: f32 }, { capacity: 9 });
    const { grid, out } = setUp();
    expectError(() => grid.build(cross, xs, Rare.x), UsageError, /yColumn .* Rare.x is indexed by row/);
    expectError(() => grid.inRadiusOf(1, Rare.x, out), UsageError, /radius .* Rare.x is indexed by row/);
    expect(grid.size).toBe(5);
  });

  test('tryBuild with too many entities', () => {
    const { grid } = setUp();
    expect(grid.tryBuild([...cross, ...cross], xs, ys)).toBe(false);
    expect(grid.size).toBe(5);
    expect(grid.tryBuild([1], xs, ys)).toBe(true);
    expect(grid.size).toBe(1);
  });

  test('a vector that is too short, or whose type is too narrow', () => {
    const { allocator, grid } = setUp();
    const out = new StaticVector(allocator, u8, 2, { name: 'Near' });
    out.push(77);
    expectError(() => grid.inRadius(0, 0, 9, out), CapacityError, /Near has no room for 5 elements/);
    grid.build([256], new Int8Array(257), new Int8Array(257));
    expectError(() => grid.inRadius(0, 0, 9, out), UsageError, /u8 cannot hold entity 256/);
    expect(out.toArray()).toEqual([77]);
  });

  test.each([
    [{ cellSize: 0, capacity: 1 }, /cellSize/],
    [{ cellSize: Infinity, capacity: 1 }, /cellSize/],
    [{ cellSize: 1 }, /capacity/],
    [{ cellsize: 1, capacity: 1 }, /no option cellsize/],
    [undefined, /options/],
  ])('the options %o', (bad, message) => {
    const allocator = createAllocator();
    expectError(() => new SpatialGrid(allocator, wrong(bad)), UsageError, message);
    expect(allocator.usedBytes).toBe(0);
  });
});

describe('its memory', () => {
  const createHeap = () => new Heap({ bytes: 1 << 16 });
  const ending = <Source>(allocator: Source, end: (allocator: Source) => void) => ({
    allocator,
    end: () => end(allocator),
  });
  const frameOf = (debug: boolean) => {
    const memory = createMemory(createWorld(), { entities: 1, debug });
    return ending(memory.frame, () => memory.endFrame());
  };
  const shortLived = Object.entries({
    'memory.frame': () => frameOf(false),
    'memory.frame in debug mode': () => frameOf(true),
    'a FrameAllocator': () => ending(new FrameAllocator(createHeap(), { bytes: 8192 }), (frame) => frame.endFrame()),
    'a checked one': () =>
      ending(checked(new FrameAllocator(createHeap(), { bytes: 8192 })), (frame) => frame.endFrame()),
    'a LinearAllocator': () => ending(new LinearAllocator(createHeap(), { bytes: 8192 }), (arena) => arena.reset()),
  });

  test.each(shortLived)('on %s, a query after the end is an error, and build takes a new block', (_, create) => {
    const { allocator, end } = create();
    const { grid, out, found } = setUp(allocator);
    const usedBytes = allocator.usedBytes;
    grid.build(cross, xs, ys);
    expect(allocator.usedBytes).toBe(usedBytes);
    end();
    expectError(() => grid.inRadius(0, 0, 9, out), UsageError, /memory has gone.*Call build/);

    // Another's block, where the grid's was. It is written only after the build.
    const other = allocator.allocate(2048);
    grid.build(cross, xs, ys);
    allocator.heap.u8.fill(1, other, other + 2048);
    expect(found(grid.inRadiusOf(1, 3, out))).toEqual([2, 5]);

    end();
    const successor = new SpatialGrid(allocator, options);
    successor.build([2], xs, ys);
    expectError(() => grid.size, UsageError, /memory has gone/);
    grid.dispose();
    expect(successor.size).toBe(1);
  });

  test('on memory.frame, it is gone even if the next frame leaves its bytes alone', () => {
    const { allocator, end } = frameOf(false);
    const { grid, out } = setUp(allocator);
    end();
    allocator.allocate(SpatialGrid.bytesFor(options.capacity));
    allocator.vector(i32).push(1);
    expectError(() => grid.inBox(0, 0, 1, 1, out), UsageError, /memory has gone/);
  });

  test('a scope takes it along', () => {
    const scope = frameOf(false).allocator.scope();
    const { grid, out } = setUp(scope);
    scope.dispose();
    expectError(() => grid.inRadius(0, 0, 1, out), UsageError, /memory has gone/);
    expectError(() => grid.build(cross, xs, ys), UsageError, /scope has been disposed/);
  });

  test.each([8, SpatialGrid.bytesFor(options.capacity) - 8])(
    'a frame with only %i bytes left refuses a build',
    (left) => {
      const { allocator, end } = frameOf(false);
      const { grid } = setUp(allocator);
      end();
      allocator.allocate(allocator.capacityBytes - left);
      expect(grid.tryBuild(cross, xs, ys)).toBe(false);
      expectError(() => grid.build(cross, xs, ys), CapacityError, /frameBytes/);
      expect(allocator.usedBytes).toBe(allocator.capacityBytes - left);
    },
  );

  test('with its contents overwritten, every query ends and writes nothing outside the block', () => {
    const allocator = new LinearAllocator(createHeap(), { bytes: 1 << 15 });
    const { i32: words } = allocator.heap;
    const start = (allocator.allocate(8) >> 2) + 2;
    const end = start + SpatialGrid.bytesFor(500) / 4;
    const grid = new SpatialGrid(allocator, { cellSize: 1, capacity: 500 });
    const out = new StaticVector(createAllocator(), i32, 500);
    const random = createRandom(1);
    const column = Array.from({ length: 500 }, () => random() * 40);
    for (let round = 0; round < 40; round++) {
      grid.build([...column.keys()], column, column);
      for (let hit = 0; hit < round * 60; hit++) {
        words[start + 4 + Math.floor(random() * (end - start - 4))] = (random() - 0.2) * [600, 2 ** 32][round & 1];
      }
      grid.inRadius(20, 20, 3, out);
      grid.nearest(20, 20, Infinity, 5, out);
      grid.alongRay(0, 0, 1, 1, Infinity, 0.5, out);
    }
    expect(words.subarray(end).some((word) => word !== 0)).toBe(false);
    allocator.check();
  });

  test('is bytesFor, on an allocator with only the contract, and goes back on dispose', () => {
    const allocator = new FaultyAllocator();
    const { grid, out } = setUp(allocator);
    expect([...allocator.blocks.values()]).toEqual([SpatialGrid.bytesFor(options.capacity)]);
    grid.dispose();
    grid.dispose();
    expect(allocator.blocks.size).toBe(0);
    expectError(() => grid.inRadius(0, 0, 1, out), UsageError, /disposed/);
    expectError(() => grid.build(cross, xs, ys), UsageError, /disposed/);
  });
});
