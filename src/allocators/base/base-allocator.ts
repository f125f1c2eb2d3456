// What the built-in allocators share: a region, its control block and the counts of use.
import { MAX_SMALL_INTEGER, readName, requireFunction } from '../../heap/arguments.js';
import { disposeSymbol } from '../../heap/disposable.js';
import { outOfCapacity, type CapacityError, type UsageError } from '../../heap/errors.js';
import { Heap } from '../../heap/heap.js';
import { Tenancy, tenancyOf, tenantGone } from '../../heap/tenant.js';
import { DISPOSED, RESET, Tenants, type Tape } from '../../heap/tenants.js';
import type { Allocator, AllocatorOptions, BlockVisitor, InspectableAllocator } from '../allocator.js';
import { BlockList } from './block-list.js';
import { damaged, notLive } from './faults.js';
import { highestBit } from '../../heap/bits.js';
import { GRANULE, requireRequest } from './requests.js';
import { heapOf, type Source } from './source.js';

// Every region begins with a control block of 32-bit words. These come first in all of them.
const LOCK = 0;
const USED = 1;
const PEAK = 2;
/** Every alignment above a granule that has been asked for, or-ed together. */
const ALIGNMENTS = 3;
/** Changes whenever memory goes back to the source. */
const RETURNS = 4;
const COMMON_WORDS = 6;

/**
 * V8 folds a module's own constants into optimised code, but loads and checks an imported or exported one at each use.
 * So each layout here is exported as one object, which its users unpack into constants of their own. The
 * hottest callers do the same with functions.
 */
export const CONTROL_LAYOUT = { LOCK, USED, PEAK, COMMON_WORDS } as const;

const NO_WORDS = /* @__PURE__ */ new Int32Array(0);

/** `bookkeepingBytesAt` for memory that is not, or no longer, this allocator's to watch. */
export const NOT_HELD = -1;

/** `readName` for an allocator, which a worker constructs with `attachAt`. */
export function readAllocatorName(className: string, options: AllocatorOptions, known: readonly string[]): string {
  return readName(className, options, known, 'attachAt');
}

/**
 * What the allocators share: one region that begins with a control block, and the calls that follow from the others.
 * JavaScript holds only who lives on it, so copying the bytes back restores an allocator, and a worker can attach to one.
 */
export abstract class BaseAllocator implements InspectableAllocator {
  readonly name: string;
  readonly heap: Heap;
  abstract readonly capacityBytes: number;
  /** @internal The option that a `CapacityError` tells the user to raise. */
  budgetOption = 'bytes';
  /** @internal */
  readonly regionAddress: number;
  /** @internal */
  readonly regionBytes: number;
  /** @internal With these and the same heap, the constructor attaches to this allocator. They survive `postMessage`. */
  readonly attachOptions: AllocatorOptions;
  /** @internal Tells a worker which class to construct. */
  abstract readonly kind: string;
  /** @internal The source, unless that is a heap. */
  readonly parent: Allocator | undefined;
  /** @internal */
  readonly tenancy: Tenancy;
  /** @internal */
  readonly tenants = new Tenants();
  /** @internal Off where another thread may give back what this one borrowed, or nobody else can reach the source. */
  holdsLoans = true;
  /** @internal The index in `words` of the control block. */
  protected readonly control: number;
  /** @internal `heap.i32`. It is empty once gone or detached, so every fast path misses and a cold one says why. */
  protected words: Int32Array;
  private walked: BlockList | undefined = undefined;

  /** @internal */
  protected constructor(source: Source, options: AllocatorOptions, name: string, regionBytes: number) {
    this.name = name;
    this.heap = heapOf(name, source);
    this.words = this.heap.i32;
    this.parent = source instanceof Heap ? undefined : source;
    this.regionBytes = regionBytes;
    this.regionAddress =
      options.attachAt ??
      this.parent?.allocate(Math.min(regionBytes, MAX_SMALL_INTEGER), GRANULE) ??
      this.heap.reserve(name, regionBytes, GRANULE, this);
    this.control = this.regionAddress >> 2;
    this.attachOptions = { ...options, name, attachAt: this.regionAddress };
    if (options.attachAt === undefined) this.words.fill(0, this.control, this.control + COMMON_WORDS);
    this.tenancy = new Tenancy(this, source, this.regionAddress);
    this.heap.hosts.remove(this.heap.hosts.find(this.regionAddress));
    this.heap.hosts.add(this.regionAddress, this);
  }

  abstract tryAllocate(bytes: number, align?: number): number;
  abstract free(address: number): void;
  abstract reset(): void;
  abstract owns(address: number): boolean;
  abstract sizeOf(address: number): number;
  abstract walk(visit: BlockVisitor): void;
  abstract check(): void;
  abstract get largestFreeBytes(): number;
  /** @internal `walk`, for a visitor that changes nothing. */
  abstract listBlocks(visit: BlockVisitor): void;
  /** @internal Makes a live block of `oldBytes` hold `bytes` where it is, if it can. */
  abstract resizeInPlace(address: number, oldBytes: number, bytes: number): boolean;
  /** @internal How far on either side of a block's edges this allocator may write at `address`, or `NOT_HELD`. */
  abstract bookkeepingBytesAt(address: number): number;
  /** @internal Whether the granule at `address`, just outside the live `block`, holds neither data nor bookkeeping. */
  abstract isUnusedBeside(block: number, address: number): boolean;
  /** @internal The alignment that a live block must keep when it moves. */
  protected abstract alignmentOf(address: number): number;

  get usedBytes(): number {
    return this.read(USED);
  }

  get peakBytes(): number {
    return this.read(PEAK);
  }

  /** @internal */
  get returnCount(): number {
    return this.read(RETURNS);
  }

  /** @internal Whether it calls on its source after construction. */
  get borrows(): boolean {
    return false;
  }

  allocate(bytes: number, align = 8): number {
    const address = this.tryAllocate(bytes, align);
    if (address === 0) throw this.outOfRoom(bytes, align);
    return address;
  }

  allocateZeroed(bytes: number, align = 8): number {
    return zeroBlock(this.heap, this.allocate(bytes, align), bytes);
  }

  tryAllocateZeroed(bytes: number, align = 8): number {
    return zeroBlock(this.heap, this.tryAllocate(bytes, align), bytes);
  }

  reallocate(address: number, bytes: number): number {
    const resized = this.tryReallocate(address, bytes);
    if (resized === 0) throw this.outOfRoom(bytes);
    return resized;
  }

  tryReallocate(address: number, bytes: number): number {
    const oldBytes = this.sizeOf(address);
    requireRequest(this.name, bytes, GRANULE);
    if (this.resizeInPlace(address, oldBytes, bytes)) {
      if (bytes < oldBytes) this.vacate(address);
      return address;
    }
    const moved = this.tryAllocate(bytes, this.alignmentOf(address));
    if (moved === 0) return 0;
    this.heap.u8.copyWithin(moved, address, address + Math.min(oldBytes, bytes));
    this.free(address);
    return moved;
  }

  /** Frees every block and gives all memory back to a source that is an allocator. Later calls are a `UsageError`. */
  dispose(): void {
    if (this.words.length === 0 || !this.tenancy.isHeld) return;
    this.tenants.evictAll(DISPOSED);
    this.returnBorrowed();
    this.tenancy.end();
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  /** @internal */
  setAddress(address: number): void {
    const { hosts, i32 } = this.heap;
    const listed = hosts.find(this.regionAddress);
    this.words = address === 0 ? NO_WORDS : i32;
    if (address !== 0 || listed?.value === this) hosts.remove(listed);
    if (address !== 0) hosts.add(address, this);
    else this.tenants.evictAll(this.tenancy.cause ?? DISPOSED);
  }

  /** @internal */
  saveTo(tape: Tape): void {
    this.tenants.saveTo(tape);
  }

  /** @internal */
  restoreFrom(tape: Tape): void {
    this.tenants.restoreFrom(tape);
  }

  /** @internal */
  covers(address: number): boolean {
    const offset = address - this.regionAddress;
    return (offset > 0 && offset < this.regionBytes) || (this.borrows && this.holdsLoans && this.owns(address));
  }

  /** @internal */
  uses(address: number): boolean {
    return this.holdsLoans && this.hasLoan(address);
  }

  /** @internal Call before another thread may use it. */
  forgetLoans(): void {
    this.holdsLoans = false;
    const source = this.parent && tenancyOf(this.parent)?.tenant;
    if (this.borrows && source instanceof BaseAllocator) source.forgetLoans();
  }

  /** @internal Whether it has the block at `address` from `borrow`. That block may have been overwritten. */
  protected hasLoan(_address: number): boolean {
    return false;
  }

  /** @internal The first step of `reset`. */
  protected vacateAll(): void {
    this.requireUsable();
    this.tenants.evictAll(RESET);
  }

  /** @internal */
  protected walkCopy(visit: BlockVisitor): void {
    requireFunction(this.name, 'the visitor of walk', visit);
    this.requireUsable();
    (this.walked ??= new BlockList(this)).walk(visit);
  }

  /** @internal Call when the block at `address` has been freed. */
  protected vacate(address: number): void {
    if (this.tenants.count !== 0) this.tenants.evict(address);
  }

  /** @internal A further block from a source that is an allocator, or 0. If the source takes it back, this one is gone. */
  protected borrow(bytes: number, align: number): number {
    const address = this.parent?.tryAllocate(bytes, align) ?? 0;
    if (address !== 0 && this.holdsLoans) this.tenancy.hold(address);
    return address;
  }

  /** @internal */
  protected returnBorrowed(): void {
    this.reset();
  }

  /** @internal */
  protected giveBack(address: number): void {
    this.tenancy.free(address);
    this.words[this.control + RETURNS] = (this.words[this.control + RETURNS] + 1) & 0xfffffff;
  }

  /** @internal A word of the control block, for calls that are not hot. */
  protected read(field: number): number {
    this.requireUsable();
    return this.words[this.control + field];
  }

  /** @internal */
  protected addUsed(bytes: number): void {
    const { words, control } = this;
    const used = words[control + USED] + bytes;
    words[control + USED] = used;
    if (used > words[control + PEAK]) words[control + PEAK] = used;
  }

  /** @internal */
  protected noteAlignment(align: number): void {
    this.words[this.control + ALIGNMENTS] |= align;
  }

  /** @internal The largest noted alignment that `address` has: no less than its block asked for, and stored nowhere. */
  protected notedAlignmentOf(address: number): number {
    return 1 << highestBit((this.words[this.control + ALIGNMENTS] | GRANULE) & (address ^ (address - 1)));
  }

  /** @internal */
  protected requireUsable(): void {
    if (this.words.length !== 0) return;
    this.heap.requireAttached();
    throw tenantGone(this.name, this.tenancy);
  }

  /** @internal */
  protected outOfRoom(bytes: number, align = 8): CapacityError {
    const state = `${this.usedBytes} are used and the largest free block has ${this.largestFreeBytes}`;
    const limit = `${this.capacityBytes} bytes, of which ${state}`;
    return outOfCapacity(
      this.name,
      `${bytes} bytes${align > 8 ? ` aligned to ${align}` : ''}`,
      limit,
      this.budgetOption,
    );
  }

  /** @internal */
  protected notLive(address: number): UsageError {
    this.requireUsable();
    return notLive(this.name, address);
  }

  /** @internal */
  protected damaged(what: string): UsageError {
    return damaged(this.name, what);
  }
}

/** Zeroes a new block and returns its address. An address of 0 passes through. */
function zeroBlock(heap: Heap, address: number, bytes: number): number {
  if (address !== 0) heap.u8.fill(0, address, address + bytes);
  return address;
}
