// The allocator that keeps a pool for each class of size.
import { alignUp, MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import { outOfCapacity, type CapacityError, refuseUnbound, UsageError } from '../../heap/errors.js';
import { Heap } from '../../heap/heap.js';
import type { Allocator, AllocatorOptions, BlockVisitor } from '../allocator.js';
import { BaseAllocator, CONTROL_LAYOUT, NOT_HELD, readAllocatorName } from '../base/base-allocator.js';
import { HEADER_LAYOUT } from '../general/block-header.js';
import { brokenSlab } from '../base/faults.js';
import { isLinked, nextNode, NODE_LAYOUT, pushNode, removeNode } from '../base/linked-list.js';
import {
  addPassed,
  isPassed,
  passedAddress,
  passedAlign,
  passedOffset,
  passedSize,
  removePassed,
} from './passed-blocks.js';
import { highestBit } from '../../heap/bits.js';
import { GRANULE, isBlockAddress, requireRequest, saltFor, toGranules } from '../base/requests.js';
import {
  createSlab,
  hasRoom,
  isSoundSlab,
  isUnusedInSlab,
  liveIndexOf,
  releaseRun,
  SLAB_LAYOUT,
  slabBytes,
  takeChunk,
  walkSlab,
} from '../pool/slab.js';
import { heapOf, type Source } from '../base/source.js';
import { TlsfAllocator } from '../general/tlsf-allocator.js';

const { HEADER_BYTES } = HEADER_LAYOUT;
const { LIVE, STRIDE } = SLAB_LAYOUT;
const { COMMON_WORDS, USED } = CONTROL_LAYOUT;
const { NEXT } = NODE_LAYOUT;

export interface SizeClassOptions extends AllocatorOptions {
  /** Work in a `TlsfAllocator` of this size, not in the source itself. Required if the source is a heap. */
  readonly bytes?: number;
  /** Requests up to this size come from pools, one for every 16 bytes. Default 256, at most 4,096. */
  readonly largestClassBytes?: number;
}

const CLASS_BYTES = 16;

const PASSED = COMMON_WORDS;
/** For each class, two lists of slabs: those with room, then the full ones. A bit for each page of the heap follows. */
const LISTS = COMMON_WORDS + 1;

/**
 * A pool for each small size; larger or more strictly aligned requests are passed on to the source. O(1) if that is.
 * A slab fills one aligned page, so an address leads straight to it. An emptied slab goes back, but for one a class.
 */
export class SizeClassAllocator extends BaseAllocator {
  readonly capacityBytes: number;
  /** @internal */
  readonly kind = 'size-class';
  private readonly backing: Allocator;
  private readonly ownBacking: TlsfAllocator | undefined;
  private readonly largestClassBytes: number;
  private readonly pageShift: number;
  private readonly pageBits: number;
  private readonly salt: number;

  constructor(source: Source, options: SizeClassOptions = {}) {
    const name = readAllocatorName('SizeClassAllocator', options, ['bytes', 'largestClassBytes']);
    const asked = requireInteger(name, 'largestClassBytes', options.largestClassBytes ?? 256, 1, 4096);
    const largest = alignUp(asked, CLASS_BYTES);
    const pageShift = Math.max(10, highestBit(largest * 16 - 1) + 1);
    const pageBits = LISTS + 2 * (largest / CLASS_BYTES);
    const controlBytes = toGranules((pageBits + (heapOf(name, source).capacityBytes >> (pageShift + 4)) + 1) * 4);
    const bytes = options.bytes === undefined ? 0 : toGranules(requireInteger(name, 'bytes', options.bytes, 64));
    const makesBacking = bytes > 0 && options.attachAt === undefined;
    const ownBacking = makesBacking
      ? new TlsfAllocator(source, { name, bytes: bytes + controlBytes + HEADER_BYTES })
      : undefined;
    const backing = ownBacking ?? source;
    if (backing instanceof Heap) throw new UsageError(`${name}: give \`bytes\`, or an allocator as the source.`);
    super(backing, options, name, controlBytes);
    this.backing = backing;
    this.ownBacking = ownBacking;
    this.holdsLoans = ownBacking === undefined;
    this.capacityBytes = bytes > 0 ? bytes : backing.capacityBytes;
    this.largestClassBytes = largest;
    this.pageShift = pageShift;
    this.pageBits = this.control + pageBits;
    this.salt = saltFor(this.regionAddress);
    if (options.attachAt === undefined) this.words.fill(0, this.control, this.control + (controlBytes >> 2));
  }

  /** Counts what the source could give, if that is one of this package's allocators. */
  get largestFreeBytes(): number {
    let stride = this.largestClassBytes;
    while (stride > 0 && this.read(listOf(stride)) === 0) stride -= CLASS_BYTES;
    const spare = this.backing instanceof BaseAllocator ? this.backing.largestFreeBytes : 0;
    return Math.max(stride, spare - passedOffset(GRANULE));
  }

  /** @internal */
  override get borrows(): boolean {
    return true;
  }

  /** @internal */
  override covers(address: number): boolean {
    return this.ownBacking === undefined ? super.covers(address) : this.owns(address);
  }

  /** @internal Without `bytes` of its own, it is the source that is full. */
  protected override outOfRoom(bytes: number, align?: number): CapacityError {
    if (this.ownBacking !== undefined) return super.outOfRoom(bytes, align);
    const { budgetOption = 'bytes' } = this.backing as Partial<BaseAllocator>;
    const limit = `${this.capacityBytes} bytes, those of its source, which has no room`;
    return outOfCapacity(this.name, `${bytes} bytes`, limit, budgetOption);
  }

  tryAllocate(bytes: number, align = 8): number {
    requireRequest(this.name, bytes, align);
    if (bytes > this.largestClassBytes || align > CLASS_BYTES) return this.tryPassOn(bytes, align);
    const { words, control } = this;
    const stride = bytes === 0 ? CLASS_BYTES : alignUp(bytes, CLASS_BYTES);
    const slab = words[control + listOf(stride)] || this.tryAddSlab(stride);
    if (slab === 0) return this.tryPassOn(bytes, align);
    const address = takeChunk(this.heap, slab);
    if (!hasRoom(words, slab)) this.move(slab, listOf(stride) + 1);
    if (align > GRANULE) this.noteAlignment(align);
    this.addUsed(stride);
    return address;
  }

  free(address: number): void {
    if (this === undefined) refuseUnbound();
    const { words, control } = this;
    const slab = this.slabOf(address);
    if (slab === 0) return this.freePassed(address);
    const index = liveIndexOf(words, slab, address);
    if (index < 0) throw this.notLive(address);
    this.vacate(address);
    const stride = words[slab + STRIDE];
    const list = listOf(stride);
    if (!hasRoom(words, slab)) {
      const first = words[control + list];
      this.move(slab, list);
      if (first !== 0 && words[first + LIVE] === 0) this.dropSlab(first);
    }
    words[control + USED] -= releaseRun(this.heap, slab, index) * stride;
    if (words[slab + LIVE] !== 0) return;
    if (words[control + list] !== slab || words[slab + NEXT] !== 0) this.dropSlab(slab);
  }

  /** Frees every block and gives everything back to the source. O(slabs + larger blocks). */
  reset(): void {
    this.vacateAll();
    while (this.read(PASSED) !== 0) this.freePassed(passedAddress(this.read(PASSED)));
    for (let list = LISTS; list <= listOf(this.largestClassBytes) + 1; list++) {
      while (this.read(list) !== 0) this.dropSlab(this.read(list));
    }
    this.words[this.control + USED] = 0;
  }

  /** Gives the empty slabs back to the source, and returns how many. It also runs when the source refuses a request. */
  releaseUnused(): number {
    let count = 0;
    for (let stride = CLASS_BYTES; stride <= this.largestClassBytes; stride += CLASS_BYTES) {
      const slab = this.read(listOf(stride));
      if (slab === 0 || this.words[slab + LIVE] !== 0) continue;
      this.dropSlab(slab);
      count++;
    }
    return count;
  }

  override dispose(): void {
    super.dispose();
    this.ownBacking?.dispose();
  }

  owns(address: number): boolean {
    this.requireUsable();
    const slab = this.slabOf(address);
    if (slab !== 0) return liveIndexOf(this.words, slab, address) >= 0;
    return isBlockAddress(address) && isPassed(this.words, address, this.salt);
  }

  sizeOf(address: number): number {
    if (!this.owns(address)) throw this.notLive(address);
    const slab = this.slabOf(address);
    return slab === 0 ? passedSize(this.words, address) : this.words[slab + STRIDE];
  }

  /** @internal */
  resizeInPlace(address: number, oldBytes: number, bytes: number): boolean {
    const { words, backing } = this;
    if (this.slabOf(address) !== 0 || !(backing instanceof BaseAllocator)) return bytes <= oldBytes;
    const align = passedAlign(words, address);
    const offset = passedOffset(align);
    if (bytes > this.capacityBytes - offset) return false;
    const size = toGranules(bytes);
    if (!backing.resizeInPlace(address - offset, backing.sizeOf(address - offset), offset + size)) return false;
    removePassed(words, address);
    addPassed(words, this.control + PASSED, address, size, align, this.salt);
    this.addUsed(size - oldBytes);
    return true;
  }

  walk(visit: BlockVisitor): void {
    this.walkCopy(visit);
  }

  /** @internal Free memory that is still the source's is not visited. */
  listBlocks(visit: BlockVisitor): void {
    for (let list = LISTS; list <= listOf(this.largestClassBytes) + 1; list++) {
      for (let slab = this.next(list); slab !== 0; slab = this.next(list, slab)) {
        const { words } = this;
        const isInItsList = list === listOf(words[slab + STRIDE]) + (hasRoom(words, slab) ? 0 : 1);
        const isInPlace = isInItsList && this.slabOf(slab << 2) === slab;
        if (!isInPlace || !isSoundSlab(this.heap, slab)) throw brokenSlab(this.name, slab);
        walkSlab(words, slab, visit);
      }
    }
    for (let node = this.next(PASSED); node !== 0; node = this.next(PASSED, node)) {
      const address = passedAddress(node);
      if (!isPassed(this.words, address, this.salt)) throw this.damaged(`the header before ${address} was overwritten`);
      visit(address, passedSize(this.words, address), true);
    }
  }

  check(): void {
    this.requireUsable();
    let used = 0;
    this.listBlocks((_address, bytes, isLive) => (used += isLive ? bytes : 0));
    if (used !== this.usedBytes) throw this.damaged(`its blocks hold ${used} bytes, not ${this.usedBytes}`);
    this.ownBacking?.check();
  }

  /** @internal */
  bookkeepingBytesAt(address: number): number {
    return this.slabOf(address) === 0 ? NOT_HELD : 0;
  }

  /** @internal */
  isUnusedBeside(block: number, address: number): boolean {
    return this.slabOf(block) !== 0 && isUnusedInSlab(this.words, this.slabOf(block), address);
  }

  /** @internal */
  protected alignmentOf(address: number): number {
    return this.slabOf(address) === 0 ? passedAlign(this.words, address) : this.notedAlignmentOf(address);
  }

  /** @internal */
  protected override hasLoan(start: number): boolean {
    const { words } = this;
    const head = this.control + PASSED;
    for (let node = nextNode(words, head, head); node !== 0; node = nextNode(words, head, node)) {
      const address = passedAddress(node);
      if (!isPassed(words, address, this.salt) || address - passedOffset(passedAlign(words, address)) === start)
        return true;
    }
    return this.slabOf(start) << 2 === start;
  }

  /** The slab on the page of `address`, or 0. */
  private slabOf(address: number): number {
    if (!isBlockAddress(address) || address >= this.heap.capacityBytes) return 0;
    const page = address >> this.pageShift;
    return (this.words[this.pageBits + (page >> 4)] & (1 << (page & 15))) === 0 ? 0 : page << (this.pageShift - 2);
  }

  private next(list: number, node = this.control + list): number {
    const next = nextNode(this.words, this.control + list, node);
    if (next < 0) throw this.damaged(`the link at ${node * 4} was overwritten`);
    return next;
  }

  private togglePage(slab: number): void {
    const page = slab >> (this.pageShift - 2);
    this.words[this.pageBits + (page >> 4)] ^= 1 << (page & 15);
  }

  private move(slab: number, list: number): void {
    removeNode(this.words, slab);
    pushNode(this.words, this.control + list, slab);
  }

  private tryBorrow(bytes: number, align: number): number {
    this.requireUsable();
    const address = this.borrow(bytes, align);
    return address === 0 && this.releaseUnused() > 0 ? this.borrow(bytes, align) : address;
  }

  private tryAddSlab(stride: number): number {
    // A header short of a page, so that a TLSF source can lay slabs side by side.
    const bytes = (1 << this.pageShift) - HEADER_BYTES;
    const address = this.tryBorrow(bytes, 1 << this.pageShift);
    if (address === 0) return 0;
    const room = bytes - slabBytes(1, 0, CLASS_BYTES, false);
    const slab = createSlab(this.heap, address, (room / (stride + 4)) | 0, stride, CLASS_BYTES, false);
    this.togglePage(slab);
    pushNode(this.words, this.control + listOf(stride), slab);
    return slab;
  }

  private dropSlab(slab: number): void {
    if (!isLinked(this.words, slab) || this.slabOf(slab << 2) !== slab) throw brokenSlab(this.name, slab);
    removeNode(this.words, slab);
    this.togglePage(slab);
    this.giveBack(slab << 2);
  }

  private tryPassOn(bytes: number, askedAlign: number): number {
    const align = Math.max(askedAlign, GRANULE);
    const offset = passedOffset(align);
    if (bytes > MAX_SMALL_INTEGER - GRANULE - offset) return 0;
    const size = toGranules(bytes);
    const start = this.tryBorrow(offset + size, align);
    if (start === 0) return 0;
    addPassed(this.words, this.control + PASSED, start + offset, size, align, this.salt);
    this.addUsed(size);
    return start + offset;
  }

  private freePassed(address: number): void {
    this.requireUsable();
    if (!isBlockAddress(address) || !isPassed(this.words, address, this.salt)) throw this.notLive(address);
    this.addUsed(-passedSize(this.words, address));
    const start = address - passedOffset(passedAlign(this.words, address));
    removePassed(this.words, address);
    this.tenancy.free(start);
    this.vacate(address);
  }
}

/** The list of a class's slabs that have room. */
function listOf(stride: number): number {
  return LISTS + (stride >> 3) - 2;
}
