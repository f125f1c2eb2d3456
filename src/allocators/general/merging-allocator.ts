// What the free-list and TLSF allocators share: splitting and merging neighbours.
import { refuseUnbound } from '../../heap/errors.js';
import { MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import type { AllocatorOptions, BlockVisitor } from '../allocator.js';
import { BaseAllocator, CONTROL_LAYOUT } from '../base/base-allocator.js';
import * as headers from './block-header.js';
import { brokenFreeBlock } from '../base/faults.js';
import { nextListed } from './free-links.js';
import * as requests from '../base/requests.js';
import { brokenHeader, checkRow, requireFree, walkRow } from './row.js';
import type { Source } from '../base/source.js';

const { GRANULE, isBlockAddress, requireRequest, saltFor, toGranules } = requests;
const { blockBytesFor, gapBefore, hasFlag, isSealed, openHeader, toggleAfterFree, sizeAt, writeHeader } = headers;
const {
  AFTER_FREE,
  CLOSING_SIZE_BEFORE,
  FREE,
  HEADER_BYTES,
  MIN_BLOCK_BYTES,
  MIN_SPLIT_BYTES,
  OVER_ALIGNED,
  PREVIOUS,
  SEAL,
  SIZE,
} = headers.HEADER_LAYOUT;
const { COMMON_WORDS, PEAK, USED } = CONTROL_LAYOUT;
const SMALL = MAX_SMALL_INTEGER;

/** The address behind the header that ends the row of blocks. */
const TOP = COMMON_WORDS;
const SALT = COMMON_WORDS + 1;
/** Where a subclass keeps its index of free blocks. */
const INDEX = COMMON_WORDS + 2;

export const ROW_LAYOUT = { INDEX } as const;

export function requireRowBytes(name: string, bytes: number): number {
  return toGranules(requireInteger(name, 'bytes', bytes, MIN_SPLIT_BYTES));
}

/**
 * Splits and merges a row of blocks, laid out as in `block-header.ts`. A subclass only indexes the free ones.
 * No two free blocks are neighbours, and the last block is never free.
 */
export abstract class MergingAllocator extends BaseAllocator {
  /** Counts each block's 8-byte header, as `usedBytes` does. */
  readonly capacityBytes: number;
  private readonly firstBlock: number;

  /** @internal */
  protected constructor(source: Source, options: AllocatorOptions, name: string, bytes: number, indexWords: number) {
    const controlBytes = toGranules((INDEX + indexWords) * 4);
    super(source, options, name, controlBytes + HEADER_BYTES + bytes);
    this.capacityBytes = bytes;
    this.firstBlock = this.regionAddress + controlBytes + HEADER_BYTES;
    if (options.attachAt === undefined) this.clear(saltFor(this.regionAddress));
  }

  /** @internal A listed block with room for `size` at `align`, or 0 to use the untouched end of the region. */
  protected abstract findFree(size: number, align: number): number;
  /** @internal `findFree` at the default alignment, and `unlist`. */
  protected abstract takeFree(size: number): number;
  /** @internal */
  protected abstract list(block: number, size: number): void;
  /** @internal */
  protected abstract unlist(block: number, size: number): void;
  /** @internal */
  protected abstract largestListedBytes(): number;
  /** @internal Verifies the index, and returns how many blocks it holds. */
  protected abstract checkIndex(): number;

  /** @internal All state and live data lie in this many bytes at the start of the region. O(1). */
  get extentBytes(): number {
    return this.read(TOP) - this.regionAddress;
  }

  get largestFreeBytes(): number {
    this.requireUsable();
    const room = this.roomAtTop(GRANULE);
    return Math.max(room < MIN_BLOCK_BYTES ? 0 : room, this.largestListedBytes());
  }

  // This and `free` are written out, since V8 would spend all that it may inline on the helpers of `block-header.ts`.
  tryAllocate(bytes: number, align = 8): number {
    if (typeof bytes !== 'number' || (bytes & SMALL) !== bytes || bytes > this.capacityBytes || align !== 8)
      return this.allocateAny(bytes, align);
    let size = bytes <= MIN_BLOCK_BYTES ? MIN_BLOCK_BYTES : (bytes + 7) & -8;
    const block = this.takeFree(size);
    if (block === 0) return this.alignOrExtend(0, size, 8);
    const { words, control } = this;
    const salt = words[(control + SALT) | 0];
    const at = block >> 2;
    const room = words[at + SIZE] & -8;
    const end = ((block + room) >> 2) + 2;
    if (words[at + SEAL] !== (block ^ room ^ FREE ^ salt) || words[end + CLOSING_SIZE_BEFORE] !== room)
      this.failAt(block);
    const restSize = (room - size - HEADER_BYTES) | 0;
    if (restSize >= MIN_BLOCK_BYTES) {
      const rest = (block + size + HEADER_BYTES) | 0;
      words[(rest >> 2) + SIZE] = restSize | FREE;
      words[(rest >> 2) + SEAL] = rest ^ restSize ^ FREE ^ salt;
      words[end + CLOSING_SIZE_BEFORE] = restSize;
      this.list(rest, restSize);
    } else {
      size = room;
      words[end + SIZE] ^= AFTER_FREE;
      words[end + SEAL] ^= AFTER_FREE;
    }
    words[at + SIZE] = size;
    words[at + SEAL] = block ^ size ^ salt;
    const used = (words[(control + USED) | 0] + size + HEADER_BYTES) | 0;
    words[(control + USED) | 0] = used;
    if (used > words[(control + PEAK) | 0]) words[control + PEAK] = used;
    return block;
  }

  free(address: number): void {
    if (this === undefined) refuseUnbound();
    const { words, control } = this;
    const isInRow =
      typeof address === 'number' &&
      (address & (SMALL - 7)) === address &&
      address >= this.firstBlock &&
      address < words[(control + TOP) | 0];
    if (!isInRow) throw this.notLive(address);
    const salt = words[(control + SALT) | 0];
    const at = address >> 2;
    const header = words[at + SIZE];
    if (words[at + SEAL] !== (address ^ header ^ salt) || (header & FREE) !== 0 || header === 0)
      throw this.notLive(address);
    let block = address;
    let end = (address + (header & -8) + HEADER_BYTES) | 0;
    const following = words[(end >> 2) + SIZE];
    if (words[(end >> 2) + SEAL] !== (end ^ following ^ salt)) throw brokenHeader(this.name, end);
    if ((header & AFTER_FREE) !== 0) {
      const before = words[at + CLOSING_SIZE_BEFORE];
      block = (address - before - HEADER_BYTES) | 0;
      if (
        words[(block >> 2) + SIZE] !== (before | FREE) ||
        words[(block >> 2) + SEAL] !== (block ^ before ^ FREE ^ salt)
      )
        this.failAt(block);
      this.unlist(block, before);
      words[at + SEAL] = 0;
    }
    this.vacate(address);
    words[(control + USED) | 0] -= (end - address) | 0;
    if (following === 0) return this.setTop(block);
    if ((following & FREE) !== 0) {
      const after = following & -8;
      if (words[((end + after) >> 2) - 1] !== after) this.failAt(end);
      this.unlist(end, after);
      end = (end + after + HEADER_BYTES) | 0;
    } else {
      words[(end >> 2) + SIZE] = following ^ AFTER_FREE;
      words[(end >> 2) + SEAL] = end ^ following ^ AFTER_FREE ^ salt;
    }
    const size = (end - block - HEADER_BYTES) | 0;
    words[(block >> 2) + SIZE] = size | FREE;
    words[(block >> 2) + SEAL] = block ^ size ^ FREE ^ salt;
    words[(end >> 2) + CLOSING_SIZE_BEFORE] = size;
    this.list(block, size);
  }

  /** Frees every block, in constant time. */
  reset(): void {
    this.vacateAll();
    // A new salt breaks every old seal.
    this.clear((this.read(SALT) + 0x13c6ef36) & 0x1fffffff);
  }

  owns(address: number): boolean {
    this.requireUsable();
    return this.liveHeaderAt(address, this.salt) !== 0;
  }

  sizeOf(address: number): number {
    const size = this.liveHeaderAt(address, this.salt) & -8;
    if (size === 0) throw this.notLive(address);
    const next = address + size + HEADER_BYTES;
    if (!isSealed(this.words, next, this.salt)) throw brokenHeader(this.name, next);
    return size;
  }

  /** @internal */
  resizeInPlace(address: number, oldBytes: number, bytes: number): boolean {
    if (bytes > this.capacityBytes) return false;
    const { words } = this;
    const size = blockBytesFor(bytes);
    const next = address + oldBytes + HEADER_BYTES;
    let room = oldBytes;
    if (size === oldBytes) return true;
    if (next === words[this.control + TOP]) {
      if (size - oldBytes > this.roomAtTop(GRANULE) + HEADER_BYTES) return false;
      room = 0;
    } else if (hasFlag(words, next, FREE)) {
      if (size > oldBytes + HEADER_BYTES + sizeAt(words, next)) return false;
      room += HEADER_BYTES + this.claim(next, openHeader(words, next, this.salt));
    } else if (size > oldBytes) {
      return false;
    } else {
      toggleAfterFree(words, next);
    }
    this.addUsed(this.occupy(address, size, room, words[(address >> 2) + SIZE] & 7, this.salt) - oldBytes);
    return true;
  }

  walk(visit: BlockVisitor): void {
    this.walkCopy(visit);
  }

  /** @internal */
  listBlocks(visit: BlockVisitor): void {
    const top = this.read(TOP);
    walkRow(this.name, this.words, this.firstBlock, top, this.salt, visit);
    if (this.roomAtTop(GRANULE) > 0) visit(top, this.roomAtTop(GRANULE), false);
  }

  check(): void {
    const top = this.read(TOP);
    const { used, freeCount } = checkRow(this.name, this.words, this.firstBlock, top, this.salt);
    if (used !== this.usedBytes) throw this.damaged(`its blocks hold ${used} bytes, not ${this.usedBytes}`);
    const listedCount = this.checkIndex();
    if (listedCount !== freeCount) throw this.damaged(`${listedCount} of its ${freeCount} free blocks are listed`);
  }

  /** @internal */
  bookkeepingBytesAt(): number {
    return HEADER_BYTES + 8;
  }

  /** @internal */
  isUnusedBeside(): boolean {
    return false;
  }

  /** @internal */
  protected alignmentOf(address: number): number {
    return hasFlag(this.words, address, OVER_ALIGNED) ? this.notedAlignmentOf(address) : GRANULE;
  }

  /** @internal The largest block at `align` that the untouched end of the region can give. It may be negative. */
  protected roomAtTop(align: number): number {
    const top = this.words[this.control + TOP];
    return this.capacityBytes - (top - this.firstBlock) - HEADER_BYTES - gapBefore(top, align);
  }

  /** @internal Verifies one list, and returns its length. */
  protected checkList(head: number, belongs: (block: number, previous: number) => boolean): number {
    const { words, name } = this;
    let count = 0;
    for (let previous = 0, block = words[head]; block !== 0; previous = block, block = nextListed(name, words, block)) {
      requireFree(this.name, this.words, block, openHeader(words, block, this.salt));
      if (words[(block >> 2) + PREVIOUS] !== previous || !belongs(block, previous)) throw brokenFreeBlock(name, block);
      count++;
    }
    return count;
  }

  /** @internal */
  protected failAt(freeBlock: number): never {
    throw brokenFreeBlock(this.name, freeBlock);
  }

  private get salt(): number {
    return this.words[this.control + SALT];
  }

  private clear(salt: number): void {
    const { words, control } = this;
    words.fill(0, control + INDEX, (this.firstBlock >> 2) + SIZE);
    words[control + USED] = 0;
    words[control + SALT] = salt;
    this.setTop(this.firstBlock);
  }

  /** The size and flags of the live block at `address`, or 0 if there is none. */
  private liveHeaderAt(address: number, salt: number): number {
    const { words } = this;
    if (!(isBlockAddress(address) && address >= this.firstBlock && address < words[this.control + TOP])) return 0;
    const header = openHeader(words, address, salt);
    return (header & FREE) === 0 ? header : 0;
  }

  private allocateAny(bytes: number, align: number): number {
    requireRequest(this.name, bytes, align);
    this.requireUsable();
    if (bytes > this.capacityBytes) return 0;
    const size = blockBytesFor(bytes);
    return this.alignOrExtend(this.findFree(size, align), size, align);
  }

  /** Allocates from a listed block that may need a gap in front, or from the end of the row if that is 0. */
  private alignOrExtend(listed: number, size: number, align: number): number {
    const block = listed === 0 ? this.read(TOP) : listed;
    if (listed === 0 && size > this.roomAtTop(align)) return 0;
    if (!isSealed(this.words, block, this.salt)) throw brokenHeader(this.name, block);
    const gap = gapBefore(block, align);
    const room = listed === 0 ? 0 : this.claim(block, openHeader(this.words, block, this.salt)) - gap;
    if (gap !== 0) this.makeFree(block, gap - HEADER_BYTES, this.salt);
    if (align > GRANULE) this.noteAlignment(align);
    const flags = (align > GRANULE ? OVER_ALIGNED : 0) | (gap === 0 ? 0 : AFTER_FREE);
    this.addUsed(this.occupy(block + gap, size, room, flags, this.salt) + HEADER_BYTES);
    return block + gap;
  }

  /**
   * Makes `block` live, and returns the size it got. `room` is 0 at the end of the row. Elsewhere the header after it
   * must say `AFTER_FREE`, and what is left of it is freed.
   */
  private occupy(block: number, size: number, room: number, flags: number, salt: number): number {
    let granted = size;
    if (room - size >= MIN_SPLIT_BYTES) {
      this.makeFree(block + size + HEADER_BYTES, room - size - HEADER_BYTES, salt);
    } else if (room === 0) {
      this.setTop(block + size + HEADER_BYTES);
    } else {
      granted = room;
      toggleAfterFree(this.words, block + room + HEADER_BYTES);
    }
    writeHeader(this.words, block, granted | flags, salt);
    return granted;
  }

  private setTop(top: number): void {
    this.words[this.control + TOP] = top;
    writeHeader(this.words, top, 0, this.salt);
  }

  private makeFree(block: number, size: number, salt: number): void {
    writeHeader(this.words, block, size | FREE, salt);
    this.words[((block + size) >> 2) - 1] = size;
    this.list(block, size);
  }

  /** Takes a free block out of the index, and returns its size. */
  private claim(block: number, header: number): number {
    const size = requireFree(this.name, this.words, block, header);
    this.unlist(block, size);
    return size;
  }
}
