import fc from 'fast-check';
import { CapacityError, ObjectPool, pooled, UsageError } from 'stillheap';
import { createMemory, createWorld } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { ITEMS } from './items.js';

function setUp(capacity, initialCount?) {
  const log = { made: [], disposed: [], failCreate: false, failReset: false };
  const pool = new ObjectPool({
    name: 'Sparks',
    capacity,
    initialCount,
    create() {
      if (log.failCreate) throw new Error('create');
      log.made.push({ id: log.made.length, dirty: false });
      return log.made.at(-1);
    },
    reset(item) {
      if (log.failReset) throw new Error('reset');
      item.dirty = false;
    },
    dispose: (item) => log.disposed.push(item),
  });
  return { pool, log };
}

test('lends clean, distinct objects and disposes each once, though create and reset throw', () => {
  const anyCalls = fc.array(fc.tuple(fc.boolean(), fc.nat(9), fc.nat(3)), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 5 }), fc.nat(7), anyCalls, (capacity, initialCount, program) => {
      const { pool, log } = setUp(capacity, Math.min(initialCount, capacity));
      const live = [];
      let peak = 0;
      for (const [acquires, index, fault] of program) {
        log.failCreate = log.failReset = fault === 0;
        try {
          if (acquires) {
            const item = pool.tryAcquire();
            expect(item?.dirty).toBe(live.length < capacity ? false : undefined);
            if (item !== undefined) live.push(Object.assign(item, { dirty: true }));
          } else if (live.length > 0) {
            pool.release(live.splice(index % live.length, 1)[0]);
          }
        } catch (error) {
          expect([error.message, fault]).toEqual([acquires ? 'create' : 'reset', 0]);
        }
        peak = Math.max(peak, live.length);
        expect([pool.liveCount, pool.peakCount]).toEqual([live.length, peak]);
        expect(pool.createdCount).toBe(log.made.length - log.disposed.length);
      }
      pool.dispose();
      expect(log.disposed.toSorted((a, b) => a.id - b.id)).toEqual(log.made);
    }),
  );
});

test.each([1, 2, 31, 32, 33])('makes %i objects at once, and lends exactly those', (capacity) => {
  const { pool, log } = setUp(capacity);
  expect(log.made).toHaveLength(capacity);
  expect(Array.from({ length: capacity }, () => pool.acquire())).toEqual(log.made);
  expect(() => pool.acquire()).toThrow(CapacityError);
  expect(() => pool.acquire()).toThrow(new RegExp(`Sparks .* ${capacity} objects. Raise \`capacity\``));
});

test('a growing pool makes an object only when none is idle, and stops at its capacity', () => {
  const anyCalls = fc.array(fc.tuple(fc.nat(2), fc.nat(9)), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(fc.nat(4), fc.integer({ min: 1, max: 8 }), anyCalls, (initialCount, growth, program) => {
      const { pool, log } = setUp(initialCount + growth, initialCount);
      const live = [];
      for (const [call, index] of program) {
        if (call === 0 && live.length > 0) pool.release(live.splice(index % live.length, 1)[0]);
        else if (live.length < initialCount + growth) live.push(pool.acquire());
        else expect(() => pool.acquire()).toThrow(CapacityError);
        expect(new Set(live).size).toBe(live.length);
        expect(log.made).toHaveLength(Math.max(initialCount, pool.peakCount));
      }
    }),
  );
});

test('a pooled field grows its pool to the capacity, and the report says how many to make ahead', () => {
  const { pool, log } = setUp(5, 1);
  const memory = createMemory(createWorld(), { entities: 10 });
  const Spark = memory.archetype(memory.component('Spark', { item: pooled(pool) }));
  for (let count = 0; count < 3; count++) Spark.spawn();
  expect(log.made).toHaveLength(3);
  expect(memory.report().suggestedCode).toContain(
    '{ capacity: 4, initialCount: 3 } // object pool "Sparks": peak 3 of 5',
  );
  expect([Spark.trySpawn(), Spark.trySpawn(), Spark.trySpawn()]).toEqual([4, 5, 0]);
});

test('a second release, or one into another pool, is refused, and the next two objects differ', () => {
  const [{ pool }, { pool: other }] = [setUp(2), setUp(2)];
  const item = pool.acquire();
  expect(() => other.release(item)).toThrow(new UsageError('Sparks: the object did not come from this pool.'));
  pool.release(item);
  expect(() => pool.release(item)).toThrow(new UsageError('Sparks: the object was already released.'));
  expect([pool.owns(item), other.owns(item), pool.owns({ ...item })]).toEqual([true, false, false]);
  expect(pool.acquire()).not.toBe(pool.acquire());
});

test.each(Object.keys(ITEMS))('%s objects are told from their look-alikes, and show no mark', (kind) => {
  const [pool, other] = [0, 1].map(() => new ObjectPool({ capacity: 3, create: ITEMS[kind] }));
  const items = [0, 1, 2].map(() => pool.acquire());
  for (const item of items) {
    expect(Reflect.ownKeys(item)).toEqual(Reflect.ownKeys(ITEMS[kind]()));
    for (const foreign of [
      other.acquire(),
      ITEMS[kind](),
      Object.create(item),
      new Proxy(item, {}),
      0,
      null,
      undefined,
    ]) {
      expect(() => pool.release(foreign)).toThrow(/did not come from this pool/);
    }
    pool.release(item);
    expect(() => pool.release(item)).toThrow(/already released/);
  }
  expect([0, 1, 2].map(() => items.indexOf(pool.acquire()))).toEqual([2, 1, 0]);
});

test('an object may be in two pools, in different slots', () => {
  const { pool: lower } = setUp(3);
  const kept = lower.acquire();
  const upper = new ObjectPool({ capacity: 2, create: () => lower.acquire(), dispose: (item) => lower.release(item) });
  const items = [upper.acquire(), upper.acquire()];
  expect(() => upper.release(kept)).toThrow(/did not come/);
  upper.release(items[0]);
  expect([upper.liveCount, lower.liveCount, upper.acquire() === items[0]]).toEqual([1, 3, true]);
  upper.dispose();
  expect([lower.liveCount, lower.owns(items[1]), upper.owns(items[1])]).toEqual([1, true, false]);
});

test('an object that was dropped for a failed reset is foreign, though its slot is lent again', () => {
  const { pool, log } = setUp(1);
  const dropped = pool.acquire();
  log.failReset = true;
  expect(() => pool.release(dropped)).toThrow('reset');
  pool.acquire();
  expect(() => pool.release(dropped)).toThrow(/did not come/);
});

test('reset may release other objects, but not its own again', () => {
  const pool = new ObjectPool({
    capacity: 2,
    create: () => ({}),
    reset: (item) => item.next && pool.release(item.next),
  });
  const [parent, child] = [pool.acquire(), pool.acquire()];
  parent.next = child;
  child.next = parent;
  expect(() => pool.release(parent)).toThrow(/already released/);
  expect(pool.liveCount).toBe(0);
  expect(new Set([parent, child, pool.acquire(), pool.acquire()]).size).toBe(4);
});

test('a create that throws at construction leaves no object undisposed', () => {
  const disposed = [];
  let count = 0;
  const create = () => (count < 2 ? [count++] : JSON.parse('{'));
  expect(() => new ObjectPool({ capacity: 5, create, dispose: (item) => disposed.push(item) })).toThrow(SyntaxError);
  expect(disposed).toEqual([[0], [1]]);
});

test('`using` disposes live and idle objects, and every disposer runs though each throws', () => {
  const pool = new ObjectPool({ capacity: 3, create: () => ({}), dispose: () => JSON.parse('{') });
  expect(() => {
    using scoped = pool;
    scoped.acquire();
  }).toThrow('ObjectPool: 3 callbacks threw.');
  pool.dispose();
  expect(pool.liveCount).toBe(0);
  expect(() => pool.tryAcquire()).toThrow(/has been disposed/);
});

test('when the pool is disposed, a disposer may still release the objects that its own holds', () => {
  const disposed = [];
  const dispose = (item) => disposed.push(item) && item.child && pool.release(item.child);
  const pool = new ObjectPool({ capacity: 3, create: () => ({}), dispose });
  const [first, second, third] = [pool.acquire(), pool.acquire(), pool.acquire()];
  first.child = second;
  third.child = first;
  pool.dispose();
  expect(new Set(disposed).size).toBe(3);
  expect(disposed).toHaveLength(3);
});

test('refuses bad options', () => {
  const shared = {};
  const create = () => ({});
  for (const capacity of [0, -1, 1.5, NaN, '2']) expect(() => new ObjectPool({ capacity, create })).toThrow(UsageError);
  for (const wrong of [{ create: undefined }, { create: () => 1 }, { create: () => shared }, { reset: 1 }]) {
    expect(() => new ObjectPool({ capacity: 2, create, ...wrong })).toThrow(UsageError);
  }
  for (const initialCount of [-1, 3, 0.5, NaN, '1']) {
    expect(() => new ObjectPool({ capacity: 2, create, initialCount })).toThrow(/initialCount/);
  }
  expect(() => new ObjectPool()).toThrow(UsageError);
});
