// Generated systems must do the same with and without the rewrite.
import * as stock from 'bitecs';
import fc from 'fast-check';
import * as ours from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { load, rewritten } from './support.js';
import { systems } from './systems.js';

const WORLDS = {
  ours: () => ours.createWorld(),
  stock: () => stock.createWorld(),
  versioned: () => ours.createWorld(stock.createEntityIndex(stock.withVersioning(8))),
};

test('generated systems give the same results with and without the rewrite', async () => {
  const numRuns = Number(process.env.RUNS ?? 100);
  let loopCount = 0;
  let termsCount = 0;
  let recordLength = 0;
  await fc.assert(
    fc.asyncProperty(systems, async (code) => {
      const changed = await rewritten(code);
      loopCount += changed.split('for (let _entities').length - 1;
      termsCount += changed.split('function _terms').length - 1;
      for (const [kind, createWorld] of Object.entries(WORLDS)) {
        const expected = await load(code, ours)(createWorld());
        expect(await load(changed, ours)(createWorld()), `on a ${kind} world`).toEqual(expected);
        recordLength += expected.record.length;
      }
    }),
    { numRuns },
  );
  // The systems were rewritten, and did more than throw.
  expect(loopCount / numRuns).toBeGreaterThan(3);
  expect(termsCount / numRuns).toBeGreaterThan(8);
  expect(recordLength / numRuns).toBeGreaterThan(500);
});
