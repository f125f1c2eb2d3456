// The allocator whose blocks last for a frame.
import { requireInteger } from '../../heap/arguments.js';
import { FRAME_ENDED } from '../../heap/tenants.js';
import { readAllocatorName } from '../base/base-allocator.js';
import { BumpAllocator, LAST_HIGH, type LinearOptions } from './bump-allocator.js';
import type { Source } from '../base/source.js';

export interface FrameOptions extends LinearOptions {
  /** How many frames a block lives for, from 1 (the default) to 64. Each has `bytes` of its own. */
  readonly frames?: number;
}

/**
 * A linear allocator that is emptied by `endFrame`. With `frames: 2` a block can still be read one frame later.
 * `usedBytes`, `peakBytes` and `capacityBytes` are those of one frame.
 */
export class FrameAllocator extends BumpAllocator {
  /** @internal */
  readonly kind = 'frame';

  constructor(source: Source, options: FrameOptions) {
    const name = readAllocatorName('FrameAllocator', options, ['bytes', 'overflowBytes', 'frames']);
    super(source, options, name, requireInteger(name, 'frames', options.frames ?? 1, 1, 64));
  }

  /** The most that was in use during the frame that last ended. */
  get lastFrameBytes(): number {
    return this.read(LAST_HIGH);
  }

  /** Frees the blocks that have lived for `frames` frames, and makes every mark stale. O(1). */
  endFrame(): void {
    this.advance();
    if (this.frameCount === 1) this.tenants.evictAll(FRAME_ENDED);
    else this.tenants.evictUncovered(this, false, FRAME_ENDED);
  }
}
