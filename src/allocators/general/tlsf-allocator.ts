// The general allocator that works in O(1): two-level segregated fit.
import * as bits from '../../heap/bits.js';
import type { AllocatorOptions } from '../allocator.js';
import { readAllocatorName } from '../base/base-allocator.js';
import * as headers from './block-header.js';
import { MergingAllocator, requireRowBytes, ROW_LAYOUT } from './merging-allocator.js';
import type { Source } from '../base/source.js';

const { highestBit, lowestBit } = bits;
const { gapBefore, sizeAt } = headers;
const { MIN_BLOCK_BYTES, PREVIOUS, SIZE } = headers.HEADER_LAYOUT;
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

/** The bits that no block's address has. */
const NOT_ADDRESS = ~0x3ffffff8;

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
    const block = this.firstIn(this.findBin(size));
    if (block === 0 || gapBefore(block, align) <= sizeAt(this.words, block) - size) return block;
    const worstGap = align + MIN_BLOCK_BYTES;
    return worstGap > this.capacityBytes - size ? 0 : this.firstIn(this.findBin(size + worstGap));
  }

  /*
   * The next three are `free-links.ts` without branches, as no processor can predict whether a list is empty. `isLast`
   * and `isFirst` are masks. Where there is no next block, the write that is meant for it goes to the block's own link.
   */

  /** @internal */
  protected takeFree(size: number): number {
    const { words, control } = this;
    const bin = this.findBin(size);
    if (bin < 0) return 0;
    const level = bin >> 4;
    const head = (control + HEADS + bin) | 0;
    const block = words[head];
    const next = words[block >> 2];
    const isLast = (next - 1) >> 31;
    const back = ((next | (block & isLast)) >> 2) + PREVIOUS;
    const strayBits = (next & NOT_ADDRESS) | words[(block >> 2) + PREVIOUS] | (words[back] ^ (block & ~isLast));
    if (strayBits !== 0) this.failAt(block);
    words[back] = 0;
    words[head] = next;
    const binBits = (words[(control + BIN_BITS + level) | 0] ^= (isLast & 1) << (bin & 15));
    words[(control + LEVEL_BITS) | 0] ^= ((binBits - 1) >>> 31) << level;
    return block;
  }

  /** @internal */
  protected list(block: number, size: number): void {
    const { words, control } = this;
    const bin = binOf(size);
    const level = bin >> 4;
    const at = block >> 2;
    const head = (control + HEADS + bin) | 0;
    const next = words[head];
    const isLast = (next - 1) >> 31;
    const back = ((next | (block & isLast)) >> 2) + PREVIOUS;
    words[at + PREVIOUS] = 0;
    if (words[back] !== 0) this.failAt(next);
    words[back] = block & ~isLast;
    words[at] = next;
    words[head] = block;
    words[(control + BIN_BITS + level) | 0] |= 1 << (bin & 15);
    words[(control + LEVEL_BITS) | 0] |= 1 << level;
  }

  /** @internal */
  protected unlist(block: number, size: number): void {
    const { words, control } = this;
    const bin = binOf(size);
    const level = bin >> 4;
    const at = block >> 2;
    const next = words[at];
    const previous = words[at + PREVIOUS];
    const isFirst = (previous - 1) >> 31;
    const isLast = (next - 1) >> 31;
    const from = (previous >> 2) | ((control + HEADS + bin) & isFirst);
    const back = ((next | (block & isLast)) >> 2) + PREVIOUS;
    if (((previous | next) & NOT_ADDRESS) | (words[from] ^ block) | ((words[back] ^ block) & ~isLast))
      this.failAt(block);
    words[back] = previous;
    words[from] = next;
    const binBits = (words[(control + BIN_BITS + level) | 0] ^= (isFirst & isLast & 1) << (bin & 15));
    words[(control + LEVEL_BITS) | 0] ^= ((binBits - 1) >>> 31) << level;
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

  private firstIn(bin: number): number {
    return bin < 0 ? 0 : this.words[this.control + HEADS + bin];
  }

  /** The request's own bin if its first block is large enough, or else the next bin up that has one, or -1. */
  private findBin(size: number): number {
    const { words, control } = this;
    const bin = binOf(size);
    const first = words[(control + HEADS + bin) | 0];
    if (first !== 0 && words[(first >> 2) + SIZE] >= size) return bin;
    let level = bin >> 4;
    let binBits = words[(control + BIN_BITS + level) | 0] & (-2 << (bin & 15));
    if (binBits === 0) {
      const levelBits = words[(control + LEVEL_BITS) | 0] & (-2 << level);
      if (levelBits === 0) return -1;
      level = lowestBit(levelBits);
      binBits = words[(control + BIN_BITS + level) | 0];
    }
    return (level << 4) | lowestBit(binBits);
  }
}
