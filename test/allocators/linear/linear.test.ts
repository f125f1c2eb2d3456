import { CapacityError, FrameAllocator, LinearAllocator, TlsfAllocator, UsageError } from 'stillheap';
import { describe, expect, test } from 'vitest';
import { fill, newHeap } from '../subjects.js';

describe.each([LinearAllocator, FrameAllocator])('$name', (Arena) => {
  const make = (bytes = 1024) => new Arena(newHeap(), { bytes });

  test('gives every byte of its budget', () => {
    expect(make().tryAllocate(1024, 64)).not.toBe(0);
    expect(make().tryAllocate(1025)).toBe(0);
    expect(fill(make(), 8)).toHaveLength(128);
  });

  test('rewinds to a mark, keeping what came before', () => {
    const arena = make();
    const kept = arena.allocate(24);
    arena.heap.u8.fill(7, kept, kept + 24);
    const mark = arena.mark();
    const dropped = arena.allocate(100);
    arena.rewind(mark);
    expect([arena.usedBytes, arena.peakBytes, arena.owns(kept), arena.owns(dropped)]).toEqual([24, 128, true, false]);
    expect(arena.allocateZeroed(200)).toBe(dropped);
    arena.rewind(mark);
    expect([...arena.heap.u8.subarray(kept, kept + 24)]).toEqual(Array(24).fill(7));
  });

  test('refuses a mark that is stale, foreign or no mark', () => {
    const arena = make();
    const other = new Arena(arena.heap, { bytes: 1024 });
    const beforeReset = [arena.mark(), arena.allocate(64) && arena.mark()];
    arena.reset();
    const outer = arena.mark();
    arena.allocate(16);
    const inner = arena.mark();
    arena.rewind(outer);
    arena.allocate(64);
    arena.mark();
    for (const mark of [...beforeReset, inner, other.mark(), NaN, -1, outer + 0.5, outer + 2 ** 32]) {
      expect(() => arena.rewind(mark)).toThrow(/not a current mark/);
    }
    expect(arena.usedBytes).toBe(64);
  });

  test('grows the last block in place, but never across a mark', () => {
    const arena = make();
    const address = arena.allocate(16);
    expect([arena.reallocate(address, 512), arena.usedBytes]).toEqual([address, 512]);
    expect([arena.reallocate(address, 32), arena.usedBytes]).toEqual([address, 32]);
    const mark = arena.mark();
    expect(arena.reallocate(address, 64)).toBe(address + 32);
    arena.rewind(mark);
    expect(arena.usedBytes).toBe(32);
  });

  test('takes freed blocks back once they are on top', () => {
    const arena = make(20_000);
    const [first, second, third] = [16, 10_000, 16].map((bytes) => arena.allocate(bytes));
    arena.free(second);
    expect(arena.usedBytes).toBe(10_032);
    arena.free(third);
    expect([arena.usedBytes, arena.sizeOf(first)]).toEqual([16, 16]);
  });

  test('rewinds at the end of a scope, once', () => {
    const arena = make();
    const scope = arena.scope();
    arena.allocate(64);
    scope[Symbol.dispose]();
    arena.allocate(8);
    scope[Symbol.dispose]();
    expect(arena.usedBytes).toBe(8);
  });

  test('overflows into its source up to a limit, and gives that back at rewind and reset', () => {
    const source = new TlsfAllocator(newHeap(), { bytes: 20_000 });
    const arena = new Arena(source, { bytes: 256, overflowBytes: 1024 });
    const idle = source.usedBytes;
    arena.allocate(256);
    const mark = arena.mark();
    expect(fill(arena, 64)).toHaveLength(16);
    expect(() => arena.allocate(8)).toThrow(/1280 bytes.*`overflowBytes`/);
    arena.rewind(mark);
    expect(source.usedBytes).toBe(idle);
    arena.allocate(1000);
    expect(source.usedBytes).toBeGreaterThan(idle + 1000);
    arena.reset();
    expect(source.usedBytes).toBe(idle);
  });

  test('overflows by less when its source is short', () => {
    const source = new TlsfAllocator(newHeap(), { bytes: 5000 });
    const arena = new Arena(source, { bytes: 4096, overflowBytes: 4096 });
    arena.allocate(4096);
    expect(arena.tryAllocate(100)).not.toBe(0);
    expect(() => arena.allocate(2000)).toThrow(CapacityError);
  });

  test('refuses bad options', () => {
    expect(() => new Arena(newHeap(), { bytes: 64, overflowBytes: 64 })).toThrow(/needs an allocator as its source/);
    for (const bytes of [0, -1, 1.5, NaN, 2 ** 31]) expect(() => make(bytes)).toThrow(UsageError);
    expect(() => new Arena(newHeap(), undefined as never)).toThrow(/options must be an object/);
    expect(() => new Arena({} as never, { bytes: 64 })).toThrow(/source must be a Heap or an Allocator/);
  });
});

describe('frames', () => {
  test.each([1, 2, 3])('a block lives for %i', (frames) => {
    const arena = new FrameAllocator(newHeap(), { bytes: 64, frames });
    const address = arena.allocate(64);
    arena.heap.u8.fill(9, address, address + 64);
    for (let frame = 1; frame < frames; frame++) {
      arena.endFrame();
      arena.allocateZeroed(64);
      expect([arena.owns(address), arena.heap.u8[address + 63]]).toEqual([true, 9]);
    }
    arena.endFrame();
    expect([arena.owns(address), arena.usedBytes]).toEqual([false, 0]);
    expect(arena.allocate(64)).toBe(address);
  });

  test("an earlier frame's mark is refused, however alike the frames are", () => {
    const arena = new FrameAllocator(newHeap(), { bytes: 64 });
    const stale = arena.mark();
    for (let frame = 0; frame < 1100; frame++) {
      arena.endFrame();
      arena.mark();
      expect(() => arena.rewind(stale)).toThrow(UsageError);
    }
  });

  test('lastFrameBytes is the most that the last frame used', () => {
    const arena = new FrameAllocator(newHeap(), { bytes: 1024 });
    const mark = arena.mark();
    arena.allocate(800);
    arena.rewind(mark);
    arena.allocate(8);
    arena.endFrame();
    expect(arena.lastFrameBytes).toBe(800);
    arena.free(arena.allocate(40));
    arena.endFrame();
    expect([arena.lastFrameBytes, arena.peakBytes]).toEqual([40, 800]);
  });

  test('a full frame names the option that its owner chose', () => {
    const arena = new FrameAllocator(newHeap(), { bytes: 64, name: 'frame' });
    arena.budgetOption = 'frameBytes';
    expect(() => arena.allocate(72)).toThrow(/^frame has no room for 72 bytes: its limit is 64 .*`frameBytes`/);
    expect(arena.heap.regions.map(({ owner }) => owner)).toEqual([arena]);
  });
});
