export type { MemoryReport } from './memory-report.js';
