import {
  CapacityError,
  f32,
  i32,
  smallString,
  SmallVector,
  smallVector,
  SpatialGrid,
  struct,
  UsageError,
} from 'stillheap';
import { createMemory, createWorld, removeEntity } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { kinds } from './kinds.js';
import { createAllocator } from './support.js';

const shuffled = (length) => Array.from({ length }, (_, index) => (index * 7) % length);
const INTERNAL = new Set(
  `constructor live spilledBlock setAddress headerOf explainGone saveTo restoreFrom rebuild takeBlock requireBlock
  anywhere atPoint atEntity load store placeOf locate addBack addFront takeFront shorten refuse refuseJunk arrayBytes
  startArray zero notAnArray scopeThrough endFrame`.split(/\s+/),
);

function methodsOf(object) {
  if (object === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(object));
  const methods = own.filter(([key, { value }]) => typeof value === 'function' && !INTERNAL.has(key));
  return [...methods.map(([key]) => key), ...methodsOf(Object.getPrototypeOf(object))];
}

const fieldOf = (field) => createMemory(createWorld(), { entities: 1 }).component('Parts', { field }).field;

const subjects = Object.entries({
  ...kinds,
  Records: { make: (allocator) => struct({ x: f32 }).bind(allocator) },
  'a list field': { make: () => fieldOf(smallVector(i32, 2)) },
  'a text field': { make: () => fieldOf(smallString(2)) },
  'memory.frame': { make: () => createMemory(createWorld(), { entities: 1 }).frame },
});

function failureOf(call) {
  try {
    return void call();
  } catch (error) {
    return error instanceof UsageError || error instanceof CapacityError ? undefined : String(error);
  }
}

test.each(subjects)('a method of %s that has lost its object works or gives one of our errors', (_, { make }) => {
  const subject = make(createAllocator());
  for (const key of methodsOf(subject)) {
    const failures = [undefined, {}].map((self) => failureOf(() => subject[key].call(self, 0, 0)));
    expect([key, ...failures]).toEqual([key, undefined, undefined]);
  }
});

test('the error for a lost object shows the cure', () => {
  const list = new SmallVector(createAllocator(), f32, 4);
  expect(() => [1].forEach(list.push)).toThrow(/called without its object: pass `\(x\) => list.push\(x\)`/);
});

test('an index or key of the wrong type is a UsageError', () => {
  const [list, set, ring] = ['StaticVector', 'IntSet', 'RingBuffer'].map((kind) => kinds[kind].make(createAllocator()));
  for (const bad of [1n, Symbol('index'), null, {}]) {
    for (const call of ['get', 'removeAt', 'insert', 'extend', 'removeRange']) {
      expect(() => list[call](bad, 1)).toThrow(UsageError);
    }
    for (const call of [() => set.has(bad), () => set.keyAt(bad), () => ring.get(bad)])
      expect(call).toThrow(UsageError);
  }
});

test('a source with an element that cannot be converted changes nothing', () => {
  const list = new SmallVector(createAllocator(), i32, 2);
  list.append([1, 2]);
  for (const source of [[7, 8, 9n], [...shuffled(100), Symbol('last')], new BigInt64Array(3)]) {
    expect(() => list.copyFrom(source)).toThrow(UsageError);
  }
  expect([list.toArray(), list.isInline]).toEqual([[1, 2], true]);
});

test('a grid takes only numbers for coordinates', () => {
  const grid = new SpatialGrid(createAllocator(), { cellSize: 1, capacity: 1 });
  const out = new SmallVector(createAllocator(), i32, 1);
  for (const bad of ['1', null, 1n]) {
    expect(() => grid.inRadius(bad, 0, 1, out)).toThrow(/must be numbers/);
    expect(() => grid.inBox(0, 0, 1, bad, out)).toThrow(/must be numbers/);
  }
});

test('frameVectors has a cap', () => {
  expect(() => createMemory(createWorld(), { entities: 1, frameVectors: 1e9 })).toThrow(/from 0 to 1048576/);
});

describe.each([5, 40])('while %i elements are sorted, a comparison', (length) => {
  const values = shuffled(length);
  const ascending = values.toSorted((a, b) => a - b);

  function setUp() {
    const world = createWorld();
    const memory = createMemory(world, { entities: 2, heapBytes: 1 << 18 });
    const list = memory.frame.vector(i32);
    list.append(values);
    const sortWith = (meddle) => list.sort((a, b) => (meddle(), a - b));
    return { world, memory, list, sortWith };
  }

  test('must be a function', () => {
    expect(() => setUp().list.sort('desc')).toThrow('compare must be a function, not "desc"');
  });

  test('may read the vector, and use others', () => {
    const { memory, list, sortWith } = setUp();
    const other = memory.frame.vector(i32);
    sortWith(() => (other.push(list.get(0)), other.sort()));
    expect(list.toArray()).toEqual(ascending);
  });

  test('that resizes or moves the vector stops the sort, and no element is lost', () => {
    const { list, sortWith } = setUp();
    expect(() => sortWith(() => list.reserve(100))).toThrow(/compare resized, moved or ended/);
    expect(() => sortWith(() => list.push(length))).toThrow(/compare resized, moved or ended/);
    list.sort();
    expect(list.toArray()).toEqual([...ascending, length]);
  });

  test('that ends the vector stops the sort', () => {
    const [first, second] = [setUp(), setUp()];
    expect(() => first.sortWith(() => first.list.dispose())).toThrow(/disposed/);
    expect(() => second.sortWith(() => second.memory.endFrame())).toThrow(UsageError);
  });

  test("that removes a field's entity stops the sort", () => {
    const { world, memory } = setUp();
    const Path = memory.component('Path', { points: smallVector(i32, 2) });
    const eid = memory.archetype(Path).spawn();
    Path.points.append(eid, values);
    expect(() => Path.points.sort(eid, () => (removeEntity(world, eid), -1))).toThrow(/does not have the component/);
  });

  test('cannot save the world, which can be saved afterwards', () => {
    const { memory, sortWith } = setUp();
    const snapshot = memory.createSnapshot();
    expect(() => sortWith(() => memory.save(snapshot))).toThrow(/save cannot be called inside/);
    memory.save(snapshot);
  });
});
