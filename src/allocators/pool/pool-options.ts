// A pool's options and their checks.
import { alignUp, requireBoolean, requireInteger } from '../../heap/arguments.js';
import type { AllocatorOptions } from '../allocator.js';
import { GRANULE, requireRequest, toGranules } from '../base/requests.js';

export interface PoolOptions extends AllocatorOptions {
  /** The largest request. It is rounded up to a multiple of 8 and of `align`. */
  readonly chunkBytes: number;
  /** Chunks in the first slab. Exactly this many fit, unless the pool may grow. */
  readonly chunks: number;
  /** Lets the pool grow to this many chunks in all, by slabs from its source, each twice the size of the last. */
  readonly maxChunks?: number;
  /** Slabs stop doubling at this many chunks. */
  readonly maxSlabChunks?: number;
  /** Hand out the lowest free address first, not the chunk freed last. */
  readonly ordered?: boolean;
  /** Every chunk's alignment; 64 gives each its own cache lines. Default: what `chunkBytes` allows, from 8 to 64. */
  readonly align?: number;
}

export const POOL_OPTIONS = ['chunkBytes', 'chunks', 'maxChunks', 'maxSlabChunks', 'ordered', 'align'];

/** A pool's options, checked and completed. */
export interface PoolShape {
  readonly stride: number;
  readonly align: number;
  readonly chunks: number;
  readonly maxChunks: number;
  readonly maxSlabChunks: number;
  readonly maxSlabs: number;
  readonly ordered: boolean;
}

/** Table entries for slabs that came out smaller than planned, because the source was short. */
const SPARE_SLABS = 64;

export function shapeOf(name: string, options: PoolOptions): PoolShape {
  const chunkBytes = toGranules(requireInteger(name, 'chunkBytes', options.chunkBytes, 1));
  const askedAlign = options.align ?? GRANULE;
  requireRequest(name, 0, askedAlign);
  const stride = alignUp(chunkBytes, askedAlign);
  const align = Math.max(askedAlign, Math.min(stride & -stride, 64));
  const chunks = requireInteger(name, 'chunks', options.chunks, 1);
  const maxChunks = requireInteger(name, 'maxChunks', options.maxChunks ?? chunks, chunks);
  const maxSlabChunks = requireInteger(name, 'maxSlabChunks', options.maxSlabChunks ?? maxChunks, 1);
  const doublings = Math.ceil(Math.log2(Math.max(1, maxSlabChunks / chunks)));
  const addedSlabs = doublings + Math.ceil((maxChunks - chunks) / maxSlabChunks) + SPARE_SLABS;
  const maxSlabs = 1 + Math.min(maxChunks - chunks, addedSlabs);
  return {
    stride,
    align,
    chunks,
    maxChunks,
    maxSlabChunks,
    maxSlabs,
    ordered: requireBoolean(name, 'ordered', options.ordered ?? false),
  };
}
