import fc from 'fast-check';
import { CapacityError, checked, Heap, logged, PoolAllocator, TlsfAllocator, UsageError } from 'stillheap';
import { expect, test } from 'vitest';
import { fill, newHeap } from '../subjects.js';

test.each([1, 2, 31, 32, 33])('exactly %i chunks fit, with checks on and off', (chunks) => {
  for (const ordered of [false, true]) {
    const make = () => new PoolAllocator(newHeap(), { chunkBytes: 32, chunks, ordered, name: 'bullets' });
    for (const pool of [make(), checked(make())]) {
      expect(fill(pool, 32)).toHaveLength(chunks);
      expect(() => pool.allocate(32)).toThrow(new RegExp(`^bullets .* limit is ${chunks} chunks.*\`chunks\``));
    }
  }
});

test('refuses what a chunk cannot hold, and names the option', () => {
  const pool = new PoolAllocator(newHeap(), { chunkBytes: 24, chunks: 4 });
  expect(() => pool.allocate(25)).toThrow(/24 bytes a chunk.*`chunkBytes`/);
  expect(() => pool.allocate(8, 16)).toThrow(/aligned to 8, not 16/);
  expect(() => pool.reallocate(pool.allocate(8), 25)).toThrow(CapacityError);
  expect(() => pool.allocateRun(0)).toThrow(UsageError);
});

test.each([
  { chunks: 0 },
  { chunkBytes: 0 },
  { chunkBytes: 1.5 },
  { align: 48 },
  { maxChunks: 3 },
  { maxSlabChunks: 0 },
])('refuses %o, and leaves the heap alone', (bad) => {
  const heap = newHeap();
  expect(() => new PoolAllocator(heap, { chunkBytes: 8, chunks: 4, ...bad })).toThrow(UsageError);
  expect(heap.regions).toEqual([]);
});

test('a pool too large for any heap is a CapacityError', () => {
  const options = { chunkBytes: 2 ** 29, chunks: 2 ** 29, ordered: true };
  expect(() => new PoolAllocator(newHeap(), options)).toThrow(CapacityError);
  expect(() => new PoolAllocator(new TlsfAllocator(newHeap(), { bytes: 64 }), options)).toThrow(CapacityError);
});

test('gives each chunk its own cache lines on request', () => {
  const pool = new PoolAllocator(newHeap(), { chunkBytes: 20, chunks: 3, maxChunks: 9, align: 64 });
  expect(fill(pool, 20).map((address) => address % 64)).toEqual(Array(9).fill(0));
});

test('hands out the chunk freed last', () => {
  const pool = new PoolAllocator(newHeap(), { chunkBytes: 8, chunks: 4 });
  const [first, , third] = fill(pool, 8);
  pool.free(first);
  pool.free(third);
  expect(fill(pool, 8)).toEqual([third, first]);
});

test.each([{ chunks: 16 }, { chunks: 17 }, { chunks: 300 }, { chunks: 4100 }, { chunks: 5, maxChunks: 300 }])(
  'an ordered pool of %o hands out the lowest address first',
  (size) => {
    const pool = new PoolAllocator(newHeap(), { chunkBytes: 8, ordered: true, ...size });
    const all = fill(pool, 8);
    fc.assert(
      fc.property(fc.uniqueArray(fc.nat(all.length - 1), { maxLength: 16, size: 'max' }), (picks) => {
        const freed = picks.map((pick) => all[pick]);
        for (const address of freed) pool.free(address);
        expect(fill(pool, 8)).toEqual(freed.sort((left, right) => left - right));
      }),
    );
    pool.check();
  },
);

test.each([false, true])('finds a run of adjacent chunks (ordered: %s)', (ordered) => {
  const pool = new PoolAllocator(newHeap(), { chunkBytes: 16, chunks: 8, ordered });
  const all = fill(pool, 16);
  for (const index of [5, 1, 3, 7, 4]) pool.free(all[index]);
  expect(() => pool.allocateRun(4)).toThrow(/4 adjacent chunks/);
  const run = pool.allocateRun(3);
  expect([run, pool.sizeOf(run), pool.owns(all[4])]).toEqual([all[3], 48, false]);
  expect(new Set(fill(pool, 16))).toEqual(new Set([all[1], all[7]]));
  pool.free(run);
  expect(fill(pool, 16)).toEqual(all.slice(3, 6));
});

test('a write after free cannot damage it', () => {
  const pool = new PoolAllocator(newHeap(), { chunkBytes: 16, chunks: 8 });
  const all = fill(pool, 16);
  for (const address of all) pool.free(address);
  for (const address of all) pool.heap.u8.fill(0xff, address, address + 16);
  pool.check();
  expect(new Set(fill(pool, 16))).toEqual(new Set(all));
});

function growingPool(sourceBytes: number, options = {}) {
  const source = logged(new TlsfAllocator(new Heap({ bytes: 1 << 20 }), { bytes: sourceBytes }));
  const pool = new PoolAllocator(source, { chunkBytes: 1000, chunks: 2, maxChunks: 50, ...options });
  const asked = () => source.events().map(({ kind, bytes }) => `${kind} ${Math.floor(bytes / 1000)}`);
  return { source, pool, asked };
}

test('grows by doubling, up to the largest slab and the total limit', () => {
  const { pool, asked } = growingPool(100_000, { maxSlabChunks: 16 });
  expect(fill(pool, 8)).toHaveLength(50);
  expect(asked()).toEqual([2, 4, 8, 16, 16, 4].map((chunks) => `allocate ${chunks}`));
  expect(() => pool.allocate(8)).toThrow(/50 chunks.*`maxChunks`/);
});

test('lists the slabs that it takes from a heap, so that snapshots and reports find them', () => {
  const heap = newHeap();
  const pool = new PoolAllocator(heap, { chunkBytes: 64, chunks: 2, maxChunks: 14 });
  for (const chunk of fill(pool, 64)) {
    expect(heap.regions.find(({ address, bytes }) => chunk > address && chunk < address + bytes)?.owner).toBe(pool);
  }
  expect([heap.regions.length, pool.releaseUnused()]).toEqual([3, 0]);
});

test('halves its request when the source refuses', () => {
  const { pool, asked } = growingPool(9500);
  expect(fill(pool, 8)).toHaveLength(8);
  expect(asked().slice(1, 5)).toEqual(['allocate 4', 'refuse 8', 'refuse 4', 'allocate 2']);
});

test('gives back the slabs that are wholly free, whatever the order of frees', () => {
  fc.assert(
    fc.property(fc.shuffledSubarray([...Array(29).keys()], { minLength: 29 }), (order) => {
      const { pool, source } = growingPool(100_000, { maxChunks: 30 });
      const idle = source.usedBytes;
      const all = fill(pool, 8);
      for (const index of order) pool.free(all[index]);
      expect([pool.releaseUnused(), pool.owns(all[29])]).toEqual([2, true]);
      pool.purge();
      expect([pool.usedBytes, source.usedBytes]).toEqual([0, idle]);
    }),
    { numRuns: 20 },
  );
});

test.each([false, true])('the words that a call reads do not grow with the slabs (ordered: %s)', (ordered) => {
  function readsPerChunk(maxChunks: number) {
    const heap = new Heap({ bytes: 1 << 18 });
    let reads = 0;
    const get = (words: Int32Array, key: string) => {
      reads++;
      const value = Reflect.get(words, key);
      return typeof value === 'function' ? value.bind(words) : value;
    };
    const source = new TlsfAllocator(heap, { bytes: 1 << 17 });
    Reflect.set(heap, 'i32', new Proxy(heap.i32, { get }));
    const pool = new PoolAllocator(source, { chunkBytes: 8, chunks: 1, maxChunks, maxSlabChunks: 1, ordered });
    const all = fill(pool, 8);
    for (let round = 0; round < maxChunks; round++) {
      for (const address of [all[0], all[maxChunks - 1]]) pool.free(address);
      expect(fill(pool, 8)).toHaveLength(2);
    }
    return reads / maxChunks;
  }
  expect(readsPerChunk(512)).toBeLessThan(1.5 * readsPerChunk(32));
});

test.each([8, 24, 40, 64])('refuses to free any address but the start of a live chunk of %i bytes', (chunkBytes) => {
  const pool = new PoolAllocator(newHeap(), { chunkBytes, chunks: 6 });
  const live = [0, 1, 2, 3].map(() => pool.allocate(chunkBytes));
  pool.free(live.splice(1, 1)[0]);
  const near = Array.from({ length: 2 * chunkBytes + 64 }, (_, index) => live[0] - 128 + 4 * index);
  for (const address of [...near, live[0] + 0.5, live[0] + 2 ** 32, live[0] - 2 ** 32, NaN, `${live[0]}` as never]) {
    if (!live.includes(address)) expect(() => pool.free(address)).toThrow(/not a live block/);
  }
  for (const address of live) pool.free(address);
  expect([pool.usedBytes, pool.peakBytes]).toEqual([0, 4 * chunkBytes]);
});

test('a request that a grown pool refuses leaves the heap as it was', () => {
  const pool = new PoolAllocator(newHeap(), { chunkBytes: 8, chunks: 1, maxChunks: 7 });
  for (let count = 0; count < 7; count++) pool.allocate(8);
  const before = pool.heap.i32.slice();
  expect(pool.tryAllocate(8)).toBe(0);
  expect(pool.heap.i32.every((word, index) => word === before[index])).toBe(true);
});
