// Opening, on this thread, an allocator that another has set up.
import { UsageError } from '../../../heap/errors.js';
import type { AllocatorOptions } from '../../allocator.js';
import type { BaseAllocator } from '../../base/base-allocator.js';
import { FrameAllocator } from '../../linear/frame-allocator.js';
import { FreeListAllocator } from '../../general/free-list-allocator.js';
import { LinearAllocator } from '../../linear/linear-allocator.js';
import { PoolAllocator } from '../../pool/pool-allocator.js';
import { SizeClassAllocator } from '../../size-class/size-class-allocator.js';
import type { Source } from '../../base/source.js';
import { TlsfAllocator } from '../../general/tlsf-allocator.js';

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
