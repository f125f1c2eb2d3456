import { checked, f32, Heap, i32, LinearAllocator, SmallString, SmallVector, struct, TlsfAllocator } from 'stillheap';
import { UsageError } from 'stillheap';
import { createMemory, createWorld, deserialize, serialize } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { kinds } from './kinds.js';

const createSmallMemory = (debug = false) =>
  createMemory(createWorld(), { entities: 1, heapBytes: 1 << 18, frameBytes: 1 << 13, frameVectors: 1, debug });
const createArena = () => new LinearAllocator(new Heap({ bytes: 1 << 14 }), { bytes: 1 << 13 });

/** Each gives an allocator, the call that takes its memory away, what lends that memory next, and the cause. */
const endings = {
  reset(arena = createArena()) {
    return [arena, () => arena.reset(), arena, /was reset/];
  },
  'reset under checked': () => endings.reset(checked(createArena())),
  rewind() {
    const arena = createArena();
    const mark = arena.mark();
    return [arena, () => arena.rewind(mark), arena, /was rewound/];
  },
  endFrame(memory = createSmallMemory()) {
    return [memory.frame, () => memory.endFrame(), memory.frame, /frame has ended/];
  },
  'endFrame under debug': () => endings.endFrame(createSmallMemory(true)),
  "a scope's end"() {
    const { frame } = createSmallMemory();
    const scope = frame.scope();
    return [scope, () => scope.dispose(), frame, /scope has ended/];
  },
  dispose() {
    const arena = createArena();
    const inner = new LinearAllocator(arena, { bytes: 4096 });
    return [inner, () => inner.dispose(), arena, /was disposed/];
  },
  restore() {
    const memory = createSmallMemory();
    const arena = new LinearAllocator(memory.heap, { bytes: 8192 });
    const snapshot = memory.createSnapshot();
    memory.save(snapshot);
    return [arena, () => memory.restore(snapshot), arena, /snapshot/];
  },
  deserialize() {
    const memory = createSmallMemory();
    const arena = new LinearAllocator(memory.heap, { bytes: 8192 });
    const bytes = serialize(memory, { allocators: [arena] });
    return [arena, () => deserialize(memory, bytes, { allocators: [arena] }), arena, /save|load/];
  },
};

test.each(Object.entries(endings))('after %s, every container says so and frees nothing', (_, prepare) => {
  const [allocator, end, successor, cause] = prepare();
  const made = Object.values(kinds).map(({ make, calls }) => ({ container: make(allocator), calls }));
  end();
  const block = successor.allocate(4096);
  const { usedBytes } = successor;
  const bytes = successor.heap.u8.fill(1, block, block + 4096).subarray(block, block + 4096);
  for (const { container, calls } of made) {
    for (const call of calls) expect(() => call(container)).toThrow(cause);
    expect(() => calls[0](container)).toThrow(UsageError);
    container.dispose();
  }
  expect([successor.usedBytes, bytes.every((byte) => byte === 1)]).toEqual([usedBytes, true]);
});

describe('a rewind that takes only the spilled block', () => {
  test('ends a vector or a string, and leaves those that have gone back inline', () => {
    const arena = createArena();
    const [list, shrunk] = [new SmallVector(arena, i32, 2), new SmallVector(arena, i32, 2)];
    const line = new SmallString(arena, 2);
    const mark = arena.mark();
    list.append([1, 2, 3]);
    line.set('long');
    shrunk.append([1, 2, 3]);
    shrunk.pop();
    shrunk.shrinkToFit();
    arena.rewind(mark);
    expect(() => list.push(1)).toThrow(/was rewound/);
    expect(() => line.append('er')).toThrow(/was rewound/);
    expect(shrunk.toArray()).toEqual([1, 2]);
  });

  test('follows the block through a swap', () => {
    const arena = createArena();
    const [giver, taker] = [new SmallVector(arena, i32, 2), new SmallVector(arena, i32, 2)];
    taker.push(9);
    const mark = arena.mark();
    giver.append([1, 2, 3]);
    giver.swap(taker);
    arena.rewind(mark);
    expect(giver.toArray()).toEqual([9]);
    expect(() => taker.get(0)).toThrow(/was rewound/);
  });
});

test('a vector follows a copy of the heap from one spilled block back to another', () => {
  const arena = createArena();
  const list = new SmallVector(arena, i32, 1);
  for (const value of [1, 2, 3]) list.push(value);
  const saved = arena.heap.u8.slice();
  for (let value = 0; value < 20; value++) list.push(value);
  list.set(0, 77);
  arena.heap.u8.set(saved);
  for (const value of [4, 5]) list.push(value);
  expect([list.get(0), list.toArray()]).toEqual([1, [1, 2, 3, 4, 5]]);
  arena.check();
});

test('a frame vector names what ended it', () => {
  const memory = createSmallMemory();
  const scope = memory.frame.scope();
  const [kept, disposed, scoped] = [memory.frame.vector(i32), memory.frame.vector(i32), scope.vector(i32)];
  for (let value = 0; value < 20; value++) kept.push(value);
  disposed.dispose();
  scope.dispose();
  memory.endFrame();
  for (const call of kinds.StaticVector.calls) expect(() => call(kept)).toThrow(/its frame has ended/);
  expect(() => disposed.push(1)).toThrow(/it was disposed/);
  expect(() => scoped.push(1)).toThrow(/its scope has ended/);
});

describe('records', () => {
  const Point = struct({ x: f32 });

  test('are refused once their allocator or scope has gone', () => {
    for (const [allocator, end, , cause] of [endings.dispose(), endings["a scope's end"]()]) {
      const records = Point.bind(allocator);
      const [record, array] = [records.create(), records.createArray(1)];
      end();
      expect(() => records.fields.x.set(record, 1)).toThrow(cause);
      expect(() => records.at(array, 0)).toThrow(cause);
    }
  });

  test('that were freed, or whose frame has ended, are refused under checked and debug', () => {
    const memory = createSmallMemory(true);
    const records = Point.bind(checked(createArena()));
    const passing = Point.bind(memory.frame);
    const [record, array, scratch] = [records.create(), records.createArray(3), passing.create()];
    const last = records.at(array, 2);
    records.fields.x.set(last, 1);
    records.free(record);
    records.free(array);
    memory.endFrame();
    for (const address of [record, last]) expect(() => records.fields.x.get(address)).toThrow(UsageError);
    expect(() => passing.fields.x.set(scratch, 1)).toThrow(UsageError);
  });

  test('in a freed array are refused on any allocator, and a refused free leaves the array', () => {
    const heap = new Heap({ bytes: 1 << 16 });
    const [records, others] = [0, 1].map(() => Point.bind(new TlsfAllocator(heap, { bytes: 4096 })));
    const array = records.createArray(3);
    expect(() => others.free(array)).toThrow(UsageError);
    expect(records.length(array)).toBe(3);
    records.free(array);
    expect(() => records.at(array, 0)).toThrow(/not the address of an array/);
  });
});
