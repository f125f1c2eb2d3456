import fc from 'fast-check';
import { CapacityError, f32, i32, IntMap, IntSet, UsageError } from 'stillheap';
import { expect, test } from 'vitest';
import { anyType, anyValue, convert, createAllocator, failEachAllocation, fits } from '../support.js';

test('a map and a set agree with a Map, whichever allocation fails', () => {
  const anyKeys = fc.array(fc.oneof(fc.integer(), fc.integer({ min: -4, max: 4 })), { minLength: 24, maxLength: 24 });
  const anyCall = fc.tuple(fc.nat(30), fc.nat(23), anyValue);
  const anyCalls = fc.array(anyCall, { maxLength: 100, size: 'max' });
  const anyCapacity = fc.constantFrom(1, 2, 3, 8, 8, 16, 300);
  fc.assert(
    fc.property(anyType, anyCapacity, anyKeys, anyCalls, (type, capacity, keys, program) => {
      failEachAllocation((allocator) => {
        let map, set;
        const made = fits(() => {
          map = new IntMap(allocator, type, capacity);
          set = new IntSet(allocator, capacity);
        });
        const model = new Map();
        for (const [call, keyIndex, value] of made ? program : []) {
          const key = keys[keyIndex];
          if (call === 0) {
            for (const each of [map, set, model]) each.clear();
          } else if (call <= 10) {
            expect([map.delete(key), set.delete(key)]).toEqual(Array(2).fill(model.delete(key)));
          } else {
            const room = model.has(key) || model.size < capacity;
            if (call % 2) expect([map.trySet(key, value), set.tryAdd(key)]).toEqual([room, room]);
            else expect([fits(() => map.set(key, value)), fits(() => set.add(key))]).toEqual([room, room]);
            if (room) model.set(key, convert(type, value));
          }
          const agrees = (each) =>
            Object.is(map.get(each), model.get(each) ?? 0) &&
            map.has(each) === model.has(each) &&
            (model.has(each) ? set.keyAt(set.indexOf(each)) === each : set.indexOf(each) === -1);
          expect([keys.every(agrees), map.size, set.size]).toEqual([true, model.size, model.size]);
        }
        if (made) expect([new Map(map), new Set(set)]).toEqual([model, new Set(model.keys())]);
        map?.dispose();
        set?.dispose();
      });
    }),
    { numRuns: 200 },
  );
});

test('churn leaves nothing behind: a full set that is emptied key by key has a blank index', () => {
  const set = new IntSet(createAllocator(), 1024);
  const keyOf = (serial) => Math.imul(serial, 0x2c1b3c6d);
  let missed = 0;
  for (let serial = 0; serial < 501_024; serial++) {
    if (serial >= 1024 && !set.delete(keyOf(serial - 1024))) missed++;
    if (serial < 500_000) set.add(keyOf(serial));
  }
  const { words, slots, keys } = set.table;
  expect([missed, set.size, new Set(words.subarray(slots, keys))]).toEqual([0, 0, new Set([0])]);
});

test('a backward loop can delete as it goes', () => {
  using map = new IntMap(createAllocator(), i32, 20);
  for (let key = 0; key < 20; key++) map.set(key, key * 10);
  for (let index = map.size - 1; index >= 0; index--) if (map.valueAt(index) % 70 !== 0) map.delete(map.keyAt(index));
  expect(Object.fromEntries(map)).toEqual({ 0: 0, 7: 70, 14: 140 });
});

test('names its limit, and refuses bad keys, indices and use after dispose', () => {
  const allocator = createAllocator();
  for (const capacity of [0, 0.5, NaN, 2 ** 29]) expect(() => new IntSet(allocator, capacity)).toThrow(UsageError);
  const map = new IntMap(allocator, f32, 1, { name: 'Threat' });
  map.set(0, 0.5);
  expect(() => map.set(1, 1)).toThrow(CapacityError);
  expect(() => map.set(1, 1)).toThrow(/Threat has no room for another key.*`capacity`/);
  for (const key of [0.5, NaN, 2 ** 31, '0', undefined]) {
    for (const call of ['get', 'set', 'has', 'delete']) expect(() => map[call](key, 1)).toThrow(/32-bit integer/);
  }
  for (const call of ['keyAt', 'valueAt']) expect(() => map[call](1)).toThrow(/out of range/);
  map.dispose();
  expect(allocator.usedBytes).toBe(0);
  for (const call of ['get', 'set', 'has', 'clear']) expect(() => map[call](0, 1)).toThrow('Threat has been disposed.');
});
