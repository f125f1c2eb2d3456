export * from './heap/index.js';
export * from './allocators/index.js';
export * from './containers/index.js';
export * from './handles/index.js';
export * from './stores/index.js';
export * from './profiler/index.js';
export * from './workers/index.js';
