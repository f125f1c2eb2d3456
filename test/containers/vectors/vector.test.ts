import fc from 'fast-check';
import {
  CapacityError,
  f32,
  f64,
  Heap,
  i32,
  SmallVector,
  StaticVector,
  TlsfAllocator,
  u8,
  UsageError,
} from 'stillheap';
import { describe, expect, test } from 'vitest';
import { anyType, createAllocator, failEachAllocation, fits, types } from '../support.js';
import { anyProgram, runProgram } from './vector-model.js';

function small(allocator, values, inline = 4, type = i32) {
  const vector = new SmallVector(allocator, type, inline);
  for (const value of values) vector.push(value);
  return vector;
}

describe('against an Array', () => {
  const anyShape = fc.record({ isSmall: fc.boolean(), size: fc.constantFrom(0, 1, 4, 4, 4, 25) });

  test('any two vectors agree with it and leak nothing, whichever allocation fails', () => {
    const property = fc.property(anyProgram, anyType, fc.tuple(anyShape, anyShape), (program, type, shapes) => {
      failEachAllocation((allocator) => {
        const lists = [];
        const made = shapes.every(({ isSmall, size }) =>
          fits(() => lists.push(new (isSmall ? SmallVector : StaticVector)(allocator, type, size))),
        );
        const mayRunOut = () => allocator.requests === allocator.failAt + 1 || shapes.some(({ isSmall }) => !isSmall);
        if (made) runProgram(program, type, lists, mayRunOut);
        for (const list of lists) list.dispose();
      });
    });
    fc.assert(property, { numRuns: 150 });
  });

  test('sort orders long vectors, with or without a comparison', () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: -50, max: 50 }), { maxLength: 200, size: 'max' }), (values) => {
        const vector = small(createAllocator(), values);
        vector.sort((a, b) => b - a);
        expect(vector.toArray()).toEqual(values.toSorted((a, b) => b - a));
        vector.sort();
        expect([...vector]).toEqual(values.toSorted((a, b) => a - b));
      }),
    );
  });
});

describe('StaticVector', () => {
  test.each(types)('holds exactly its capacity of $name, and then names the limit', (type) => {
    const vector = new StaticVector(createAllocator(), type, 3, { name: 'Slots' });
    vector.append([1, 2, 3]);
    expect(vector.tryPush(4)).toBe(false);
    expect(() => vector.push(4)).toThrow(
      new CapacityError('Slots has no room for 4 elements: its limit is 3 elements. Raise `capacity`.'),
    );
    expect(vector.toArray()).toEqual([1, 2, 3]);
  });
});

describe('SmallVector', () => {
  test('stays inline up to its size, then doubles', () => {
    const allocator = createAllocator();
    const vector = small(allocator, []);
    const { usedBytes } = allocator;
    vector.append([1, 2, 3, 4]);
    expect([vector.isInline, allocator.usedBytes]).toEqual([true, usedBytes]);
    const capacities = new Set();
    while (vector.length < 100) capacities.add((vector.push(0), vector.capacity));
    expect([...capacities]).toEqual([8, 16, 32, 64, 128]);
    expect(vector.isInline).toBe(false);
  });

  test('push five, pop three and shrink: two elements, inline again, nothing spilled', () => {
    const allocator = createAllocator();
    const vector = small(allocator, []);
    const { usedBytes } = allocator;
    vector.append([1, 2, 3, 4, 5]);
    expect([vector.pop(), vector.pop(), vector.pop()]).toEqual([5, 4, 3]);
    vector.shrinkToFit();
    expect([vector.toArray(), vector.isInline, allocator.usedBytes]).toEqual([[1, 2], true, usedBytes]);
  });

  test('shrinkToFit takes an exact block when the elements do not fit inline', () => {
    const vector = small(createAllocator(), [1, 2, 3, 4, 5]);
    vector.shrinkToFit();
    expect([vector.capacity, vector.toArray()]).toEqual([5, [1, 2, 3, 4, 5]]);
  });

  const lists = [[5], [6, 7, 8, 9], [0, 1, 2, 3, 4], [9, 8, 7, 6, 5, 4, 3, 2, 1]];
  test.each(lists.flatMap((a) => lists.map((b) => [a, b])))('swaps %j with %j, and allocates nothing', (a, b) => {
    const allocator = createAllocator();
    const [first, second] = [small(allocator, a), small(allocator, b)];
    while (allocator.tryAllocate(8) !== 0);
    first.swap(second);
    expect([first.toArray(), second.toArray()]).toEqual([b, a]);
  });

  test('swaps with itself, and swaps and copies across heaps and types', () => {
    const [first, second] = [small(createAllocator(), [1, 2, 3, 4, 5]), small(createAllocator(), [6])];
    first.swap(first);
    first.swap(second);
    expect([first.toArray(), second.toArray()]).toEqual([[6], [1, 2, 3, 4, 5]]);
    first.append(small(createAllocator(), [1.5, -2.5], 1, f64));
    expect(first.toArray()).toEqual([6, 1, -2]);
    expect(() => first.swap(small(createAllocator(), [], 1, u8))).toThrow(/i32 cannot swap with one of u8/);
  });
});

describe.each(Object.entries({ StaticVector, SmallVector }))('every call of a %s', (_, Kind) => {
  test.each([-1, 2, 0.5, NaN, Infinity, 2 ** 32, undefined, '1'])('refuses the index %j', (index) => {
    const vector = new Kind(createAllocator(), f32, 4);
    vector.append([1, 2]);
    for (const call of ['get', 'set', 'removeAt', 'swapRemove'])
      expect(() => vector[call](index, 9)).toThrow(UsageError);
    expect(() => vector.insert(index === 2 ? 3 : index, 9)).toThrow(/index .* is out of range, as the length is 2/);
    expect(vector.toArray()).toEqual([1, 2]);
  });

  test.each([-1, 1.5, NaN, 2 ** 30, '4'])('refuses the size %j', (size) => {
    const allocator = createAllocator();
    expect(() => new Kind(allocator, f32, size)).toThrow(UsageError);
    expect(allocator.usedBytes).toBe(0);
    const vector = new Kind(allocator, f32, 4);
    for (const call of ['resize', 'tryResize', 'extend']) expect(() => vector[call](size)).toThrow(UsageError);
  });

  test('refuses what is not an allocator, a type or a source', () => {
    const allocator = createAllocator();
    expect(() => new Kind(allocator.heap, f32, 4)).toThrow(/needs an allocator/);
    expect(() => new Kind(allocator, Float32Array, 4)).toThrow(/not an element type/);
    const vector = new Kind(allocator, f32, 4);
    for (const source of [3, '12', undefined, new Set([1])]) expect(() => vector.append(source)).toThrow(UsageError);
    expect(() => vector.swap([])).toThrow(UsageError);
  });

  test('finds an f32 by the number that was pushed', () => {
    const vector = new Kind(createAllocator(), f32, 4);
    vector.append([0.1, 0.2]);
    expect(vector.indexOf(0.2)).toBe(1);
  });

  test('a comparison that throws loses no element', () => {
    const values = Array.from({ length: 40 }, (_, index) => (index * 7) % 40);
    const vector = new Kind(createAllocator(), i32, 40);
    vector.append(values);
    let calls = 0;
    expect(() => vector.sort((a, b) => (++calls < 50 ? a - b : JSON.parse('{')))).toThrow(SyntaxError);
    expect(new Set(vector)).toEqual(new Set(values));
  });

  test('`using` frees it once, and it refuses calls afterwards', () => {
    const allocator = createAllocator();
    let kept;
    {
      using vector = new Kind(allocator, f32, 1);
      kept = vector;
      vector.tryAppend([1, 2, 3]);
    }
    kept.dispose();
    expect(allocator.usedBytes).toBe(0);
    for (const call of ['push', 'get', 'clear', 'toArray']) expect(() => kept[call](0)).toThrow(/has been disposed/);
  });

  test('copying the heap back restores it', () => {
    const allocator = createAllocator();
    const vector = new Kind(allocator, f64, 2);
    vector.push(0.5);
    const saved = allocator.heap.u8.slice();
    vector.tryAppend([1, 2, 3]);
    vector.fill(9);
    allocator.heap.u8.set(saved);
    expect([vector.toArray(), vector.capacity]).toEqual([[0.5], 2]);
  });

  test('says so when its WebAssembly.Memory has grown', () => {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const vector = new Kind(new TlsfAllocator(new Heap({ buffer: memory.buffer }), { bytes: 1024 }), f32, 4);
    vector.push(1);
    memory.grow(1);
    for (const call of ['push', 'get', 'pop', 'toArray']) expect(() => vector[call](0)).toThrow(/detached/);
  });
});

describe('removal by value and by range', () => {
  test('an f32 vector rounds the value first, and NaN is never found', () => {
    const vector = small(createAllocator(), [0.1, NaN, 0.1, 2, 0.1], 4, f32);
    expect([vector.remove(NaN), vector.removeAll(NaN), vector.remove(0.1)]).toEqual([false, 0, true]);
    expect([vector.removeAll(0.1), vector.toArray()]).toEqual([2, [NaN, 2]]);
  });

  test('a bad range is refused, and nothing is removed', () => {
    const vector = small(createAllocator(), [1, 2, 3]);
    for (const [start, end] of [
      [-1, 2],
      [2, 1],
      [0, 4],
      [0.5, 2],
      [0, NaN],
      [1, undefined],
      ['0', 1],
    ]) {
      expect(() => vector.removeRange(start, end)).toThrow(UsageError);
    }
    expect(() => vector.removeRange(2, 4)).toThrow('SmallVector: 2 to 4 is not a range within 0 to 3.');
    expect(vector.toArray()).toEqual([1, 2, 3]);
  });
});
