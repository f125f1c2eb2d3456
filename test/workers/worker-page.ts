// Both the page and its worker run this.
import { runWorker } from 'stillheap';
import { createScene } from './worker-scene.js';
import { meteredSystem } from './worker-system.js';

export { createScene };
export { TASKS } from './worker-system.js';

export async function attachWorkers(team) {
  for (const descriptor of team.descriptors) new Worker('/fixture.js').postMessage(descriptor);
  while (team.attachedCount < team.descriptors.length) await new Promise((resolve) => setTimeout(resolve, 10));
}

export async function startScene(options) {
  const scene = createScene(options);
  await attachWorkers(scene.team);
  return scene;
}

if (!('document' in globalThis)) onmessage = ({ data }) => runWorker(data, meteredSystem);
