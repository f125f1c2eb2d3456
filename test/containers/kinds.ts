// One of each container, with calls that between them read, write and grow it.
import { f32, FixedString, i32, IntMap, IntSet, RingBuffer, SmallString, SmallVector, SpatialGrid } from 'stillheap';
import { StaticVector, u8 } from 'stillheap';
import { createAllocator } from './support.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const column = range(20);

const vector = (make, count) => ({
  make: (allocator) => {
    const list = make(allocator);
    for (const value of range(count)) list.push(value);
    return list;
  },
  calls: [
    (list) => list.length,
    (list) => list.get(1),
    (list) => list.set(1, 7),
    (list) => list.tryPush(7),
    (list) => list.fill(7),
    (list) => list.sort(),
    (list) => list.tryInsert(0, 7),
    (list) => list.removeAt(0),
    (list) => list.toArray(),
    (list) => list.tryAppend(list),
    (list) => list.tryResize(40),
    (list) => list.pop(),
    (list) => list.clear(),
  ],
});

const text = (make) => ({
  make: (allocator) => {
    const line = make(allocator);
    line.set('Zoë was here');
    return line;
  },
  calls: [
    (line) => line.byteLength,
    (line) => line.hash(),
    (line) => line.toString(),
    (line) => line.lastIndexOf('q'),
    (line) => line.tryAppend(line),
    (line) => line.tryAppendNumber(1.5, 1),
    (line) => line.trySet('again'),
  ],
});

const keys = (make, add) => ({
  make: (allocator) => {
    const table = make(allocator);
    for (const key of range(6)) add(table, key);
    return table;
  },
  calls: [
    (table) => table.size,
    (table) => table.has(77),
    (table) => range(9).map((key) => add(table, key)),
    (table) => range(5).map((key) => table.delete(key)),
    (table) => [...table],
    (table) => table.clear(),
  ],
});

const out = new SmallVector(createAllocator(), i32, 32);

export const kinds = {
  StaticVector: vector((allocator) => new StaticVector(allocator, f32, 8), 3),
  'an inline SmallVector': vector((allocator) => new SmallVector(allocator, i32, 4), 3),
  'a spilled SmallVector': vector((allocator) => new SmallVector(allocator, u8, 2), 9),
  'a SmallVector with no inline part': vector((allocator) => new SmallVector(allocator, i32, 0), 3),
  FixedString: text((allocator) => new FixedString(allocator, 32)),
  SmallString: text((allocator) => new SmallString(allocator, 0)),
  IntSet: keys(
    (allocator) => new IntSet(allocator, 8),
    (set, key) => set.tryAdd(key),
  ),
  IntMap: keys(
    (allocator) => new IntMap(allocator, f32, 8),
    (map, key) => map.trySet(key, 1),
  ),
  RingBuffer: {
    make: (allocator) => {
      const ring = new RingBuffer(allocator, i32, 5);
      ring.push(1);
      ring.push(2);
      return ring;
    },
    calls: [
      (ring) => ring.length,
      (ring) => ring.tryPush(7),
      (ring) => ring.tryUnshift(7),
      (ring) => ring.set(1, 7),
      (ring) => ring.toArray(),
      (ring) => ring.shift() + ring.pop(),
    ],
  },
  SpatialGrid: {
    make: (allocator) => {
      const grid = new SpatialGrid(allocator, { cellSize: 2, capacity: 20 });
      grid.build(column, column, column);
      return grid;
    },
    calls: [
      (grid) => grid.size,
      (grid) => grid.inRadius(5, 5, 30, out),
      (grid) => grid.nearestTo(3, Infinity, 4, out),
      (grid) => grid.alongRay(0, 0, 1, 1, Infinity, 1, out),
    ],
  },
};
