import { HandleTable, Heap, ObjectPool, UsageError } from 'stillheap';
import { FreeListAllocator, LinearAllocator, PoolAllocator, SizeClassAllocator, TlsfAllocator } from 'stillheap';
import { expect, test } from 'vitest';
import { setUp } from '../bitecs/support.js';

test('the methods that get passed to forEach or a timer say when they have lost their object', () => {
  const heap = new Heap({ bytes: 1 << 18 });
  const { memory } = setUp({ heapBytes: 1 << 18 });
  const table = new HandleTable({ capacity: 1 });
  const allocators = [
    new TlsfAllocator(heap, { bytes: 4096 }),
    new FreeListAllocator(heap, { bytes: 4096, fit: 'first' }),
    new LinearAllocator(heap, { bytes: 4096 }),
    new PoolAllocator(heap, { chunkBytes: 8, chunks: 1 }),
    new SizeClassAllocator(heap, { bytes: 1 << 15 }),
    memory.frame,
    memory.frame.scope(),
  ];
  const owners = [
    ...allocators.map((allocator) => [allocator, 'free']),
    ...['get', 'retain', 'release'].map((name) => [table, name]),
    [new ObjectPool({ capacity: 1, create: () => ({}) }), 'release'],
    [memory, 'endFrame'],
  ];
  for (const [owner, name] of owners) {
    expect(() => [8].forEach(owner[name])).toThrow(UsageError);
    expect(() => [8].forEach(owner[name])).toThrow(/without its object/);
  }
});
