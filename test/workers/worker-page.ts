// Both the page and its worker run this.
import { runWorker } from 'stillheap';
import { createScene } from './worker-scene.js';
import { system } from './worker-system.js';

export { createScene };
export { TASKS } from './worker-system.js';

export async function startScene(options) {
  const scene = createScene(options);
  new Worker('/fixture.js').postMessage(scene.team.descriptors[0]);
  while (scene.team.attachedCount === 0) await new Promise((resolve) => setTimeout(resolve, 10));
  return scene;
}

if (!('document' in globalThis)) onmessage = ({ data }) => runWorker(data, (slice) => system(slice, 1));
