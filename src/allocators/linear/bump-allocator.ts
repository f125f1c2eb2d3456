// What the linear and frame allocators share: raising a pointer, marks and rewinding.
import { requireInteger } from '../../heap/arguments.js';
import { outOfCapacity, refuseUnbound, UsageError, type CapacityError } from '../../heap/errors.js';
import { Heap, MAX_HEAP_BYTES } from '../../heap/heap.js';
import { REWOUND, type Tape } from '../../heap/tenants.js';
import type { AllocatorOptions, BlockVisitor } from '../allocator.js';
import { BaseAllocator, CONTROL_LAYOUT, NOT_HELD } from '../base/base-allocator.js';
import { staleMark } from '../base/faults.js';
import { GRANULE, isBlockAddress, requireRequest, saltFor, toGranules } from '../base/requests.js';
import { MarkScope, type Rewindable } from './scope.js';
import {
  areSoundSegments,
  beginHole,
  codeAt,
  createSegment,
  endOf,
  extend,
  lastStart,
  positionOf,
  SEGMENT_LAYOUT,
  segmentBytes,
  walkSegments,
} from './segment.js';
import type { Source } from '../base/source.js';

const { BASE, BLOCK, END, HOLE, NOTHING, OVER_ALIGNED_BLOCK, PREVIOUS, START, START_ALIGN, TOP } = SEGMENT_LAYOUT;
const { COMMON_WORDS, PEAK } = CONTROL_LAYOUT;

export interface LinearOptions extends AllocatorOptions {
  /** Room for blocks, all of it usable. A map of them takes 1/32 more from the source. */
  readonly bytes: number;
  /** How much more it may borrow when full, from a source that is an allocator. Default 0. */
  readonly overflowBytes?: number;
}

/** The position of the newest mark. What lies below stays as it is, so that the mark stays between two blocks. */
const FLOOR = COMMON_WORDS;
/** The mark for position 0. It moves past all marks given out when a frame ends, which makes them stale. */
const FIRST_MARK = COMMON_WORDS + 1;
/** The most used in this frame, brought up to date whenever usage is about to fall. */
const HIGH = COMMON_WORDS + 2;
export const LAST_HIGH = COMMON_WORDS + 3;
/** The newest segment of each live frame, the current frame first. */
const NEWEST = COMMON_WORDS + 4;

/** Marks count granules and wrap here, so that the sum of two is still a small integer. */
const MARK_MASK = 0x1fffffff;

/** Hands out blocks by raising a pointer through the segments of `segment.ts`. A linear allocator has one frame. */
export abstract class BumpAllocator extends BaseAllocator {
  readonly capacityBytes: number;
  private readonly ownBytes: number;
  /** @internal */
  protected readonly frameCount: number;
  private readonly scopes: MarkScope[] = [];

  /** @internal */
  protected constructor(source: Source, options: LinearOptions, name: string, frameCount: number) {
    const bytes = toGranules(requireInteger(name, 'bytes', options.bytes, 1));
    const overflowBytes = requireInteger(name, 'overflowBytes', options.overflowBytes ?? 0, 0, MAX_HEAP_BYTES - bytes);
    if (overflowBytes > 0 && source instanceof Heap) {
      throw new UsageError(`${name}: overflowBytes needs an allocator as its source, since a Heap takes nothing back.`);
    }
    const controlBytes = toGranules((NEWEST + frameCount) * 4);
    super(source, options, name, controlBytes + frameCount * segmentBytes(bytes));
    this.ownBytes = bytes;
    this.frameCount = frameCount;
    this.capacityBytes = bytes + ((overflowBytes + 7) & -8);
    if (options.attachAt !== undefined) return;
    const { words, control } = this;
    words.fill(0, control + FLOOR, control + NEWEST);
    words[control + FIRST_MARK] = saltFor(this.regionAddress);
    for (let age = 0; age < frameCount; age++) {
      const address = this.regionAddress + controlBytes + age * segmentBytes(bytes);
      words[control + NEWEST + age] = createSegment(words, address, bytes, 0);
    }
  }

  /** Counts padding, and freed blocks that lie below a live block or a mark. */
  override get usedBytes(): number {
    const segment = this.read(NEWEST);
    return positionOf(this.words, segment, this.words[segment + TOP]);
  }

  override get peakBytes(): number {
    return Math.max(this.read(PEAK), this.read(HIGH), this.usedBytes);
  }

  get largestFreeBytes(): number {
    const segment = this.read(NEWEST);
    return this.words[segment + END] - this.words[segment + TOP];
  }

  /** @internal */
  override get borrows(): boolean {
    return this.capacityBytes > this.ownBytes;
  }

  tryAllocate(bytes: number, align = 8): number {
    requireRequest(this.name, bytes, align);
    const { words } = this;
    const segment = words[this.control + NEWEST];
    const size = toGranules(bytes);
    const isPlain = align <= 8 && size <= words[segment + END] - words[segment + TOP];
    return isPlain ? extend(this.heap, segment, size, BLOCK) : this.padOrOverflow(size, align);
  }

  /** Ends a block's life. Its bytes come back once everything above it is freed too, but never from below a mark. */
  free(address: number): void {
    if (this === undefined) refuseUnbound();
    this.abandon(this.requireBlock(address), address);
    this.vacate(address);
  }

  /** Frees every block, gives overflow back to the source, and makes every mark stale. */
  reset(): void {
    this.vacateAll();
    for (let age = 0; age < this.frameCount; age++) this.advance();
  }

  /** The current position, for `rewind`. O(1). */
  mark(): number {
    const position = this.usedBytes;
    this.words[this.control + FLOOR] = position;
    return (this.words[this.control + FIRST_MARK] + (position >> 3)) & MARK_MASK;
  }

  /** Frees every block allocated or moved since `mark`. O(1). A stale or foreign mark is a `UsageError`. */
  rewind(mark: number): void {
    const { words, control } = this;
    const granules = Number.isInteger(mark) ? (mark - this.read(FIRST_MARK)) & MARK_MASK : MARK_MASK;
    if (granules > this.read(FLOOR) >> 3 || (mark & MARK_MASK) !== mark) throw staleMark(this.name, mark);
    const position = granules << 3;
    let segment = this.newestOf(0);
    while (words[segment + PREVIOUS] !== 0 && words[segment + BASE] >= position) segment = words[segment + PREVIOUS];
    const top = words[segment + START] + position - words[segment + BASE];
    if (top < words[segment + TOP] && codeAt(this.heap, segment, top) === NOTHING) throw staleMark(this.name, mark);
    this.noteHigh();
    while (words[control + NEWEST] !== segment) this.dropSegment();
    words[segment + TOP] = top;
    words[control + FLOOR] = position;
    this.tenants.evictUncovered(this, true, REWOUND);
    const { scopes } = this;
    while (scopes.length > 0 && scopes[scopes.length - 1].position > position) scopes.pop();
  }

  /** For `using`: rewinds to here when the scope ends. It allocates one object, so a frame uses `mark` and `rewind`. */
  scope(): Disposable {
    return this.scopeThrough(this);
  }

  /** @internal A scope that calls `front`: this allocator, or a layer over it. */
  scopeThrough(front: Rewindable): Disposable {
    return new MarkScope(front, this.scopes);
  }

  /** @internal */
  override covers(address: number): boolean {
    const segment = this.segmentAt(address);
    return segment !== 0 && address < this.words[segment + TOP];
  }

  /** @internal */
  override saveTo(tape: Tape): void {
    super.saveTo(tape);
    tape.put(this.scopes.length);
    for (let depth = 0; depth < this.scopes.length; depth++) tape.put(this.scopes[depth]);
  }

  /** @internal */
  override restoreFrom(tape: Tape): void {
    super.restoreFrom(tape);
    while (this.scopes.length > 0) this.scopes.pop();
    for (let left = tape.take() as number; left > 0; left--) this.scopes.push(tape.take() as MarkScope);
  }

  owns(address: number): boolean {
    this.requireUsable();
    return this.segmentOfLive(address) !== 0;
  }

  sizeOf(address: number): number {
    return endOf(this.heap, this.requireBlock(address), address) - address;
  }

  /** @internal */
  resizeInPlace(address: number, oldBytes: number, bytes: number): boolean {
    const { words, control } = this;
    const segment = this.segmentAt(address);
    const growth = toGranules(bytes) - oldBytes;
    if (growth < 0) this.abandon(segment, address + oldBytes + growth);
    if (growth <= 0) return true;
    const isLast = segment === words[control + NEWEST] && address + oldBytes === words[segment + TOP];
    const isAboveMarks = positionOf(words, segment, address) >= words[control + FLOOR];
    if (!isLast || !isAboveMarks || growth > words[segment + END] - words[segment + TOP]) return false;
    extend(this.heap, segment, growth, NOTHING);
    return true;
  }

  walk(visit: BlockVisitor): void {
    this.walkCopy(visit);
  }

  /** @internal */
  listBlocks(visit: BlockVisitor): void {
    for (let age = 0; age < this.frameCount; age++) walkSegments(this.heap, this.requireSound(age), visit);
  }

  check(): void {
    for (let age = 0; age < this.frameCount; age++) this.requireSound(age);
    if (this.read(FLOOR) > this.usedBytes) throw this.damaged('its newest mark lies above its last block');
  }

  /** @internal */
  bookkeepingBytesAt(address: number): number {
    return this.segmentAt(address) === 0 ? NOT_HELD : 0;
  }

  /** @internal */
  isUnusedBeside(block: number, address: number): boolean {
    const segment = this.segmentAt(block);
    return address < this.words[segment + START] || address >= this.words[segment + TOP];
  }

  /** @internal */
  protected alignmentOf(address: number): number {
    const code = codeAt(this.heap, this.segmentAt(address), address);
    return code === OVER_ALIGNED_BLOCK ? this.notedAlignmentOf(address) : GRANULE;
  }

  /** @internal */
  protected override hasLoan(address: number): boolean {
    return this.segmentAt(address, true) !== 0;
  }

  /** @internal Ends the current frame. The oldest is emptied and becomes the current one. */
  protected advance(): void {
    const { words, control } = this;
    const oldest = this.newestOf(this.frameCount - 1);
    const high = this.noteHigh();
    words[control + PEAK] = Math.max(words[control + PEAK], high);
    words[control + LAST_HIGH] = high;
    words[control + FIRST_MARK] = (words[control + FIRST_MARK] + (high >> 3) + 1) & MARK_MASK;
    words[control + HIGH] = 0;
    words[control + FLOOR] = 0;
    for (let age = this.frameCount - 1; age > 0; age--)
      words[control + NEWEST + age] = words[control + NEWEST + age - 1];
    words[control + NEWEST] = oldest;
    while (words[words[control + NEWEST] + PREVIOUS] !== 0) this.dropSegment();
    const segment = words[control + NEWEST];
    words[segment + TOP] = words[segment + START];
    while (this.scopes.length > 0) this.scopes.pop();
  }

  /** @internal */
  protected override outOfRoom(bytes: number, align?: number): CapacityError {
    if (!this.borrows) return super.outOfRoom(bytes, align);
    const limit = `${this.capacityBytes} bytes or what its source can spare, and ${this.usedBytes} are used`;
    return outOfCapacity(this.name, `${bytes} bytes`, limit, 'overflowBytes');
  }

  private padOrOverflow(size: number, align: number): number {
    const { words, heap } = this;
    let segment = this.read(NEWEST);
    if (size > words[segment + END] - words[segment + TOP] - (-words[segment + TOP] & (align - 1))) {
      segment = this.tryAddSegment(size, Math.max(0, align - START_ALIGN));
      if (segment === 0) return 0;
    }
    if (align <= GRANULE) return extend(heap, segment, size, BLOCK);
    const padding = -words[segment + TOP] & (align - 1);
    if (padding !== 0) extend(heap, segment, padding, HOLE);
    this.noteAlignment(align);
    return extend(heap, segment, size, OVER_ALIGNED_BLOCK);
  }

  /** Borrows as much again as the allocator's own size, halving that while the source refuses. */
  private tryAddSegment(size: number, padding: number): number {
    const { words, control, parent } = this;
    const newest = this.requireSound(0);
    let allowed = this.capacityBytes;
    for (let segment = newest; segment !== 0; segment = words[segment + PREVIOUS]) {
      allowed -= words[segment + END] - words[segment + START];
    }
    if (parent === undefined || size > allowed - padding) return 0;
    for (let wanted = Math.min(this.ownBytes, allowed); ; wanted = (wanted >> 1) & -8) {
      const bytes = Math.max(wanted, size + padding);
      const address = segmentBytes(bytes) < MAX_HEAP_BYTES ? this.borrow(segmentBytes(bytes), GRANULE) : 0;
      if (address !== 0) return (words[control + NEWEST] = createSegment(words, address, bytes, newest));
      if (bytes === size + padding) return 0;
    }
  }

  private dropSegment(): void {
    const segment = this.words[this.control + NEWEST];
    this.words[this.control + NEWEST] = this.words[segment + PREVIOUS];
    this.giveBack(segment << 2);
  }

  /** Makes a hole from `address` to the end of its block, and takes back the holes that now lie on top. */
  private abandon(segment: number, address: number): void {
    const { words, control, heap } = this;
    beginHole(heap, segment, address);
    if (segment !== words[control + NEWEST] || endOf(heap, segment, address) !== words[segment + TOP]) return;
    this.noteHigh();
    for (let newest = this.newestOf(0); ; newest = words[control + NEWEST]) {
      if (words[newest + TOP] === words[newest + START]) {
        if (words[newest + PREVIOUS] === 0) return;
        this.dropSegment();
        continue;
      }
      const last = lastStart(heap, newest);
      if (!(last < words[newest + TOP] && last >= words[newest + START])) return;
      if (codeAt(heap, newest, last) !== HOLE || positionOf(words, newest, last) < words[control + FLOOR]) return;
      words[newest + TOP] = last;
    }
  }

  /** The newest segment of a frame. Following the links from it is sure to end. */
  private newestOf(age: number): number {
    const segment = this.read(NEWEST + age);
    return this.words[segment + PREVIOUS] === 0 ? segment : this.requireSound(age);
  }

  private requireSound(age: number): number {
    const newest = this.read(NEWEST + age);
    if (areSoundSegments(this.heap, newest, this.capacityBytes)) return newest;
    throw this.damaged('the bookkeeping in front of its blocks was overwritten');
  }

  private noteHigh(): number {
    return (this.words[this.control + HIGH] = Math.max(this.read(HIGH), this.usedBytes));
  }

  /** It ends even if the bytes are now somebody else's: a frame has no more segments than granules. */
  private segmentAt(address: number, isHeader = false): number {
    const { words } = this;
    for (let age = 0; age < this.frameCount; age++) {
      let segment = words[this.control + NEWEST + age];
      for (let left = this.capacityBytes >> 3; segment > 0 && left > 0; left--) {
        if (isHeader ? address === segment << 2 : address >= words[segment + START] && address < words[segment + END])
          return segment;
        segment = words[segment + PREVIOUS];
      }
    }
    return 0;
  }

  private segmentOfLive(address: number): number {
    const segment = isBlockAddress(address) ? this.segmentAt(address) : 0;
    const isLive = segment !== 0 && address < this.words[segment + TOP] && codeAt(this.heap, segment, address) >= BLOCK;
    return isLive ? segment : 0;
  }

  private requireBlock(address: number): number {
    const segment = this.segmentOfLive(address);
    if (segment === 0) throw this.notLive(address);
    return segment;
  }
}
