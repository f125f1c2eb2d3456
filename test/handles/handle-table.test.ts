import fc from 'fast-check';
import { CapacityError, HandleTable, UsageError } from 'stillheap';
import { describe, expect, test } from 'vitest';
import { sized } from '../support/quick.js';

function setUp(capacity, options = {}) {
  const disposed = [];
  return { disposed, table: new HandleTable({ capacity, dispose: (value) => disposed.push(value), ...options }) };
}

test('agrees with a Map of counts', () => {
  const anyCalls = fc.array(fc.tuple(fc.nat(4), fc.nat(50)), { maxLength: 120, size: 'max' });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 5 }), anyCalls, (capacity, program) => {
      const { table, disposed } = setUp(capacity);
      const issued = [];
      const counts = new Map();
      const dead = [];
      for (const [call, pick] of program) {
        const handle = issued.at(-1 - (pick % 6)) ?? 0;
        const count = counts.get(handle);
        if (call <= 1) {
          const made = table.tryCreate(issued.length);
          expect([made === 0, issued.includes(made)]).toEqual([counts.size === capacity, false]);
          if (made !== 0) counts.set(issued[issued.push(made) - 1], 1);
        } else if (call === 2) {
          expect(table.tryRetain(handle)).toBe(count !== undefined);
          if (count !== undefined) counts.set(handle, count + 1);
        } else if (count === undefined) {
          expect(() => table.release(handle)).toThrow(UsageError);
        } else {
          table.release(handle);
          if (count > 1) counts.set(handle, count - 1);
          else if (counts.delete(handle)) dead.push(issued.indexOf(handle));
        }
        const held = [...counts].map(([key, value]) => ({ handle: key, count: value, value: issued.indexOf(key) }));
        expect(table.report().toSorted((a, b) => a.value - b.value)).toEqual(held);
        expect([table.liveCount, disposed]).toEqual([counts.size, dead]);
      }
    }),
  );
});

test('a shared texture is disposed once, when the second holder lets go; one more release is an error', () => {
  const { table, disposed } = setUp(4);
  const handle = table.retain(table.create('texture'));
  table.release(handle);
  expect(disposed).toEqual([]);
  table.release(handle);
  expect(() => table.release(handle)).toThrow(/is stale/);
  expect(disposed).toEqual(['texture']);
});

test('a full table names its limit, and keeps its peak', () => {
  const { table, disposed } = setUp(1, { name: 'Textures' });
  const handle = table.create('a');
  expect(() => table.create('b')).toThrow(CapacityError);
  expect(() => table.create('b')).toThrow(/Textures has no room for another handle.*`capacity`/);
  table.release(handle);
  expect([table.liveCount, table.peakCount, disposed]).toEqual([0, 1, ['a']]);
});

const FIRST = setUp(4).table.create('a');
const NOT_HANDLES = [
  0,
  1,
  -1,
  NaN,
  FIRST + 0.5,
  FIRST + 1,
  FIRST + 2 ** 32,
  `${FIRST}`,
  BigInt(FIRST),
  Symbol(),
  undefined,
  null,
];

test.each(NOT_HANDLES)('%s is not a live handle', (handle) => {
  const { table } = setUp(4);
  expect(table.create('a')).toBe(FIRST);
  expect([table.isAlive(handle), table.tryRetain(handle)]).toEqual([false, false]);
  for (const call of ['get', 'retain', 'release', 'scoped']) expect(() => table[call](handle)).toThrow(UsageError);
});

describe("another table's handle", () => {
  const fill = (table, count) => Array.from({ length: count }, (_, index) => table.create(index));

  test.each([
    [{ capacity: 64 }, { capacity: 500 }],
    [{ capacity: 63 }, { capacity: 64 }],
    [
      { capacity: 64, name: 'Sounds' },
      { capacity: 64, name: 'Textures' },
    ],
  ])('is refused, and changes nothing: %j and %j', (...options) => {
    const [own, other] = options.map((each) => new HandleTable(each));
    fill(own, 20);
    const before = own.report();
    for (const foreign of fill(other, 20)) {
      expect([own.isAlive(foreign), own.tryRetain(foreign)]).toEqual([false, false]);
      for (const call of ['get', 'retain', 'release', 'scoped']) expect(() => own[call](foreign)).toThrow(UsageError);
    }
    expect(own.report()).toEqual(before);
  });

  test('is taken at the stated odds, though the names differ by a digit', () => {
    const tables = Array.from({ length: 400 }, (_, index) => {
      return new HandleTable({ name: `Level ${index}`, capacity: 16, maxHandle: 2 ** 14 - 1 });
    });
    const handles = tables.map((table) => fill(table, 16)[7]);
    const taken = tables.flatMap((table, own) => handles.filter((each, index) => index !== own && table.isAlive(each)));
    const expected = (400 * 399 * 16) / 2 ** 14;
    expect(taken.length / expected).toBeGreaterThan(0.6);
    expect(taken.length / expected).toBeLessThan(1.4);
  });

  test('numbers depend on the name and capacity alone, in every process and engine', () => {
    for (const options of [{}, { dispose() {} }, { keyOf: String }]) {
      expect(fill(new HandleTable({ name: 'Sounds', capacity: 64, ...options }), 2)).toEqual([839443577, 839443578]);
    }
  });
});

describe('generations', () => {
  test('a stale handle cannot read, retain or free whoever has its slot, through ten million reuses', () => {
    const table = new HandleTable({ capacity: 1 });
    const stale = table.create(0);
    table.release(stale);
    let revivals = 0;
    for (let round = 0; round < sized(1e7); round++) {
      const handle = table.create(round);
      if (table.tryRetain(stale) || handle >= 2 ** 30) revivals++;
      table.release(handle);
    }
    expect(revivals).toBe(0);
    while (((table.create('new') - stale) & 1) !== 0) table.release(table.report()[0].handle);
    for (const call of ['get', 'retain', 'release']) expect(() => table[call](stale)).toThrow(UsageError);
    expect(table.report()).toMatchObject([{ count: 1, value: 'new' }]);
  });

  test.each([1, 3, 64, 65])(
    'with all but one of %i pinned, over half the numbers are issued, each once',
    (capacity) => {
      const table = new HandleTable({ capacity, maxHandle: 2 ** 14 - 1 });
      const issued = Array.from({ length: capacity - 1 }, () => table.create('pinned'));
      for (let handle = table.tryCreate(0); handle !== 0; handle = table.tryCreate(0)) {
        issued.push(handle);
        table.release(handle);
      }
      expect(new Set(issued).size).toBe(issued.length);
      expect(issued.length).toBeGreaterThanOrEqual(2 ** 13);
      expect(Math.max(...issued)).toBeLessThan(2 ** 14);
      expect(() => table.create(0)).toThrow(/used up its handle numbers/);
      expect(table.report()).toHaveLength(capacity - 1);
    },
  );

  test('wherever the numbers begin, each but 0 is issued once', () => {
    const firsts = new Set();
    for (let name = 0; name < 300; name++) {
      const table = new HandleTable({ name: `${name}`, capacity: 2, maxHandle: 15 });
      const issued = [];
      for (let handle; (handle = table.tryCreate(0)) !== 0; table.release(handle)) issued.push(handle);
      firsts.add(issued[0]);
      expect(issued.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 15 }, (_, index) => index + 1));
    }
    expect(firsts.size).toBe(15);
  });

  test('serials repeat when rewound, as handles do not, and wrap below 2^30', () => {
    const { table } = setUp(4);
    const handles = [0, 1].flatMap(() => {
      table.nextSerial = 2 ** 30 - 1;
      return [table.create('a'), table.create('b')];
    });
    expect(handles.map((handle) => table.serialOf(handle))).toEqual([2 ** 30 - 1, 1, 2 ** 30 - 1, 1]);
    expect(new Set(handles).size).toBe(4);
  });
});

describe('a disposer', () => {
  test('may release a chain far deeper than the stack', () => {
    const table = new HandleTable({ capacity: 100_000, dispose: (next) => next !== 0 && table.release(next) });
    let head = 0;
    while (table.liveCount < table.capacity) head = table.create(head);
    table.release(head);
    expect(table.liveCount).toBe(0);
  });

  test('sees its handle dead, and may take its place', () => {
    const seen = [];
    const table = new HandleTable({
      capacity: 1,
      dispose: () => seen.push(table.isAlive(handle), table.get(table.create('heir'))),
    });
    const handle = table.create('first');
    table.release(handle);
    expect(seen).toEqual([false, 'heir']);
  });

  test('may dispose the table while other values wait, and those may still release what they hold', () => {
    const table = new HandleTable({ capacity: 3, dispose: (run) => run() });
    const order = [];
    const leaf = table.create(() => order.push('leaf'));
    const child = table.create(() => order.push('child') && table.release(leaf));
    table.release(table.create(() => table.dispose(table.release(child))));
    expect([order, table.liveCount, table.report()]).toEqual([['child', 'leaf'], 0, []]);
  });

  test('may throw: the others still run, and the table stays whole', () => {
    const table = new HandleTable({ capacity: 2, dispose: (run) => run() });
    const fail = () => JSON.parse('{');
    expect(() => table.release(table.create(fail))).toThrow(SyntaxError);
    const child = table.create(fail);
    const parent = table.create(() => fail(table.release(child)));
    expect(() => table.release(parent)).toThrow(AggregateError);
    expect([table.liveCount, table.tryCreate(fail) > 0, table.tryCreate(fail) > 0]).toEqual([0, true, true]);
  });
});

test('keyOf may fill the table, dispose it or throw: the value then stays with the caller', () => {
  const { table, disposed } = setUp(1, { keyOf: (value) => value.run?.() ?? 'key' });
  expect(() => table.create({ run: () => JSON.parse('{') })).toThrow(SyntaxError);
  expect(() => table.create({ run: () => table.create('inner') })).toThrow(CapacityError);
  expect(() => table.create({ run: () => table.dispose() })).toThrow(/has been disposed/);
  expect([table.liveCount, disposed]).toEqual([0, ['inner']]);
});

test('a scoped handle holds one reference, and gives it back once', () => {
  const { table, disposed } = setUp(1);
  const handle = table.create('a');
  {
    using held = table.scoped(handle);
    table.release(handle);
    expect([held.value, held.handle, disposed]).toEqual(['a', handle, []]);
    held[Symbol.dispose]();
  }
  expect(disposed).toEqual(['a']);
});

test('disposing the table disposes each value once, even in a cycle', () => {
  const disposed = [];
  const table = new HandleTable({ capacity: 2, dispose: (node) => disposed.push(node) && table.release(node.other) });
  const nodes = [{ other: 0 }, { other: 0 }];
  {
    using scoped = table;
    [nodes[1].other, nodes[0].other] = nodes.map((node) => scoped.create(node));
  }
  table.dispose();
  expect([disposed, table.liveCount, table.isAlive(nodes[0].other)]).toEqual([nodes, 0, false]);
  expect(() => table.create({})).toThrow(/has been disposed/);
});

test('refuses bad options', () => {
  for (const capacity of [0, 1.5, NaN, 2 ** 24 + 1]) expect(() => new HandleTable({ capacity })).toThrow(UsageError);
  expect(() => new HandleTable({ capacity: 1, dispose: true })).toThrow(UsageError);
  expect(() => new HandleTable()).toThrow(UsageError);
});
