import { Worker } from 'node:worker_threads';
import { createOrbits, untilAttached } from './orbits.js';

const FRAMES = 120;

for (const threads of [1, 2]) {
  const orbits = createOrbits(20_000);
  if (threads === 2) {
    new Worker(new URL('node-worker.js', import.meta.url), { workerData: orbits.team.descriptors[0] });
    await untilAttached(orbits);
  }
  const startMs = performance.now();
  for (let frame = 0; frame < FRAMES; frame++) orbits.frame();
  const frameMs = (performance.now() - startMs) / FRAMES;
  console.log(
    `threads: ${orbits.team.attachedCount + 1}, ${frameMs.toFixed(2)} ms a frame, checksum ${orbits.checksum()}`,
  );
  orbits.team.dispose();
}
