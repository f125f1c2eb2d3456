import {
  i32,
  IntSet,
  LinearAllocator,
  logged,
  PoolAllocator,
  SmallVector,
  SpatialGrid,
  TlsfAllocator,
} from 'stillheap';
import { expect, test } from 'vitest';
import { setUp } from '../bitecs/support.js';
import { expectNoGarbage } from '../support/garbage.js';

test('saves and restores that evict and bring back allocators, slabs and containers make no garbage', async () => {
  const { memory } = setUp({ entities: 8, spillBytes: 256 });
  const allocator = logged(new TlsfAllocator(memory.heap, { bytes: 4096 }));
  const pool = new PoolAllocator(memory.heap, { chunkBytes: 64, chunks: 1, maxChunks: 8 });
  const old = [new SmallVector(allocator, i32, 1), new SpatialGrid(allocator, { cellSize: 1, capacity: 4 })];
  const [earlier, later, scratch] = [0, 1, 2].map(() => memory.createSnapshot());
  memory.save(earlier);
  for (const container of old) container.dispose();
  for (let count = 0; count < 4; count++) pool.allocate(64);
  const set = new IntSet(logged(new LinearAllocator(memory.heap, { bytes: 512 })), 4);
  set.add(5);
  memory.save(later);

  await expectNoGarbage(() => {
    memory.restore(earlier);
    memory.save(scratch);
    memory.restore(later);
    memory.save(scratch);
  });
  expect([...set]).toEqual([5]);
});
