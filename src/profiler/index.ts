export type { MemoryReport } from './report/memory-report.js';
export type { ProfilerOptions } from './timing/options.js';
export { Profiler } from './timing/profiler.js';
export type { ProfilerStats } from './timing/stats.js';
