// The layers of src/, lowest first. A file may import from its own folder, from the folders above its own in this
// table, and the packages that its row names. `npm run lint` holds the source to it.
export const LAYERS = {
  heap: [],
  allocators: [],
  containers: [],
  handles: [],
  stores: [],
  profiler: [],
  world: [],
  memory: [],
  snapshots: [],
  saves: [],
  workers: [],
  bitecs: ['bitecs'],
  pixi: ['pixi.js'],
  overlay: [],
  testing: ['node:*'],
  vite: ['node:*', 'vite', 'magic-string'],
  cli: ['node:*'],
};
