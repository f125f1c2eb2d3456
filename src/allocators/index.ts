export type { Allocator, BlockVisitor, InspectableAllocator } from './allocator.js';
export { FrameAllocator, type FrameOptions } from './frame-allocator.js';
export { FreeListAllocator, type FreeListOptions } from './free-list-allocator.js';
export { LinearAllocator, type LinearOptions } from './linear-allocator.js';
export { PoolAllocator, type PoolOptions } from './pool-allocator.js';
export { TlsfAllocator, type TlsfOptions } from './tlsf-allocator.js';
