import {
  FrameAllocator,
  FreeListAllocator,
  PoolAllocator,
  SizeClassAllocator,
  TlsfAllocator,
  type Heap,
} from 'stillheap';
import { expect, test } from 'vitest';
import { newHeap } from './subjects.js';

const makers = {
  frame: (heap: Heap) => new FrameAllocator(heap, { bytes: 1024 }),
  pool: (heap: Heap) => new PoolAllocator(heap, { chunkBytes: 32, chunks: 8 }),
  'ordered pool': (heap: Heap) => new PoolAllocator(heap, { chunkBytes: 32, chunks: 8, ordered: true }),
  'free list': (heap: Heap) => new FreeListAllocator(heap, { bytes: 1024 }),
  TLSF: (heap: Heap) => new TlsfAllocator(heap, { bytes: 1024 }),
  'size classes': (heap: Heap) => new SizeClassAllocator(heap, { bytes: 20_000 }),
};

// What `free` wrote is bookkeeping by definition, so this needs no knowledge of any layout.
test.each(Object.entries(makers).filter(([name]) => name !== 'frame'))(
  'check() sees every half-done free in %s',
  (name, make) => {
    const heap = newHeap();
    const allocator = make(heap);
    const [, second] = [1, 2, 3].map(() => allocator.allocate(32));
    const before = heap.i32.slice();
    allocator.free(second);
    const after = heap.i32.slice();
    const changed = [...after.keys()].filter((index) => after[index] !== before[index]);
    const missed = changed.filter((index) => {
      heap.i32.set(after);
      heap.i32[index] = before[index];
      try {
        allocator.check();
        return true;
      } catch (error) {
        return !String(error).includes('is damaged');
      }
    });
    expect(changed.length).toBeGreaterThan(3);
    // A free list's cursor is a hint, for which 0 is valid too.
    expect(missed).toHaveLength(name === 'free list' ? 1 : 0);
  },
);

test.each(Object.entries(makers))('check() sees a long underrun in %s', (_name, make) => {
  const allocator = make(newHeap());
  const address = allocator.allocate(32);
  allocator.check();
  allocator.heap.u8.fill(0, allocator.regionAddress + 24, address);
  expect(() => allocator.check()).toThrow(/is damaged/);
});
