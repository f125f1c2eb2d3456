import * as heap from 'stillheap';
import { i32, LinearAllocator, PoolAllocator, SmallVector, SpatialGrid, TlsfAllocator } from 'stillheap';
import type { Memory } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { setUp } from '../bitecs/support.js';
import { CONTAINERS, Game, verify } from './tenant-model.js';

const UNDONE = /is gone: it did not exist when the restored snapshot was saved/;

function setUpAllocator(options = {}) {
  const { memory } = setUp({ frameBytes: 4096, spillBytes: 256, heapBytes: 1 << 18, ...options });
  return { memory, allocator: new TlsfAllocator(memory.heap, { bytes: 16_384 }) };
}

function saved(memory: Memory) {
  const snapshot = memory.createSnapshot();
  memory.save(snapshot);
  return snapshot;
}

/** How many objects a snapshot would keep alive. */
function countTenants(memory: Memory) {
  return Reflect.get(memory.heap.tenantRoll!, 'entries').filter(Boolean).length;
}

describe.each(Object.entries(CONTAINERS))('%s', (_, create) => {
  test('one disposed since the save is back, and its successor at the same address is gone', () => {
    const { memory, allocator } = setUpAllocator();
    const old = create(allocator);
    for (const value of [1, 2, 3]) old.add(value);
    const earlier = saved(memory);
    old.dispose();
    const successor = create(allocator);
    successor.add(9);
    const later = saved(memory);

    memory.restore(earlier);
    expect(() => successor.add(1)).toThrow(UNDONE);
    successor.dispose();
    expect(old.read()).toEqual([1, 2, 3]);
    old.dispose();
    expect(() => old.read()).toThrow(/has been disposed/);
    expect(allocator.usedBytes).toBe(0);

    memory.restore(later);
    expect(successor.read()).toEqual([9]);
  });
});

test('records come back with their allocator, and none can be made or freed in one that has gone', () => {
  const { memory, allocator } = setUpAllocator();
  const Point = heap.struct({ x: i32 });
  const points = Point.bind(allocator);
  const point = points.create();
  points.fields.x.set(point, 5);
  const snapshot = saved(memory);
  allocator.dispose();
  const late = Point.bind(new TlsfAllocator(memory.heap, { bytes: 256 }));
  const latePoint = late.create();
  memory.restore(snapshot);
  expect([points.fields.x.get(point), allocator.owns(point)]).toEqual([5, true]);
  for (const call of [() => late.create(), () => late.free(latePoint)]) expect(call).toThrow(UNDONE);
});

describe('the heap', () => {
  test('gets back the slabs and allocators of undone frames, and lends them again below a later component', () => {
    const { memory } = setUpAllocator();
    const pool = new PoolAllocator(memory.heap, { chunkBytes: 64, chunks: 1, maxChunks: 64 });
    const [snapshot, usedBytes] = [saved(memory), memory.heap.usedBytes];
    const play = () => [
      Array.from({ length: 9 }, () => pool.allocate(64)),
      new LinearAllocator(memory.heap, { bytes: 999 }).allocate(8),
      memory.checksum(),
    ];
    const first = play();
    memory.restore(snapshot);
    expect(memory.heap.usedBytes).toBe(usedBytes);
    expect(play()).toEqual(first);

    memory.component('Late', { x: i32 });
    const withComponent = memory.heap.usedBytes;
    for (let round = 0; round < 3; round++) {
      memory.restore(snapshot);
      expect([play(), memory.heap.usedBytes]).toEqual([first, withComponent]);
    }
  });

  test('does not lend what another thread has reserved', () => {
    const { memory } = setUpAllocator({ shared: true });
    const snapshot = saved(memory);
    new LinearAllocator(memory.heap, { bytes: 64 }).allocate(8);
    const theirs = new LinearAllocator(heap.Heap.attach(memory.heap.share()), { bytes: 64 });
    const block = theirs.allocate(8);
    memory.restore(snapshot);
    expect(new LinearAllocator(memory.heap, { bytes: 1024 }).allocate(8)).toBeGreaterThan(block);
    expect(theirs.owns(block)).toBe(true);
  });

  test('keeps the allocator of lists that are not rolled back, though it was made since', () => {
    const { memory } = setUpAllocator();
    const snapshot = saved(memory);
    memory.component('Trail', { points: heap.smallVector(i32, 1) }, { snapshot: false });
    memory.restore(snapshot);
    expect(memory.heap.regions.find(({ name }) => name.includes('not rolled back'))?.owner?.usedBytes).toBe(0);
  });
});

describe('layers', () => {
  test('checked and logged know the blocks of the restored state', () => {
    const { memory, allocator } = setUpAllocator();
    const checks = heap.checked(allocator, { callSites: false });
    const log = heap.logged(checks);
    const kept = log.allocate(20);
    const snapshot = saved(memory);
    log.free(kept);
    for (const bytes of [100, 200]) log.allocate(bytes);
    memory.restore(snapshot);
    expect(checks.leaks()).toMatchObject([{ address: kept, bytes: 20 }]);
    expect(log.totals()).toMatchObject([{ liveCount: 1, liveBytes: 20, allocationCount: 3 }]);
    memory.heap.u8[kept + 20] = 1;
    expect(() => log.free(kept)).toThrow(/overrun/);
  });

  test.each([heap.checked, heap.logged, heap.locked])('one made since is gone, and its allocator stays: %#', (wrap) => {
    const { memory, allocator } = setUpAllocator({ shared: true });
    const earlier = saved(memory);
    const layer = (wrap as typeof heap.locked)(allocator);
    const later = saved(memory);
    memory.restore(earlier);
    expect(() => layer.allocate(8)).toThrow(UNDONE);
    layer.dispose();
    expect(allocator.usedBytes).toBe(0);
    memory.restore(later);
    expect(allocator.owns(layer.allocate(8))).toBe(true);
  });

  test('a locked allocator that comes back takes its lock again', () => {
    const { memory, allocator } = setUpAllocator({ shared: true });
    const layer = heap.locked(allocator);
    const snapshot = saved(memory);
    layer.dispose();
    memory.restore(snapshot);
    const turns = memory.heap.i32[allocator.regionAddress >> 2];
    layer.allocate(8);
    expect(memory.heap.i32[allocator.regionAddress >> 2]).toBe(turns + 2);
  });
});

test('a grid gets back the block and the columns of its last build, and tells when another grid has that block', () => {
  const { memory, allocator } = setUpAllocator();
  const arena = new LinearAllocator(memory.heap, { bytes: 4096 });
  const out = new SmallVector(allocator, i32, 4);
  const grid = new SpatialGrid(arena, { cellSize: 1, capacity: 4 });
  grid.build([1, 2], [0, 5, 6], [0, 5, 5]);
  const snapshot = saved(memory);
  arena.reset();
  new SpatialGrid(arena, { cellSize: 1, capacity: 4 }).build([1], [0, 0], [0, 0]);
  expect(() => grid.size).toThrow(/its memory has gone/);
  grid.build([1], [0, 50], [0, 50]);
  memory.restore(snapshot);
  grid.inRadiusOf(1, 2, out);
  expect(out.toArray()).toEqual([2]);
});

test('what is on memory.frame is left alone', () => {
  const { memory } = setUpAllocator();
  const snapshot = saved(memory);
  const vector = new SmallVector(memory.frame, i32, 2);
  vector.push(4);
  memory.restore(snapshot);
  expect(vector.toArray()).toEqual([4]);
});

test('however many are made, none that is alive is taken for dropped', () => {
  const game = new Game(setUp({ frameBytes: 256, spillBytes: 256 }).memory);
  for (let kind = 0; kind < 20; kind++) game.play(['allocator', kind % 3, kind]);
  for (let count = 0; count < 200; count++) game.play(['container', count, count % 7]);
  expect(game.lives.length).toBeGreaterThan(128);
  verify(game);
});

test('what is dropped without dispose does not pile up, and a snapshot still brings it back', () => {
  const { memory, allocator } = setUpAllocator();
  const arena = new LinearAllocator(memory.heap, { bytes: 32_768 });
  const [lasting, first] = [allocator, arena].map((source) => new SmallVector(source, i32, 1));
  first.push(3);
  const snapshot = saved(memory);
  for (let frame = 0; frame < 600; frame++) {
    arena.reset();
    memory.heap.i32.fill(0x7fffffff, arena.allocate(8) >> 2, (arena.allocate(8 * frame) >> 2) + 2 * frame);
    new SmallVector(new PoolAllocator(arena, { chunkBytes: 32, chunks: 1, maxChunks: 2 }), i32, 1).push(frame);
    new SpatialGrid(arena, { cellSize: 1, capacity: 1 }).build([], [], []);
    heap.logged(allocator, { events: 1, blocks: 1 });
    lasting.push(frame);
  }
  expect(countTenants(memory)).toBeLessThan(300);
  memory.restore(snapshot);
  expect([first.toArray(), countTenants(memory)]).toEqual([[3], 4]);
});

test('a layer that was undone cannot be given another', () => {
  const { memory, allocator } = setUpAllocator();
  const snapshot = saved(memory);
  const layer = heap.logged(allocator);
  memory.restore(snapshot);
  expect(() => heap.checked(layer)).toThrow(UNDONE);
});

test('a layer stays undone when a restore brings back an allocator that had gone', () => {
  const { memory, allocator } = setUpAllocator();
  const snapshot = saved(memory);
  const layer = heap.checked(allocator);
  allocator.dispose();
  saved(memory);
  memory.restore(snapshot);
  expect(() => layer.allocate(8)).toThrow(heap.UsageError);
});

test('a scope that was undone frees nothing, even where its mark means something again', () => {
  const { memory } = setUpAllocator();
  const arena = new LinearAllocator(memory.heap, { bytes: 256 });
  const snapshot = saved(memory);
  arena.allocate(8);
  const scope = arena.scope();
  memory.restore(snapshot);
  arena.reset();
  const block = arena.allocate(8);
  scope[Symbol.dispose]();
  expect(arena.owns(block)).toBe(true);
});

test('a snapshot saved after a checked allocator was disposed can be restored once it is back', () => {
  const { memory, allocator: bare } = setUpAllocator();
  const allocator = heap.checked(bare);
  const [before, after] = [memory.createSnapshot(), memory.createSnapshot()];
  const block = allocator.allocate(16);
  memory.save(before);
  allocator.dispose();
  memory.save(after);
  memory.restore(before);
  memory.restore(after);
  expect(() => allocator.allocate(8)).toThrow(heap.UsageError);
  memory.restore(before);
  allocator.free(block);
  expect(allocator.usedBytes).toBe(0);
});
