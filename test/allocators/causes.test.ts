import { Heap, LinearAllocator, SizeClassAllocator, TlsfAllocator } from 'stillheap';
import { expect, test } from 'vitest';

const createHeap = () => new Heap({ bytes: 1 << 16 });

test.each([TlsfAllocator, LinearAllocator])('%o says so when it is the alignment that does not fit', (Kind) => {
  expect(() => new Kind(createHeap(), { bytes: 1024 }).allocate(20, 1 << 15)).toThrow(/20 bytes aligned to 32768/);
});

test('size classes with no `bytes` of their own blame their source', () => {
  const source = new TlsfAllocator(createHeap(), { bytes: 8192 });
  expect(() => new SizeClassAllocator(source).allocate(9000)).toThrow(/those of its source, which has no room/);
  expect(() => new SizeClassAllocator(createHeap(), { bytes: 8192 }).allocate(9000)).toThrow(/largest free block/);
});
