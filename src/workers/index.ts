export type { WorkerDescriptor } from './descriptor.js';
export { runWorker } from './run-worker.js';
export type { Slice } from './slice.js';
