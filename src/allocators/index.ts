export type { Allocator, BlockVisitor, InspectableAllocator } from './allocator.js';
export type { Leak } from './layers/checked/block-records.js';
export { checked, type CheckedAllocator, type CheckedOptions } from './layers/checked/checked.js';
export type { AllocationEvent, TagTotals } from './layers/logged/event-log.js';
export { FrameAllocator, type FrameOptions } from './linear/frame-allocator.js';
export { FreeListAllocator, type FreeListOptions } from './general/free-list-allocator.js';
export { LinearAllocator, type LinearOptions } from './linear/linear-allocator.js';
export {
  attachLocked,
  locked,
  type LockedAllocator,
  type LockedDescriptor,
  type LockedOptions,
} from './layers/locked/locked.js';
export { logged, type LoggedAllocator, type LoggedOptions } from './layers/logged/logged.js';
export { PoolAllocator } from './pool/pool-allocator.js';
export type { PoolOptions } from './pool/pool-options.js';
export { SizeClassAllocator, type SizeClassOptions } from './size-class/size-class-allocator.js';
export { TlsfAllocator, type TlsfOptions } from './general/tlsf-allocator.js';
