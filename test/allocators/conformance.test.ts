import { CapacityError, Heap, TlsfAllocator, UsageError } from 'stillheap';
import { describe, expect, test } from 'vitest';
import { bare, blocksOf, fill, HEAP_BYTES, newHeap, subjects } from './subjects.js';

const BAD_NUMBERS = [NaN, -8, 8.5, Infinity, 2 ** 30, 2 ** 32 + 8, '8', null, undefined, 8n] as number[];

describe.each(subjects)('$name', ({ create, maxAlign }) => {
  const make = () => create(newHeap()).allocator;

  test('aligns, to 8 by default, and gives an empty request an address of its own', () => {
    const allocator = make();
    const addresses = [allocator.allocate(0), allocator.allocate(0), allocator.allocate(1), allocator.allocate(3)];
    expect(new Set([0, ...addresses]).size).toBe(5);
    expect(addresses.map((address) => address % 8)).toEqual([0, 0, 0, 0]);
    for (let align = 1; align <= maxAlign; align *= 2) {
      const address = allocator.allocate(5, align);
      expect(address % align).toBe(0);
      allocator.free(address);
    }
  });

  test('refuses bad arguments', () => {
    const allocator = make();
    const address = allocator.allocate(16);
    const before = blocksOf(allocator);
    for (const bad of BAD_NUMBERS) {
      expect(() => allocator.allocate(bad)).toThrow(UsageError);
      expect(() => allocator.tryAllocate(bad)).toThrow(UsageError);
      expect(() => allocator.reallocate(address, bad)).toThrow(UsageError);
      expect(() => allocator.reallocate(bad, 8)).toThrow(UsageError);
      expect(() => allocator.free(bad)).toThrow(UsageError);
      expect(allocator.owns(bad)).toBe(false);
    }
    for (const align of [0, 3, 24, -8, 0.5, NaN, 2 ** 30])
      expect(() => allocator.allocate(8, align)).toThrow(UsageError);
    expect(blocksOf(allocator)).toEqual(before);
  });

  test('refuses a double free, an inner address, a foreign one and one from before a reset', () => {
    const allocator = make();
    const foreign = new TlsfAllocator(allocator.heap, { bytes: 64 }).allocate(8);
    const [first, second, third] = [1, 2, 3].map(() => allocator.allocate(64));
    allocator.free(second);
    for (const address of [second, first + 8, first + 1, foreign, 0, HEAP_BYTES, HEAP_BYTES + 64]) {
      expect(() => allocator.free(address)).toThrow(/not a live block/);
      expect(() => allocator.reallocate(address, 8)).toThrow(UsageError);
      expect(() => allocator.sizeOf(address)).toThrow(UsageError);
    }
    allocator.check();
    allocator.reset();
    allocator.allocate(64);
    expect(() => allocator.free(third)).toThrow(UsageError);
  });

  test('names itself, the request, the limit and an option when full', () => {
    const allocator = make();
    fill(allocator, 72);
    expect(() => allocator.allocate(72)).toThrow(CapacityError);
    expect(() => allocator.allocate(72)).toThrow(
      new RegExp(`^${allocator.name} .*72 bytes.*limit is \\d+.*Raise \`\\w+\``),
    );
    expect(allocator.tryAllocateZeroed(72)).toBe(0);
    expect(allocator.tryAllocate(2 ** 30 - 1)).toBe(0);
    expect(allocator.usedBytes).toBeLessThanOrEqual(allocator.capacityBytes);
  });

  test('holds as much again after everything is freed, and after a reset, and keeps its peak', () => {
    const allocator = make();
    const addresses = fill(allocator, 72);
    const { usedBytes } = allocator;
    for (const address of addresses) allocator.free(address);
    expect([allocator.usedBytes, allocator.peakBytes]).toEqual([0, usedBytes]);
    expect(fill(allocator, 72)).toHaveLength(addresses.length);
    allocator.reset();
    expect([allocator.usedBytes, allocator.peakBytes]).toEqual([0, usedBytes]);
    expect(fill(allocator, 72)).toHaveLength(addresses.length);
  });

  test('gives all back to its source when disposed, and then refuses every call', () => {
    const { allocator, source } = create(newHeap());
    const [address] = fill(allocator, 72);
    const disposable = allocator as unknown as Disposable;
    disposable[Symbol.dispose]();
    disposable[Symbol.dispose]();
    expect(source?.usedBytes ?? 0).toBe(0);
    for (const call of [() => allocator.tryAllocate(8), () => allocator.reset(), () => allocator.usedBytes]) {
      expect(call).toThrow(/disposed/);
    }
    expect(() => allocator.free(address)).toThrow(UsageError);
  });
});

describe.each(bare)('$name', ({ create }) => {
  test('is restored by copying the bytes back', () => {
    const heap = newHeap();
    const { allocator, source } = create(heap);
    // A checked source has records outside the heap.
    const checks = source as { saveRecords?(): unknown; restoreRecords?(records: unknown): void } | undefined;
    const kept = [1, 2, 3].map(() => allocator.allocate(40));
    const [bytes, records] = [heap.u8.slice(), checks?.saveRecords?.()];
    const play = () => {
      allocator.free(kept[1]);
      return [fill(allocator, 50), allocator.usedBytes, allocator.peakBytes];
    };
    const first = play();
    allocator.reset();
    heap.u8.set(bytes);
    checks?.restoreRecords?.(records);
    expect(play()).toEqual(first);
  });

  test('works in a buffer full of junk', () => {
    const buffer = new Uint8Array(HEAP_BYTES).fill(0xa7).buffer;
    const { allocator } = create(new Heap({ buffer }));
    expect(fill(allocator, 24)).toEqual(fill(create(newHeap()).allocator, 24));
    allocator.check();
  });

  test('says so when its WebAssembly.Memory has grown', () => {
    const memory = new WebAssembly.Memory({ initial: HEAP_BYTES >> 16 });
    const { allocator } = create(new Heap({ buffer: memory }));
    const address = allocator.allocate(16);
    memory.grow(1);
    const calls = [
      () => allocator.allocate(8),
      () => allocator.tryAllocate(8),
      () => allocator.tryAllocate(8, 16),
      () => allocator.reallocate(address, 8),
      () => allocator.free(address),
      () => allocator.reset(),
      () => allocator.owns(address),
      () => allocator.check(),
      () => blocksOf(allocator),
      () => allocator.usedBytes,
      () => allocator.peakBytes,
      () => allocator.largestFreeBytes,
    ];
    for (const call of calls) expect(call).toThrow(/detached.*WebAssembly\.Memory grew/);
  });
});
