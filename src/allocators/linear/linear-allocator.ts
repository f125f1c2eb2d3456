// The arena allocator.
import { readAllocatorName } from '../base/base-allocator.js';
import { BumpAllocator, type LinearOptions } from './bump-allocator.js';
import type { Source } from '../base/source.js';

export type { LinearOptions };

/**
 * An arena: `allocate` raises a pointer, and `rewind` or `reset` frees many blocks at once, in O(1).
 * The last block grows in place. When full it can overflow into memory borrowed from its source until `reset`.
 */
export class LinearAllocator extends BumpAllocator {
  /** @internal */
  readonly kind = 'linear';

  constructor(source: Source, options: LinearOptions) {
    super(source, options, readAllocatorName('LinearAllocator', options, ['bytes', 'overflowBytes']), 1);
  }
}
