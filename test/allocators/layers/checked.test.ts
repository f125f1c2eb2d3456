import {
  checked,
  FrameAllocator,
  LinearAllocator,
  PoolAllocator,
  TlsfAllocator,
  UsageError,
  type Allocator,
} from 'stillheap';
import { describe, expect, expectTypeOf, test } from 'vitest';
import { OwnAllocator } from '../own-allocator.js';
import { bare, fill, newHeap } from '../subjects.js';

const bytesAt = ({ heap }: Allocator, address: number, length: number) => [
  ...new Set(heap.u8.subarray(address, address + length)),
];

// What a size-class allocator passes on is its source's to watch.
describe.each(bare.filter(({ name }) => !name.includes('checked')))('over $name', ({ create }) => {
  const make = () => checked(create(newHeap()).allocator);

  test('fills new and freed blocks', () => {
    const allocator = make();
    const address = allocator.allocate(96);
    expect(bytesAt(allocator, address, 96)).toEqual([0xcd]);
    allocator.free(address);
    expect(bytesAt(allocator, address, 96)).toEqual([0xdd]);
  });

  test.each([
    [93, 93],
    [93, 95],
    [96, 96],
    [96, 103],
    [96, -1],
  ])('finds that a block of %i bytes was written at %i', (bytes, offset) => {
    for (const call of ['free', 'check', 'reset', 'reallocate'] as const) {
      const allocator = make();
      allocator.tag = 'path';
      const address = allocator.allocate(bytes);
      allocator.heap.u8[address + offset] ^= 0x11;
      expect(() => allocator[call](address, 8)).toThrow(
        new RegExp(`overrun.*${bytes} bytes at ${address} tagged "path"`),
      );
    }
  });

  test.each([0, 4, 40, 95])('finds a write after free at %i, when asked and when the block is reused', (offset) => {
    for (const hasNeighbour of [false, true]) {
      for (const isAsked of [false, true]) {
        const allocator = make();
        const address = allocator.allocate(96);
        if (hasNeighbour) allocator.allocate(96);
        allocator.free(address);
        allocator.heap.u8[address + offset] ^= 0x11;
        const reuse = () => (fill(allocator, 96), allocator.reset(), fill(allocator, 96), allocator.check());
        expect(isAsked ? () => allocator.check() : reuse).toThrow(
          /write after free|free block .* was written to|overrun/,
        );
      }
    }
  });
});

test('a write after free names the block, and the allocation that found it changes nothing', () => {
  const allocator = checked(new TlsfAllocator(newHeap(), { bytes: 1024 }));
  const makeEnemy = () => allocator.allocate(64);
  const address = makeEnemy();
  allocator.free(address);
  allocator.heap.u8[address + 20] = 0;
  expect(() => allocator.allocateZeroed(64)).toThrow(/write after free.*freed 64 bytes.*allocated\s+(at )?makeEnemy/);
  expect([allocator.usedBytes, allocator.allocate(64)]).toEqual([0, address]);
});

test('finds a write to where a block was before it moved, and to where one has grown', () => {
  const allocator = checked(new TlsfAllocator(newHeap(), { bytes: 1024 }));
  const [first, second] = [allocator.allocate(64), allocator.allocate(64), allocator.allocate(8)];
  allocator.reallocate(second, 200);
  allocator.heap.u8[second + 32] = 1;
  expect(allocator.reallocate(first, 128)).toBe(first);
  expect(() => allocator.check()).toThrow(/write after free/);
  allocator.check();
});

test('finds use after endFrame and after rewind, and overruns at both', () => {
  const frame = checked(new FrameAllocator(newHeap(), { bytes: 1024 }));
  for (const end of [() => frame.endFrame(), (mark: number) => frame.rewind(mark)]) {
    const mark = frame.mark();
    const address = frame.allocate(30);
    end(mark);
    expect([frame.leaks(), bytesAt(frame, address, 30)]).toEqual([[], [0xdd]]);
    frame.heap.u8[address] = 1;
    expect(() => frame.allocate(30)).toThrow(/write after free/);
    const next = frame.mark();
    frame.heap.u8[frame.allocate(30) + 30] = 1;
    expect(() => end(next)).toThrow(/overrun/);
    frame.endFrame();
  }
});

test('has the members of what it wraps, and no others', () => {
  const frame = checked(new FrameAllocator(newHeap(), { bytes: 64 }));
  const tlsf = checked(new TlsfAllocator(newHeap(), { bytes: 64 }));
  expectTypeOf(frame.mark).toEqualTypeOf<() => number>();
  expectTypeOf(tlsf).not.toHaveProperty('endFrame');
  expect(['endFrame' in frame, 'endFrame' in tlsf, 'allocateRun' in frame]).toEqual([true, false, false]);
  const scope = frame.scope();
  frame.allocate(8);
  scope[Symbol.dispose]();
  frame.endFrame();
  expect([frame.lastFrameBytes, frame.leaks()]).toEqual([8, []]);
  expect(() => checked({} as never)).toThrow(/expected an Allocator/);
});

test('extraGuardBytes finds an overrun from one full block into the next', () => {
  const overrun = (extraGuardBytes: number) => () => {
    const arena = checked(new LinearAllocator(newHeap(), { bytes: 1024 }), { extraGuardBytes });
    const [first] = [arena.allocate(16), arena.allocate(16)];
    arena.heap.u8[first + 16] = 1;
    arena.check();
  };
  expect(overrun(0)).not.toThrow();
  expect(overrun(8)).toThrow(/overrun/);
});

test('reports leaks by tag and call site', () => {
  const allocator = checked(new PoolAllocator(newHeap(), { chunkBytes: 32, chunks: 8, name: 'pool' }));
  expect(allocator.leakReport()).toBe('');
  const spawnBullet = () => allocator.allocate(20);
  allocator.tag = 'bullets';
  const bullets = [1, 2, 3].map(spawnBullet);
  allocator.tag = 'boss';
  allocator.allocate(32);
  allocator.free(bullets[0]);
  expect(allocator.leaks()[0]).toEqual({
    address: bullets[1],
    bytes: 20,
    tag: 'bullets',
    site: expect.stringMatching(/^(at )?spawnBullet[ @].*checked\.test\.ts.*:\d+/),
  });
  expect(allocator.leakReport()).toMatch(
    /^pool: 40 bytes in 2 blocks tagged "bullets".*\npool: 32 bytes in 1 block tagged "boss"/s,
  );
});

test('leaves alone the blocks that are older than it, and frees them', () => {
  const pool = new PoolAllocator(newHeap(), { chunkBytes: 16, chunks: 3 });
  const [before, middle, after] = fill(pool, 16);
  pool.free(middle);
  const allocator = checked(pool);
  allocator.allocate(16);
  expect([bytesAt(pool, before, 16), bytesAt(pool, after, 16)]).toEqual([[0], [0]]);
  allocator.free(before);
  expect(pool.usedBytes).toBe(32);
});

test('works over an allocator that has only the contract and keeps links in freed memory', () => {
  const allocator = checked(OwnAllocator.create(newHeap(), 4), { extraGuardBytes: 4 });
  for (const address of fill(allocator, 50)) allocator.free(address);
  const address = allocator.reallocate(allocator.allocate(50), 60);
  allocator.heap.u8[address + 60] = 0;
  expect(() => allocator.free(address)).toThrow(/overrun/);
  allocator.free(address);
  allocator.heap.u8[address + 20] = 0;
  expect(() => allocator.allocate(8)).toThrow(/write after free/);
  expect(() => allocator.free(address)).toThrow(UsageError);
  allocator.allocate(8);
  allocator.reset();
  expect(fill(allocator, 8)).toHaveLength(4);
});

test('follows a snapshot back without a false alarm, as often as asked', () => {
  const inner = new TlsfAllocator(newHeap(), { bytes: 4096 });
  const allocator = checked(inner);
  const { heap, regionAddress } = inner;
  const [kept, freed] = [allocator.allocate(30), allocator.allocate(100), allocator.allocate(8)];
  allocator.free(freed);
  const [bytes, records] = [heap.u8.slice(regionAddress, regionAddress + inner.extentBytes), allocator.saveRecords()];
  for (let round = 0; round < 2; round++) {
    allocator.reallocate(kept, 40);
    for (const address of fill(allocator, 50)) allocator.free(address);
    heap.u8.fill(0x33, regionAddress, regionAddress + inner.regionBytes);
    heap.u8.set(bytes, regionAddress);
    allocator.restoreRecords(records);
    allocator.check();
    expect(allocator.leaks().map((leak) => leak.bytes)).toEqual([30, 8]);
  }
  heap.u8[kept + 30] = 0;
  expect(() => allocator.free(kept)).toThrow(/overrun/);
});
