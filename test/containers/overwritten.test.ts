import fc from 'fast-check';
import { i32, SmallVector, smallVector, struct, UsageError } from 'stillheap';
import { createMemory, createWorld, removeEntity } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { kinds } from './kinds.js';
import { createAllocator, FaultyAllocator } from './support.js';

/** Refuses to free what it has not lent, and keeps a neighbour of known bytes after each block. */
class Neighbourhood extends FaultyAllocator {
  neighbours = [];

  tryAllocate(bytes) {
    if (bytes > 2048) return 0;
    const address = super.tryAllocate(bytes);
    const neighbour = this.inner.allocate(64);
    this.heap.u8.fill(0x33, neighbour, neighbour + 64);
    this.neighbours.push(neighbour);
    return address;
  }

  free(address) {
    if (!this.blocks.has(address)) throw new Error(`Freed another's block at ${address}.`);
    super.free(address);
  }
}

const anyJunk = fc.oneof(fc.integer({ min: -2, max: 40 }), fc.integer(), fc.constantFrom('neighbour', 'nudge'));
const anyDamage = fc.array(fc.tuple(fc.oneof(fc.nat(3), fc.nat(200), fc.constant('all')), anyJunk), { minLength: 1 });

test.each(Object.entries(kinds))('%s, overwritten, ends each call and harms no other block', (_, { make, calls }) => {
  const property = fc.property(anyDamage, fc.nat(20), (damage, first) => {
    const allocator = new Neighbourhood();
    const { i32: words, u8 } = allocator.heap;
    const container = make(allocator);
    const [[address, bytes]] = allocator.blocks;
    for (const [place, junk] of damage) {
      const at = (address >> 2) + (place === 'all' ? 0 : place % (bytes >> 2));
      const value = { neighbour: allocator.neighbours[0] >> 2, nudge: words[at] + 9 }[junk] ?? junk;
      words.fill(value, at, at + (place === 'all' ? bytes >> 2 : 1));
    }
    for (const index of calls.keys()) {
      try {
        calls[(first + index) % calls.length](container);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
      }
    }
    container.dispose();
    allocator.inner.check();
    expect(allocator.neighbours.every((at) => u8.subarray(at, at + 64).every((byte) => byte === 0x33))).toBe(true);
  });
  fc.assert(property, { numRuns: 100 });
});

test("a vector with a copy of another's header does not take its block", () => {
  const allocator = new FaultyAllocator();
  const [owner, copy] = [new SmallVector(allocator, i32, 1), new SmallVector(allocator, i32, 1)];
  const [from, to] = allocator.blocks.keys();
  owner.append([1, 2, 3]);
  allocator.heap.u8.copyWithin(to, from, from + 16);
  expect(() => copy.push(9)).toThrow('SmallVector is damaged: its bytes were overwritten.');
  copy.dispose();
  expect(owner.toArray()).toEqual([1, 2, 3]);
});

test('a list field that was overrun says so, and its entity can still be removed', () => {
  const world = createWorld();
  const memory = createMemory(world, { entities: 4 });
  const Path = memory.component('Path', { points: smallVector(i32, 2) });
  const [first, second] = [memory.archetype(Path).spawn(), memory.archetype(Path).spawn()];
  const { points } = Path;
  points.view.fill(-7, points.offset(first), points.offset(second));
  expect(() => points.push(second, 1)).toThrow(/Path.points is damaged/);
  removeEntity(world, second);
  expect(points.length(memory.archetype(Path).spawn())).toBe(0);
});

test('an array of records whose length was overwritten gives no address', () => {
  const allocator = createAllocator();
  const records = struct({ x: i32 }).bind(allocator);
  const array = records.createArray(2);
  allocator.heap.i32[array >> 2] = 500;
  expect(() => records.at(array, 400)).toThrow(/not the address of an array/);
});
