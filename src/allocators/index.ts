export type { Allocator } from './allocator.js';
