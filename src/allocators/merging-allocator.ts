import { requireInteger } from '../heap/arguments.js';
import type { AllocatorOptions, BlockVisitor } from './allocator.js';
import { BaseAllocator, COMMON_WORDS, USED } from './base-allocator.js';
import {
  AFTER_FREE,
  blockBytesFor,
  CLOSING_SIZE_BEFORE,
  FREE,
  gapBefore,
  hasFlag,
  HEADER_BYTES,
  isSealed,
  MIN_BLOCK_BYTES,
  MIN_SPLIT_BYTES,
  OVER_ALIGNED,
  PREVIOUS,
  SEAL,
  setAfterFree,
  SIZE,
  sizeAt,
  writeHeader,
} from './block-header.js';
import { brokenFreeBlock } from './faults.js';
import { nextListed } from './free-links.js';
import { GRANULE, isBlockAddress, requireRequest, saltFor, toGranules } from './requests.js';
import type { Source } from './source.js';

/** The address behind the header that ends the row of blocks. */
const TOP = COMMON_WORDS;
const SALT = COMMON_WORDS + 1;
/** Where a subclass keeps its index of free blocks. */
export const INDEX = COMMON_WORDS + 2;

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

  tryAllocate(bytes: number, align: number = GRANULE): number {
    requireRequest(this.name, bytes, align);
    this.requireUsable();
    if (bytes > this.capacityBytes) return 0;
    const { words } = this;
    const size = blockBytesFor(bytes);
    let block = this.findFree(size, align);
    let room = 0;
    if (block !== 0) {
      room = this.claim(block);
    } else {
      if (size > this.roomAtTop(align)) return 0;
      block = words[this.control + TOP];
      if (!isSealed(words, block, this.salt)) throw this.brokenHeader(block);
    }
    let flags = 0;
    if (align > GRANULE) {
      this.noteAlignment(align);
      const gap = gapBefore(block, align);
      if (gap !== 0) this.makeFree(block, gap - HEADER_BYTES);
      flags = gap === 0 ? OVER_ALIGNED : OVER_ALIGNED | AFTER_FREE;
      block += gap;
      if (room !== 0) room -= gap;
    }
    this.addUsed(this.occupy(block, size, room, flags) + HEADER_BYTES);
    return block;
  }

  free(address: number): void {
    const { words, control } = this;
    const size = this.sizeOf(address);
    const next = address + size + HEADER_BYTES;
    let block = address;
    if (hasFlag(words, address, AFTER_FREE)) {
      block -= words[(address >> 2) + CLOSING_SIZE_BEFORE] + HEADER_BYTES;
      this.claim(block);
      words[(address >> 2) + SEAL] = 0;
    }
    words[control + USED] -= size + HEADER_BYTES;
    if (next === words[control + TOP]) {
      this.setTop(block);
      return;
    }
    const end = hasFlag(words, next, FREE) ? next + this.claim(next) + HEADER_BYTES : next;
    this.makeFree(block, end - block - HEADER_BYTES);
    setAfterFree(words, end, AFTER_FREE);
  }

  /** Frees every block, in constant time. */
  reset(): void {
    // A new salt breaks every old seal.
    this.clear((this.read(SALT) + 0x13c6ef36) & 0x1fffffff);
  }

  owns(address: number): boolean {
    this.requireUsable();
    return this.isLive(address);
  }

  sizeOf(address: number): number {
    if (!this.isLive(address)) throw this.notLive(address);
    const size = sizeAt(this.words, address);
    const next = address + size + HEADER_BYTES;
    if (!isSealed(this.words, next, this.salt)) throw this.brokenHeader(next);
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
      room += HEADER_BYTES + this.claim(next);
    } else if (size > oldBytes) {
      return false;
    }
    this.addUsed(this.occupy(address, size, room, words[(address >> 2) + SIZE] & 7) - oldBytes);
    return true;
  }

  walk(visit: BlockVisitor): void {
    const top = this.read(TOP);
    for (let block = this.firstBlock; block < top; block = this.blockAfter(block)) {
      visit(block, sizeAt(this.words, block), !hasFlag(this.words, block, FREE));
    }
    if (this.roomAtTop(GRANULE) > 0) visit(top, this.roomAtTop(GRANULE), false);
  }

  check(): void {
    const { words } = this;
    const top = this.read(TOP);
    let used = 0;
    let freeCount = 0;
    let wasFree = false;
    for (let block = this.firstBlock; block !== top; block = this.blockAfter(block)) {
      const isFree = hasFlag(words, block, FREE);
      const isInPlace = hasFlag(words, block, AFTER_FREE) === wasFree && !(isFree && wasFree);
      if (!isInPlace || !isSealed(words, block, this.salt)) throw this.brokenHeader(block);
      if (isFree) this.requireFree(block);
      if (isFree) freeCount++;
      else used += sizeAt(words, block) + HEADER_BYTES;
      wasFree = isFree;
    }
    if (wasFree || !isSealed(words, top, this.salt)) throw this.brokenHeader(top);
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
      this.requireFree(block);
      if (words[(block >> 2) + PREVIOUS] !== previous || !belongs(block, previous)) throw brokenFreeBlock(name, block);
      count++;
    }
    return count;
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

  private isLive(address: number): boolean {
    const { words } = this;
    const isInRow = isBlockAddress(address) && address >= this.firstBlock && address < words[this.control + TOP];
    return (
      isInRow &&
      isSealed(words, address, this.salt) &&
      (words[(address >> 2) + SIZE] & FREE) === 0 &&
      sizeAt(words, address) !== 0
    );
  }

  private blockAfter(block: number): number {
    const next = block + sizeAt(this.words, block) + HEADER_BYTES;
    const isInRow = next >= block + MIN_SPLIT_BYTES && next <= this.words[this.control + TOP];
    if (!isInRow || !isSealed(this.words, block, this.salt)) throw this.brokenHeader(block);
    return next;
  }

  /** Makes `block` live, frees what is left of `room` (0 for the end of the row), and returns the size it got. */
  private occupy(block: number, size: number, room: number, flags: number): number {
    const { words } = this;
    const rest = block + size + HEADER_BYTES;
    let granted = size;
    if (room === 0) {
      this.setTop(rest);
    } else if (room - size >= MIN_SPLIT_BYTES) {
      this.makeFree(rest, room - size - HEADER_BYTES);
      setAfterFree(words, block + room + HEADER_BYTES, AFTER_FREE);
    } else {
      granted = room;
      setAfterFree(words, block + room + HEADER_BYTES, 0);
    }
    writeHeader(words, block, granted | flags, this.salt);
    return granted;
  }

  private setTop(top: number): void {
    this.words[this.control + TOP] = top;
    writeHeader(this.words, top, 0, this.salt);
  }

  private makeFree(block: number, size: number): void {
    writeHeader(this.words, block, size | FREE, this.salt);
    this.words[((block + size) >> 2) - 1] = size;
    this.list(block, size);
  }

  /** Takes a free block out of the index, and returns its size. */
  private claim(block: number): number {
    const size = this.requireFree(block);
    this.unlist(block, size);
    return size;
  }

  private requireFree(block: number): number {
    const { words } = this;
    const size = sizeAt(words, block);
    const isSound = isSealed(words, block, this.salt) && hasFlag(words, block, FREE);
    if (!isSound || words[((block + size) >> 2) - 1] !== size) throw brokenFreeBlock(this.name, block);
    return size;
  }

  private brokenHeader(block: number): Error {
    return this.damaged(`the header at ${block - HEADER_BYTES}, between two blocks, was overwritten`);
  }
}
