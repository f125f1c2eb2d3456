// The general allocator that works in O(1): two-level segregated fit.
import * as bits from '../../heap/bits.js';
import type { AllocatorOptions } from '../allocator.js';
import { readAllocatorName } from '../base/base-allocator.js';
import * as headers from './block-header.js';
import * as links from './free-links.js';
import { MergingAllocator, requireRowBytes, ROW_LAYOUT } from './merging-allocator.js';
import type { Source } from '../base/source.js';

const { highestBit, lowestBit } = bits;
const { link, unlink } = links;
const { gapBefore, sizeAt } = headers;
const { MIN_BLOCK_BYTES } = headers.HEADER_LAYOUT;
const { INDEX } = ROW_LAYOUT;

export interface TlsfOptions extends AllocatorOptions {
  /** Room for blocks and their 8-byte headers. The index takes up to 1.7 kB more from the source. */
  readonly bytes: number;
}

// The index: a bit for each level that has a free block, a word of 16 bits for each level's bins, and each bin's list.
const LEVEL_BITS = INDEX;
const BIN_BITS = INDEX + 1;
const LEVELS = 25;
const HEADS = BIN_BITS + LEVELS;

/** Below 256 bytes each size has a bin. Above, each power of two is a level of 16 equal bins. */
function binOf(size: number): number {
  const shift = 27 - Math.clz32(size | 128);
  // `| 0` spares an overflow check.
  return (((shift - 3) << 4) + (size >> shift)) | 0;
}

/**
 * The general allocator: two-level segregated fit. Any size and alignment, freed in any order.
 * `allocate` and `free` are O(1). Free neighbours merge at once, and a block grows in place if the next one is free.
 */
export class TlsfAllocator extends MergingAllocator {
  /** @internal */
  readonly kind = 'tlsf';

  constructor(source: Source, options: TlsfOptions) {
    const name = readAllocatorName('TlsfAllocator', options, ['bytes']);
    const bytes = requireRowBytes(name, options.bytes);
    super(source, options, name, bytes, HEADS - INDEX + binOf(bytes) + 1);
  }

  /** @internal */
  protected findFree(size: number, align: number): number {
    return align <= 8 ? this.findBySize(size) : this.findAligned(size, align);
  }

  /** @internal */
  protected list(block: number, size: number): void {
    const { words, control } = this;
    const bin = binOf(size);
    link(this.name, words, control + HEADS + bin, 0, block);
    words[control + BIN_BITS + (bin >> 4)] |= 1 << (bin & 15);
    words[control + LEVEL_BITS] |= 1 << (bin >> 4);
  }

  /** @internal */
  protected unlist(block: number, size: number): void {
    const { words, control } = this;
    const bin = binOf(size);
    const head = control + HEADS + bin;
    unlink(this.name, words, head, block);
    if (words[head] !== 0) return;
    const binBits = (words[control + BIN_BITS + (bin >> 4)] ^= 1 << (bin & 15));
    // Clears the level's bit if `binBits` is 0, without a branch that the processor could not predict.
    words[control + LEVEL_BITS] ^= ((binBits - 1) >>> 31) << (bin >> 4);
  }

  /** @internal Only the first block of a bin is ever looked at, so this is what can be had, within 1/16 of the most. */
  protected largestListedBytes(): number {
    const { words, control } = this;
    if (words[control + LEVEL_BITS] === 0) return 0;
    const level = highestBit(words[control + LEVEL_BITS]);
    return sizeAt(words, words[control + HEADS + (level << 4) + highestBit(words[control + BIN_BITS + level])]);
  }

  /** @internal */
  protected checkIndex(): number {
    const { words, control } = this;
    let listedCount = 0;
    for (let bin = 0; bin <= binOf(this.capacityBytes); bin++) {
      const count = this.checkList(control + HEADS + bin, (block) => binOf(sizeAt(words, block)) === bin);
      const binBits = words[control + BIN_BITS + (bin >> 4)];
      const hasBinBit = (binBits & (1 << (bin & 15))) !== 0;
      const hasLevelBit = (words[control + LEVEL_BITS] & (1 << (bin >> 4))) !== 0;
      if (hasBinBit !== count > 0 || hasLevelBit !== (binBits !== 0)) throw this.damaged(`bin ${bin} is misindexed`);
      listedCount += count;
    }
    return listedCount;
  }

  private findAligned(size: number, align: number): number {
    const block = this.findBySize(size);
    if (block === 0 || gapBefore(block, align) <= sizeAt(this.words, block) - size) return block;
    const worstGap = align + MIN_BLOCK_BYTES;
    return worstGap > this.capacityBytes - size ? 0 : this.findBySize(size + worstGap);
  }

  /** The first block of the request's own bin if it is large enough, or else of the next bin up that has one. */
  private findBySize(size: number): number {
    const { words, control } = this;
    const bin = binOf(size);
    const first = words[control + HEADS + bin];
    if (first !== 0 && sizeAt(words, first) >= size) return first;
    let level = bin >> 4;
    let binBits = words[control + BIN_BITS + level] & (-2 << (bin & 15));
    if (binBits === 0) {
      const levelBits = words[control + LEVEL_BITS] & (-2 << level);
      if (levelBits === 0) return 0;
      level = lowestBit(levelBits);
      binBits = words[control + BIN_BITS + level];
    }
    return words[control + HEADS + (level << 4) + lowestBit(binBits)];
  }
}
