import fc from 'fast-check';
import { $internal, hasComponent, resetWorld } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { programs, run } from './programs.js';
import { isQuick } from '../support/quick.js';

const numRuns = Number(process.env.RUNS ?? 500);

describe('random programs', () => {
  test('do on our world what they do on a stock one', () => {
    const seen = new Set<string>();
    fc.assert(
      fc.property(programs(), (program) => {
        const { log } = run('stock', program);
        expect(run('ours', program).log).toEqual(log);
        for (const line of log) if (typeof line === 'string') seen.add(line.split(/[ :]/)[0]);
      }),
      { numRuns },
    );
    if (!isQuick) expect([...seen]).toEqual(expect.arrayContaining(['observer', 'Error', 'TypeError']));
  });

  test('do the same with a memory, and leave a row for exactly the entities that have the component', () => {
    fc.assert(
      fc.property(programs(), (program) => {
        const { log, world, memory, pool, refs } = run('memory', program);
        expect(log).toEqual(run('stock', program).log);
        const ids = world[$internal].entityIndex.dense;
        const holders = [0, 1, 39].map((index) => ids.filter((eid) => hasComponent(world, eid, refs[index])).length);
        expect(memory!.inventory.stores.map((store) => store.liveCount)).toEqual(holders);
        expect(pool.liveCount).toBe(holders[0]);
        resetWorld(world);
        expect(pool.liveCount).toBe(0);
      }),
      { numRuns },
    );
  });
});
