import fc from 'fast-check';
import { CapacityError, HandleTable, ObjectPool, UsageError } from 'stillheap';
import { expect, test } from 'vitest';

class Planned extends Error {}

const anyProgram = fc.array(fc.tuple(fc.nat(24), fc.nat(9)), { maxLength: 80, size: 'max' });
const isExpected = (error) =>
  error instanceof AggregateError
    ? error.errors.every(isExpected)
    : [Planned, CapacityError, UsageError].some((type) => error instanceof type);
const byValue = (a, b) => a - b;

/** Plays a program whose steps are also taken by callbacks: each takes the next, and may throw afterwards. */
function createPlayer(program, getHost, call) {
  const steps = [...program];
  const unexpected = [];
  function step() {
    const [kind, pick] = steps.shift();
    try {
      call(kind, pick);
    } catch (error) {
      if (!isExpected(error)) unexpected.push(error);
    }
  }
  return {
    callBack: () => {
      if (getHost().callbackDepth < 1) unexpected.push('a callback was not counted');
      while (steps[0]?.[1] < 4) step();
      if (steps[0]?.[1] === 9) throw new Planned();
    },
    play: (check) => {
      while (steps.length > 0) {
        step();
        expect([unexpected, getHost().callbackDepth]).toEqual([[], 0]);
        check();
      }
    },
  };
}

test('a pool stays whole whatever its callbacks call or throw', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 4 }), anyProgram, (capacity, program) => {
      const [lent, disposed] = [[], []];
      let madeCount = 0;
      let isDisposed = false;
      const { callBack, play } = createPlayer(
        program,
        () => pool,
        (kind, pick) => {
          if (kind < 12) lent.push(pool.acquire());
          else if (kind < 24) pool.release(lent.splice(pick % lent.length, 1)[0]);
          else {
            isDisposed = true;
            pool.dispose();
          }
        },
      );
      const pool = new ObjectPool({
        capacity,
        initialCount: 0,
        create: () => callBack() ?? { id: madeCount++ },
        reset: callBack,
        dispose: ({ id }) => disposed.push(id) && callBack(),
      });
      play(() => {
        expect([pool.liveCount, pool.createdCount]).toEqual([
          isDisposed ? 0 : lent.length,
          madeCount - disposed.length,
        ]);
        expect(new Set(lent).size).toBe(lent.length);
        expect(lent.filter((item) => pool.owns(item) === isDisposed)).toEqual([]);
      });
      if (!isDisposed) pool.dispose();
      expect(disposed.toSorted(byValue)).toEqual([...Array(madeCount).keys()]);
    }),
  );
});

test('a table stays whole whatever its callbacks call or throw', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 4 }), anyProgram, (capacity, program) => {
      const [made, held, disposed] = [[], [], []];
      let nextValue = 0;
      let isDisposed = false;
      const { callBack, play } = createPlayer(
        program,
        () => table,
        (kind, pick) => {
          if (kind < 10) {
            const value = nextValue++;
            held.push(table.create(value));
            made.push(value);
          } else if (kind < 12) held.push(table.retain(held[pick % held.length]));
          else if (kind < 24) table.release(held.splice(pick % held.length, 1)[0]);
          else {
            isDisposed = true;
            table.dispose();
          }
        },
      );
      const table = new HandleTable({
        capacity,
        keyOf: (value) => callBack() ?? value,
        dispose: (value) => disposed.push(value) && callBack(),
      });
      play(() => {
        const report = table.report();
        const references = report.flatMap(({ handle, count }) => Array(count).fill(handle));
        expect(references.toSorted(byValue)).toEqual(isDisposed ? [] : held.toSorted(byValue));
        expect([...disposed, ...report.map(({ value }) => value)].toSorted(byValue)).toEqual(made.toSorted(byValue));
        expect(table.liveCount).toBe(report.length);
      });
    }),
  );
});
