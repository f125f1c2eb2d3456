import { Heap, LinearAllocator, SizeClassAllocator, TlsfAllocator } from 'stillheap';
import { expect, test } from 'vitest';

const createHeap = () => new Heap({ bytes: 1 << 16 });

test.each([TlsfAllocator, LinearAllocator])('%o says so when it is the alignment that does not fit', (Kind) => {
  expect(() => new Kind(createHeap(), { bytes: 1024 }).allocate(20, 1 << 15)).toThrow(/20 bytes aligned to 32768/);
});

test('size classes name `bytes` only if they have it, and otherwise their source', () => {
  const source = new TlsfAllocator(createHeap(), { bytes: 8192 });
  expect(() => new SizeClassAllocator(source).allocate(9000)).toThrow(/its source has none/);
  expect(() => new SizeClassAllocator(createHeap(), { bytes: 8192 }).allocate(9000)).toThrow(/Raise `bytes`/);
});
