// The allocator of equal chunks.
import { requireInteger } from '../../heap/arguments.js';
import { lowestBit } from '../../heap/bits.js';
import { outOfCapacity, refuseUnbound, UsageError, type CapacityError } from '../../heap/errors.js';
import type { BlockVisitor } from '../allocator.js';
import { BaseAllocator, CONTROL_LAYOUT, NOT_HELD, readAllocatorName } from '../base/base-allocator.js';
import { POOL_OPTIONS, shapeOf, type PoolOptions, type PoolShape } from './pool-options.js';
import { SlabTable, tableWords } from './slab-table.js';
import { GRANULE, isBlockAddress, requireRequest } from '../base/requests.js';
import {
  createSlab,
  emptySlab,
  hasRoom,
  isUnusedInSlab,
  liveIndexOf,
  releaseRun,
  runBytes,
  SLAB_LAYOUT,
  slabBytes,
  slabContains,
  takeChunk,
  tryTakeRun,
  walkSlab,
} from './slab.js';
import type { Source } from '../base/source.js';

const { COUNT, FIRST_FREE, FRESH, LIVE, START, STATES } = SLAB_LAYOUT;
const { COMMON_WORDS, PEAK, USED } = CONTROL_LAYOUT;

/** The slab to try first. In an ordered pool no lower slab has room. */
const CURRENT = COMMON_WORDS;
const CHUNK_COUNT = COMMON_WORDS + 1;
const LAST_SLAB_CHUNKS = COMMON_WORDS + 2;
const TABLE = COMMON_WORDS + 3;

/**
 * Chunks of one size, kept in the slabs of `slab.ts`. `allocate` and `free` are O(1); a pool that has grown also
 * takes O(log slabs) to find a slab. A write to a freed chunk cannot damage the pool.
 */
export class PoolAllocator extends BaseAllocator {
  /** The size of a chunk, after rounding. */
  readonly chunkBytes: number;
  readonly capacityBytes: number;
  /** @internal */
  readonly kind = 'pool';
  private readonly shape: PoolShape;
  private readonly firstSlab: number;
  private readonly slabs: SlabTable;
  private readonly grows: boolean;
  /** `chunkBytes` is `oddFactor << chunkShift`, so that a power of two needs no division. */
  private readonly chunkShift: number;
  private readonly oddFactor: number;
  /** Whether there is only ever one slab, with a list of free chunks. */
  private readonly isPlain: boolean;
  private readonly isOrdered: boolean;

  constructor(source: Source, options: PoolOptions) {
    const name = readAllocatorName('PoolAllocator', options, POOL_OPTIONS);
    const shape = shapeOf(name, options);
    const { chunks, stride, align, ordered } = shape;
    const controlBytes = Math.ceil((TABLE + tableWords(shape.maxSlabs)) / 2) * GRANULE;
    super(source, options, name, controlBytes + slabBytes(chunks, stride, align, ordered));
    this.shape = shape;
    this.chunkBytes = stride;
    this.capacityBytes = shape.maxChunks * stride;
    this.firstSlab = (this.regionAddress + controlBytes) >> 2;
    this.grows = shape.maxChunks > chunks;
    this.budgetOption = this.borrows ? 'maxChunks' : 'chunks';
    this.slabs = new SlabTable(name, this.heap, this.control + TABLE, shape.maxSlabs);
    this.chunkShift = lowestBit(stride);
    this.oddFactor = stride >> this.chunkShift;
    this.isOrdered = ordered;
    this.isPlain = !this.grows && !ordered;
    if (options.attachAt !== undefined) return;
    this.words.fill(0, this.control + CURRENT, this.firstSlab);
    this.slabs.put(0, this.createSlab(this.firstSlab << 2, chunks));
    this.relist(1);
  }

  get largestFreeBytes(): number {
    return this.usedBytes < this.read(CHUNK_COUNT) * this.chunkBytes ? this.chunkBytes : 0;
  }

  /** @internal */
  override get borrows(): boolean {
    return this.grows;
  }

  /** One chunk, or 0 if none is left or `bytes` is more than a chunk. More than its alignment is a `UsageError`. */
  tryAllocate(bytes: number, align = 8): number {
    const { words, control, chunkBytes } = this;
    const slab = words[control + CURRENT];
    const fits = typeof bytes === 'number' && bytes >>> 0 === bytes && bytes <= chunkBytes && align === 8;
    if (!(fits && this.isOrdered === false && words[slab + LIVE] < words[slab + COUNT]))
      return this.takeAny(bytes, align);
    // Unused chunks are taken here too: had filling the pool made `takeAny` hot, V8 might not inline this call.
    let index = words[slab + FIRST_FREE];
    if (index < 0) index = words[slab + FRESH]++;
    else words[slab + FIRST_FREE] = -2 - words[slab + STATES + index];
    words[slab + STATES + index] = 1;
    words[slab + LIVE]++;
    const used = (words[control + USED] += chunkBytes);
    if (used > words[control + PEAK]) words[control + PEAK] = used;
    return words[slab + START] + index * chunkBytes;
  }

  /** One block of `count` adjacent chunks, which one `free` gives back. O(chunks). A `CapacityError` if none is left. */
  allocateRun(count: number): number {
    const address = this.tryAllocateRun(count);
    if (address === 0) throw this.outOfChunks(`${count} adjacent chunks`);
    return address;
  }

  /** As `allocateRun`, but returns 0 when there is no such run. */
  tryAllocateRun(count: number): number {
    requireInteger(this.name, 'count', count, 1);
    let address = 0;
    for (let index = 0; address === 0 && index < this.slabCount; index++) {
      address = tryTakeRun(this.heap, this.slabs.boundedAt(index), count);
    }
    if (address === 0) {
      const slab = this.tryGrow(count);
      if (slab === 0) return 0;
      address = tryTakeRun(this.heap, slab, count);
    }
    this.addUsed(count * this.chunkBytes);
    return address;
  }

  free(address: number): void {
    if (this === undefined) refuseUnbound();
    if (!(this.isPlain === true && this.tryFreeChunk(this.firstSlab, address))) this.freeAny(address);
  }

  /** Frees every chunk and keeps the slabs. */
  reset(): void {
    this.vacateAll();
    for (let index = 0; index < this.slabCount; index++) emptySlab(this.heap, this.slabs.boundedAt(index));
    this.words[this.control + USED] = 0;
    this.relist(this.slabCount);
  }

  /** Gives each added slab with no live chunk back to a source that is an allocator, and returns how many. O(slabs). */
  releaseUnused(): number {
    const { words, control } = this;
    const slabCount = this.slabCount;
    let keptCount = 0;
    for (let index = 0; index < slabCount; index++) {
      const slab = this.slabs.boundedAt(index);
      if (slab === this.firstSlab || words[slab + LIVE] !== 0 || this.parent === undefined) {
        this.slabs.put(keptCount++, slab);
      } else {
        words[control + CHUNK_COUNT] -= words[slab + COUNT];
        words[control + LAST_SLAB_CHUNKS] = this.shape.chunks;
        this.giveBack(slab << 2);
      }
    }
    this.relist(keptCount);
    return slabCount - keptCount;
  }

  /** `reset`, then `releaseUnused`: the pool is as it was made. */
  purge(): void {
    this.reset();
    this.releaseUnused();
  }

  owns(address: number): boolean {
    this.requireUsable();
    return isBlockAddress(address) && liveIndexOf(this.words, this.slabOf(address), address) >= 0;
  }

  sizeOf(address: number): number {
    const slab = isBlockAddress(address) ? this.slabOf(address) : 0;
    return runBytes(this.words, slab, this.requireBlock(slab, address));
  }

  /** @internal */
  resizeInPlace(_address: number, oldBytes: number, bytes: number): boolean {
    return bytes <= oldBytes;
  }

  walk(visit: BlockVisitor): void {
    this.walkCopy(visit);
  }

  /** @internal */
  listBlocks(visit: BlockVisitor): void {
    for (let index = 0; index < this.slabCount; index++) walkSlab(this.words, this.slabs.soundAt(index), visit);
  }

  check(): void {
    let liveCount = 0;
    let chunkCount = 0;
    for (let index = 0; index < this.slabCount; index++) {
      const slab = this.slabs.soundAt(index);
      liveCount += this.words[slab + LIVE];
      chunkCount += this.words[slab + COUNT];
    }
    if (liveCount * this.chunkBytes !== this.usedBytes || chunkCount !== this.read(CHUNK_COUNT)) {
      throw this.damaged('its totals differ from its slabs');
    }
  }

  /** @internal */
  bookkeepingBytesAt(address: number): number {
    return slabContains(this.words, this.slabOf(address), address) ? 0 : NOT_HELD;
  }

  /** @internal */
  isUnusedBeside(block: number, address: number): boolean {
    return isUnusedInSlab(this.words, this.slabOf(block), address);
  }

  /** @internal */
  protected alignmentOf(): number {
    return GRANULE;
  }

  /** @internal */
  protected override hasLoan(address: number): boolean {
    return this.slabOf(address + GRANULE) << 2 === address;
  }

  /** @internal */
  protected override returnBorrowed(): void {
    this.purge();
  }

  /** @internal */
  protected override outOfRoom(bytes: number): CapacityError {
    this.requireUsable();
    if (bytes <= this.chunkBytes) return this.outOfChunks(`a chunk of ${bytes} bytes`);
    return outOfCapacity(this.name, `${bytes} bytes`, `${this.chunkBytes} bytes a chunk`, 'chunkBytes');
  }

  private outOfChunks(request: string): CapacityError {
    const chunks = `${this.shape.maxChunks} chunks${this.borrows ? ' or what its source can spare' : ''}`;
    const limit = `${chunks}, and ${this.usedBytes / this.chunkBytes} are in use`;
    return outOfCapacity(this.name, request, limit, this.budgetOption);
  }

  private overAligned(align: number): UsageError {
    return new UsageError(`${this.name}: its chunks are aligned to ${this.shape.align}, not ${align}. Set \`align\`.`);
  }

  private get slabCount(): number {
    this.requireUsable();
    return this.slabs.count;
  }

  /** The only slab that could hold `address`. */
  private slabOf(address: number): number {
    return this.grows === true ? this.slabs.at(this.slabs.placeOf(address)) : this.firstSlab;
  }

  private takeAny(bytes: number, align: number): number {
    requireRequest(this.name, bytes, align);
    if (align > this.shape.align) throw this.overAligned(align);
    let slab = this.words[this.control + CURRENT];
    if (bytes > this.chunkBytes || !hasRoom(this.words, slab)) slab = this.findRoom(bytes);
    if (slab === 0) return 0;
    this.addUsed(this.chunkBytes);
    return takeChunk(this.heap, slab);
  }

  /** The short path of `free`, for one live chunk of a slab that is not ordered. */
  private tryFreeChunk(slab: number, address: number): boolean {
    const { words, chunkBytes, oddFactor } = this;
    if (typeof address !== 'number') return false;
    const offset = address - words[slab + START];
    let index = offset >> this.chunkShift;
    if (oddFactor !== 1) index = (index / oddFactor) | 0;
    const state = slab + STATES + index;
    if (index * chunkBytes !== offset || index >>> 0 >= words[slab + FRESH] || words[state] !== 1) return false;
    words[state] = -2 - words[slab + FIRST_FREE];
    words[slab + FIRST_FREE] = index;
    words[slab + LIVE]--;
    words[this.control + USED] -= chunkBytes;
    this.vacate(address);
    return true;
  }

  private freeAny(address: number): void {
    const { words, control, slabs, grows } = this;
    const ordered = this.isOrdered;
    const place = grows === true && typeof address === 'number' ? slabs.placeOf(address) : 0;
    const slab = slabs.at(place);
    const wasFull = words[slab + LIVE] === words[slab + COUNT];
    if (ordered === true || !this.tryFreeChunk(slab, address)) {
      const index = this.requireBlock(slab, address);
      words[control + USED] -= releaseRun(this.heap, slab, index) * this.chunkBytes;
      this.vacate(address);
    }
    if (grows === false) return;
    if (wasFull) slabs.noteRoom(place);
    if (ordered === false || slab < words[control + CURRENT]) words[control + CURRENT] = slab;
  }

  private requireBlock(slab: number, address: number): number {
    const index = isBlockAddress(address) ? liveIndexOf(this.words, slab, address) : -1;
    if (index < 0) throw this.notLive(address);
    return index;
  }

  private findRoom(bytes: number): number {
    const isFull = this.largestFreeBytes === 0;
    if (bytes > this.chunkBytes) return 0;
    const slab = isFull ? this.tryGrow(1) : this.slabs.firstWithRoom();
    if (slab === 0 && !isFull) throw this.damaged('its totals differ from its slabs');
    if (slab !== 0) this.words[this.control + CURRENT] = slab;
    return slab;
  }

  private relist(slabCount: number): void {
    this.slabs.keep(slabCount);
    this.words[this.control + CURRENT] = this.slabs.at(0);
  }

  /** Adds a slab of twice the last one's size and at least `minChunks`, halving while the source refuses. */
  private tryGrow(minChunks: number): number {
    const { stride, align, ordered, maxChunks, maxSlabChunks, maxSlabs } = this.shape;
    const fitting = (this.heap.capacityBytes / (stride + GRANULE)) | 0;
    const allowed = Math.min(maxChunks - this.read(CHUNK_COUNT), fitting);
    if (minChunks > allowed || this.slabCount === maxSlabs) return 0;
    for (let wanted = Math.min(this.read(LAST_SLAB_CHUNKS) * 2, maxSlabChunks, allowed); ; wanted >>= 1) {
      const count = Math.max(wanted, minChunks);
      const bytes = slabBytes(count, stride, align, ordered);
      const address = bytes < this.heap.capacityBytes ? this.tryBorrow(bytes) : 0;
      if (address !== 0) return this.addSlab(address, count);
      if (count === minChunks) return 0;
    }
  }

  private tryBorrow(bytes: number): number {
    return this.parent === undefined
      ? this.heap.tryReserve(this.name, bytes, GRANULE, this)
      : this.borrow(bytes, GRANULE);
  }

  private addSlab(address: number, count: number): number {
    const slab = this.createSlab(address, count);
    this.slabs.add(slab);
    this.words[this.control + CURRENT] = this.slabs.at(0);
    return slab;
  }

  private createSlab(address: number, count: number): number {
    const { words, control, shape } = this;
    words[control + CHUNK_COUNT] += count;
    words[control + LAST_SLAB_CHUNKS] = count;
    return createSlab(this.heap, address, count, shape.stride, shape.align, shape.ordered);
  }
}
