export type { MemoryReport } from './memory-report.js';
export type { ProfilerOptions } from './options.js';
export { Profiler } from './profiler.js';
export type { ProfilerStats } from './stats.js';
