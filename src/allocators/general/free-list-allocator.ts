// The general allocator that searches one list of free blocks.
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import type { AllocatorOptions } from '../allocator.js';
import { readAllocatorName } from '../base/base-allocator.js';
import { brokenFreeBlock } from '../base/faults.js';
import { gapBefore, HEADER_LAYOUT, sizeAt } from './block-header.js';
import { link, nextListed, unlink } from './free-links.js';
import { MergingAllocator, requireRowBytes, ROW_LAYOUT } from './merging-allocator.js';
import { GRANULE } from '../base/requests.js';
import type { Source } from '../base/source.js';

const { PREVIOUS } = HEADER_LAYOUT;
const { INDEX } = ROW_LAYOUT;

export interface FreeListOptions extends AllocatorOptions {
  /** Room for blocks and their 8-byte headers. */
  readonly bytes: number;
  /** Take the lowest free block that fits (the default), or the smallest. */
  readonly fit?: 'first' | 'best';
}

const HEAD = INDEX;
/** A listed block near the last change, or 0. A split or a merge lists its result right behind it. */
const CURSOR = INDEX + 1;

/**
 * One list of free blocks in address order, searched for the first fit or the best. Free neighbours merge at once.
 * `allocate` and `free` are O(free blocks): choose `TlsfAllocator` unless placement matters more than time.
 */
export class FreeListAllocator extends MergingAllocator {
  /** @internal */
  readonly kind = 'free-list';
  private readonly takesFirst: boolean;

  constructor(source: Source, options: FreeListOptions) {
    const name = readAllocatorName('FreeListAllocator', options, ['bytes', 'fit']);
    const { fit = 'first' } = options;
    if (fit !== 'first' && fit !== 'best') {
      throw new UsageError(`${name}: fit must be 'first' or 'best', not ${describeValue(fit)}.`);
    }
    super(source, options, name, requireRowBytes(name, options.bytes), 2);
    this.takesFirst = fit === 'first';
  }

  /** @internal */
  protected findFree(size: number, align: number): number {
    const { words } = this;
    let best = 0;
    let bestSize = this.capacityBytes;
    for (let block = words[this.control + HEAD]; block > 0; block = this.nextAbove(block)) {
      const blockSize = sizeAt(words, block);
      if (blockSize >= bestSize || blockSize - gapBefore(block, align) < size) continue;
      if (this.takesFirst || blockSize === size) return block;
      best = block;
      bestSize = blockSize;
    }
    const isTopBetter = this.roomAtTop(align) >= size && this.roomAtTop(GRANULE) < bestSize;
    return isTopBetter ? 0 : best;
  }

  /** @internal */
  protected takeFree(size: number): number {
    const block = this.findFree(size, GRANULE);
    if (block !== 0) this.unlist(block);
    return block;
  }

  /** @internal */
  protected list(block: number): void {
    const { words, control } = this;
    const cursor = words[control + CURSOR];
    let previous = cursor < block ? cursor : 0;
    let next = previous === 0 ? words[control + HEAD] : this.nextAbove(previous);
    for (; next !== 0 && next < block; next = this.nextAbove(next)) previous = next;
    link(this.name, this.words, control + HEAD, previous, block);
    words[control + CURSOR] = block;
  }

  /** @internal */
  protected unlist(block: number): void {
    unlink(this.name, this.words, this.control + HEAD, block);
    this.words[this.control + CURSOR] = this.words[(block >> 2) + PREVIOUS];
  }

  /** @internal */
  protected largestListedBytes(): number {
    let largest = 0;
    for (let block = this.words[this.control + HEAD]; block !== 0; block = this.nextAbove(block)) {
      largest = Math.max(largest, sizeAt(this.words, block));
    }
    return largest;
  }

  /** @internal */
  protected checkIndex(): number {
    return this.checkList(this.control + HEAD, (block, previous) => block > previous);
  }

  /** The list only ever rises, so it ends even if it was written to. */
  private nextAbove(block: number): number {
    const next = nextListed(this.name, this.words, block);
    if (next !== 0 && next <= block) throw brokenFreeBlock(this.name, block);
    return next;
  }
}
