import { Worker } from 'node:worker_threads';
import { createOrbits, untilAttached } from '../../examples/workers/orbits.js';
import type { Step, Suite } from '../suite.js';

/** The runner compares what this step returns. Hashing is not part of the work, so no other step does it. */
const COMPARED_STEP = 120;

async function orbiting(entities: number, hasWorker: boolean): Promise<Step> {
  const orbits = createOrbits(entities);
  if (hasWorker) {
    const script = new URL('../../examples/workers/node-worker.js', import.meta.url);
    new Worker(script, { workerData: orbits.team.descriptors[0] }).unref();
    await untilAttached(orbits);
  }
  let steps = 0;
  return () => {
    orbits.frame();
    return ++steps === COMPARED_STEP ? orbits.checksum() : undefined;
  };
}

function suiteOf(name: string, entities: number, timing: Pick<Suite, 'steps' | 'rounds'>): Suite {
  return {
    name,
    title: `A heavy system over ${entities.toLocaleString('en-US')} entities`,
    operations: entities,
    ...timing,
    baseline: 'one thread',
    sameResult: true,
    contenders: { 'two threads': () => orbiting(entities, true), 'one thread': () => orbiting(entities, false) },
  };
}

export const suites: readonly Suite[] = [
  suiteOf('workers-short', 20_000, {}),
  suiteOf('workers-long', 200_000, { steps: 120, rounds: 1 }),
];
