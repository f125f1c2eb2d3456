import { Worker } from 'node:worker_threads';
import { createOrbits, untilAttached } from '../../examples/workers/orbits.js';
import type { Step, Suite } from '../suite.js';

const entities = 20_000;
/** The runner compares what this step returns. Hashing is not part of the work, so no other step does it. */
const COMPARED_STEP = 120;

async function orbiting(hasWorker: boolean): Promise<Step> {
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

export const suites: readonly Suite[] = [
  {
    name: 'workers',
    title: 'A heavy system over 20,000 entities',
    operations: entities,
    baseline: 'one thread',
    sameResult: true,
    contenders: { 'two threads': () => orbiting(true), 'one thread': () => orbiting(false) },
  },
];
