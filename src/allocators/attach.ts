import { UsageError } from '../heap/errors.js';
import type { AllocatorOptions } from './allocator.js';
import type { BaseAllocator } from './base-allocator.js';
import { FrameAllocator } from './frame-allocator.js';
import { FreeListAllocator } from './free-list-allocator.js';
import { LinearAllocator } from './linear-allocator.js';
import { PoolAllocator } from './pool-allocator.js';
import { SizeClassAllocator } from './size-class-allocator.js';
import type { Source } from './source.js';
import { TlsfAllocator } from './tlsf-allocator.js';

/** The allocator of the given kind that another thread set up. `options` are its `attachOptions`. */
export function attachAllocator(source: Source, kind: string, options: AllocatorOptions): BaseAllocator {
  const classes: Record<string, new (source: Source, options: never) => BaseAllocator> = {
    frame: FrameAllocator,
    'free-list': FreeListAllocator,
    linear: LinearAllocator,
    pool: PoolAllocator,
    'size-class': SizeClassAllocator,
    tlsf: TlsfAllocator,
  };
  if (!Object.hasOwn(classes, kind)) throw new UsageError(`There is no allocator of the kind "${kind}" to attach to.`);
  return new classes[kind](source, options as never);
}
