import fc from 'fast-check';
import { FreeListAllocator, Heap, logged, SizeClassAllocator, TlsfAllocator, UsageError } from 'stillheap';
import { describe, expect, test } from 'vitest';
import { blocksOf, fill, newHeap } from '../subjects.js';

describe.each([TlsfAllocator, FreeListAllocator])('$name', (General) => {
  const make = (bytes = 4096) => new General(newHeap(), { bytes });

  test('merges a freed block with both neighbours at once', () => {
    const allocator = make(4 * 72);
    const [first, second, third] = fill(allocator, 64);
    for (const address of [first, third, second]) allocator.free(address);
    expect(blocksOf(allocator)[0]).toEqual({ address: first, bytes: 208, isLive: false });
    expect([allocator.largestFreeBytes, allocator.tryAllocate(209), allocator.tryAllocate(208)]).toEqual([
      208,
      0,
      first,
    ]);
  });

  test('grows and shrinks a block in place', () => {
    const allocator = make();
    const [first, second, last] = [1, 2, 3].map(() => allocator.allocate(64));
    allocator.free(second);
    expect(allocator.reallocate(first, 136)).toBe(first);
    expect(allocator.reallocate(first, 16)).toBe(first);
    expect(allocator.allocate(112)).toBe(first + 24);
    expect(allocator.reallocate(last, 4096 - 152)).toBe(last);
    expect(allocator.usedBytes).toBe(4096);
  });

  test('aligns to any power of two, and the gap stays usable', () => {
    const allocator = make(200_000);
    const address = allocator.allocate(8, 1 << 16);
    expect(address % (1 << 16)).toBe(0);
    expect(allocator.allocate(30_000)).toBeLessThan(address);
    expect(allocator.tryAllocate(8, 1 << 29)).toBe(0);
  });

  test('is not fooled by contents that copy a header, or by a block of an allocator inside it', () => {
    const allocator = make();
    const address = allocator.allocate(256);
    for (let at = 0; at < 256; at += 8) allocator.heap.u8.copyWithin(address + at, address - 8, address);
    for (let at = 8; at < 256; at += 8) expect(allocator.owns(address + at)).toBe(false);
    expect(() => allocator.free(new General(allocator, { bytes: 256 }).allocate(16))).toThrow(UsageError);
  });

  test('notices an overrun and a write after free without any layer', () => {
    const allocator = make();
    const [first, , third] = [1, 2, 3, 4].map(() => allocator.allocate(64));
    allocator.heap.u8[first + 64] ^= 1;
    expect(() => allocator.free(first)).toThrow(/damaged: the header/);
    expect(() => allocator.check()).toThrow(/damaged: the header/);
    allocator.heap.u8[first + 64] ^= 1;
    allocator.free(third);
    allocator.heap.i32[third >> 2] = first;
    expect(() => allocator.allocate(64)).toThrow(/damaged: the free block/);
    expect(() => allocator.check()).toThrow(/damaged: the free block/);
  });
});

test.each(['first', 'best'] as const)('%s fit picks the block that its name says', (fit) => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(400), fc.nat(100)), { maxLength: 150, size: 'max' }), (steps) => {
      const allocator = new FreeListAllocator(newHeap(), { bytes: 6000, fit });
      const live: number[] = [];
      for (const [bytes, pick] of steps) {
        if (pick < 40 && live.length > 0) allocator.free(live.splice(pick % live.length, 1)[0]);
        const fitting = blocksOf(allocator).filter((block) => !block.isLive && block.bytes >= Math.max(bytes, 16));
        if (fit === 'best') fitting.sort((left, right) => left.bytes - right.bytes);
        const address = allocator.tryAllocate(bytes);
        expect(address).toBe(fitting[0]?.address ?? 0);
        if (address !== 0) live.push(address);
      }
    }),
    { numRuns: 40 },
  );
});

test('a free list refuses an unknown fit', () => {
  expect(() => new FreeListAllocator(newHeap(), { bytes: 64, fit: 'worst' as never })).toThrow(/'first' or 'best'/);
});

describe('TLSF', () => {
  test('is restored by its extent alone, over junk', () => {
    const heap = newHeap();
    const allocator = new TlsfAllocator(heap, { bytes: 100_000 });
    const blocks = [40, 500, 8, 90, 2000, 16].map((bytes) => allocator.allocate(bytes));
    for (const index of [1, 5, 3]) allocator.free(blocks[index]);
    const { regionAddress, regionBytes, extentBytes } = allocator;
    expect(extentBytes).toBeLessThan(4000);
    const saved = heap.u8.slice(regionAddress, regionAddress + extentBytes);
    const expected = fill(allocator, 72);
    heap.u8.fill(0x5a, regionAddress, regionAddress + regionBytes);
    heap.u8.set(saved, regionAddress);
    allocator.check();
    expect(fill(allocator, 72)).toEqual(expected);
  });

  test('writes nothing beyond its extent when made', () => {
    const heap = new Heap({ buffer: new Uint8Array(1 << 20).fill(1).buffer });
    const { regionAddress, extentBytes } = new TlsfAllocator(heap, { bytes: 1_000_000 });
    expect(heap.u8.subarray(regionAddress + extentBytes).every((byte) => byte === 1)).toBe(true);
  });

  test('reaches the end of the largest heap', () => {
    const allocator = new TlsfAllocator(new Heap({ bytes: 2 ** 30 }), { bytes: 2 ** 30 - 2048 });
    const huge = allocator.allocate(2 ** 30 - 4096);
    const small = fill(allocator, 16);
    expect(small.at(-1)).toBeGreaterThan(2 ** 30 - 512);
    allocator.free(huge);
    expect(allocator.allocate(2 ** 29)).toBe(huge);
    allocator.check();
  });
});

describe('size classes', () => {
  test('serve small requests from slabs and pass larger ones on', () => {
    const source = logged(new TlsfAllocator(newHeap(), { bytes: 100_000 }));
    const allocator = new SizeClassAllocator(source);
    const calls = () => source.totals()[0].allocationCount - 1;
    const small = Array.from({ length: 50 }, (_, index) => allocator.allocate(17 + (index % 16)));
    expect([calls(), small[49] - small[0], allocator.sizeOf(small[0])]).toEqual([1, 49 * 32, 32]);
    const large = allocator.allocate(257);
    expect(calls()).toBe(2);
    allocator.free(large);
    expect(source.events().at(-1)?.kind).toBe('free');
  });

  test('let one size have the memory that another has freed', () => {
    const make = () => new SizeClassAllocator(newHeap(), { bytes: 50_000 });
    const allocator = make();
    for (const address of fill(allocator, 16)) allocator.free(address);
    expect(fill(allocator, 200)).toHaveLength(fill(make(), 200).length);
  });

  test('need a size when they stand on a heap', () => {
    expect(() => new SizeClassAllocator(newHeap())).toThrow(/give `bytes`, or an allocator/);
  });
});
