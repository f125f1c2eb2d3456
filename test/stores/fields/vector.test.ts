import fc from 'fast-check';
import { CapacityError, f32, Heap, i32, smallVector, staticVector, u8, UsageError } from 'stillheap';
import { addComponent, addEntity, createMemory, createWorld, removeEntity } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { Checksum } from '../../../src/stores/checksum.js';
import { anyType, createAllocator, failEachAllocation } from '../../containers/support.js';
import { anyProgram, runProgram } from '../../containers/vectors/vector-model.js';

/** A field with no store: entities 0 and 1 have rows 0 and 1. */
function bind(type, spill) {
  const reserveColumn = (rowBytes) => spill.heap.reserve('column', 2 * rowBytes, 8);
  const field = type.bind({
    name: 'A.b',
    heap: spill.heap,
    spill,
    rowCount: 2,
    rows: { table: Int32Array.of(1, 2), rowOf: (eid) => eid },
    reserveColumn,
  });
  field.initialize(0);
  field.initialize(1);
  return field;
}

/** One entity's list, with the calls of a vector. */
function listOf(access, eid) {
  const between = { append: 'appendEntity', copyFrom: 'copyFromEntity', swap: 'swap' };
  return new Proxy(access, {
    get(_, key) {
      if (key === 'eid' || key === 'view') return key === 'eid' ? eid : access.view;
      if (['length', 'capacity', 'offset'].includes(key)) return access[key](eid);
      return (...rest) =>
        rest[0]?.eid === undefined ? access[key](eid, ...rest) : access[between[key]](eid, rest[0].eid);
    },
  });
}

test.each(Object.entries({ smallVector, staticVector }))(
  '%s agrees with an Array, whichever allocation fails',
  (_, declare) => {
    const property = fc.property(anyProgram, anyType, fc.constantFrom(0, 1, 3, 4, 25), (program, type, size) => {
      failEachAllocation((spill) => {
        const field = bind(declare(type, size), spill);
        const mayRunOut = () => declare === staticVector || spill.requests === spill.failAt + 1;
        runProgram(program, type, [listOf(field.access, 0), listOf(field.access, 1)], mayRunOut);
        field.release(0);
        field.release(1);
      });
    });
    fc.assert(property, { numRuns: 60 });
  },
);

test('the hash follows the elements, and not where they are', () => {
  const field = bind(smallVector(u8, 4), createAllocator());
  const hashOf = (row, values) => {
    const checksum = new Checksum();
    field.access.copyFrom(row, values);
    field.hash(row, checksum);
    return checksum.value;
  };
  field.access.resize(1, 50);
  expect(hashOf(0, [1, 2])).toBe(hashOf(1, [1, 2]));
  expect(new Set([[], [0], [0, 0], [1, 2], [2, 1]].map((values) => hashOf(0, values))).size).toBe(5);
});

test('a smallVector counts its spills and its longest list', () => {
  const field = bind(smallVector(f32, 2), createAllocator());
  const { access } = field;
  let usage;
  field.addBudgets({ addList: (list) => (usage = list) });
  for (let count = 0; count < 9; count++) access.push(0, count);
  access.clear(0);
  access.append(1, [1, 2, 3]);
  expect({ ...usage }).toEqual({ name: 'A.b', elementName: 'f32', inline: 2, spillCount: 2, peakLength: 9 });
});

test('bad declarations are refused at once', () => {
  expect(() => smallVector(f32, -1)).toThrow(/smallVector: inline/);
  expect(() => staticVector(f32, 1.5)).toThrow(/staticVector: capacity/);
  expect(() => smallVector(Heap, 1)).toThrow(UsageError);
});

describe.each([{}, { capacity: 3 }])('in a store with %j', (options) => {
  test('0, 2 and 50 waypoints read back, and removal returns the spilled block', () => {
    const world = createWorld();
    const memory = createMemory(world, { entities: 10, spillBytes: 1024 });
    const Path = memory.component('Path', { points: smallVector(f32, 4) }, options);
    // Many times over, as one leak a round would use up the spill budget.
    for (let round = 0; round < 100; round++) {
      const lists = [0, 2, 50].map((length) => Array.from({ length }, (_, index) => round + index / 2));
      const eids = lists.map((list) => {
        const eid = memory.archetype(Path).spawn();
        for (const point of list) Path.points.push(eid, point);
        return eid;
      });
      expect(eids.map((eid) => Path.points.toArray(eid))).toEqual(lists);
      expect(eids.map((eid) => Path.points.isInline(eid))).toEqual([true, true, false]);
      for (const eid of eids) removeEntity(world, eid);
    }
  });

  test('errors name the field, the budget or the missing component', () => {
    const world = createWorld();
    const memory = createMemory(world, { entities: 10, spillBytes: 1024 });
    const Bag = memory.component('Bag', { few: staticVector(i32, 1), many: smallVector(i32, 1) }, options);
    const eid = addEntity(world);
    expect(() => Bag.few.push(eid, 1)).toThrow(/does not have the component Bag/);
    addComponent(world, eid, Bag);
    Bag.few.push(eid, 1);
    expect(() => Bag.few.push(eid, 2)).toThrow(/Bag.few has no room for 2 elements/);
    expect(() => Bag.many.resize(eid, 1000)).toThrow(CapacityError);
    expect(() => Bag.many.resize(eid, 1000)).toThrow(/spillBytes/);
  });
});

test("a sort stops when its comparator gives the entity's id to another with a like list", () => {
  const world = createWorld();
  const memory = createMemory(world, { entities: 2 });
  const Path = memory.component('Path', { points: smallVector(i32, 4) });
  const walker = memory.archetype().with(Path, { points: [3, 2, 1] });
  const eid = walker.spawn();
  const compare = (a: number, b: number) => {
    removeEntity(world, eid);
    walker.spawn();
    return a - b;
  };
  expect(() => Path.points.sort(eid, compare)).toThrow(UsageError);
  expect(Path.points.toArray(eid)).toEqual([3, 2, 1]);
});
