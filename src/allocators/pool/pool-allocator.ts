// The allocator of equal chunks.
import { requireInteger } from '../../heap/arguments.js';
import { outOfCapacity, UsageError, type CapacityError } from '../../heap/errors.js';
import type { BlockVisitor } from '../allocator.js';
import { BaseAllocator, CONTROL_LAYOUT, NOT_HELD, readAllocatorName } from '../base/base-allocator.js';
import { brokenSlab } from '../base/faults.js';
import { POOL_OPTIONS, shapeOf, type PoolOptions, type PoolShape } from './pool-options.js';
import { GRANULE, isBlockAddress, requireRequest, toGranules } from '../base/requests.js';
import {
  createSlab,
  emptySlab,
  hasRoom,
  isSoundSlab,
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

const { COUNT, LIVE } = SLAB_LAYOUT;
const { COMMON_WORDS, USED } = CONTROL_LAYOUT;

/** The slab to try first. In an ordered pool no lower slab has room. */
const CURRENT = COMMON_WORDS;
const CHUNK_COUNT = COMMON_WORDS + 1;
const LAST_SLAB_CHUNKS = COMMON_WORDS + 2;
const SLAB_COUNT = COMMON_WORDS + 3;
/** Every slab, in address order. */
const SLABS = COMMON_WORDS + 4;

/**
 * Chunks of one size, kept in the slabs of `slab.ts`. `allocate` and `free` are O(1); a pool that has grown also
 * looks among its few slabs. A write to a freed chunk cannot damage the pool.
 */
export class PoolAllocator extends BaseAllocator {
  /** The size of a chunk, after rounding. */
  readonly chunkBytes: number;
  readonly capacityBytes: number;
  /** @internal */
  readonly kind = 'pool';
  private readonly shape: PoolShape;
  private readonly firstSlab: number;
  private readonly grows: boolean;

  constructor(source: Source, options: PoolOptions) {
    const name = readAllocatorName('PoolAllocator', options, POOL_OPTIONS);
    const shape = shapeOf(name, options);
    const { chunks, stride, align, ordered } = shape;
    const controlBytes = toGranules((SLABS + shape.maxSlabs) * 4);
    super(source, options, name, controlBytes + slabBytes(chunks, stride, align, ordered));
    this.shape = shape;
    this.chunkBytes = stride;
    this.capacityBytes = shape.maxChunks * stride;
    this.firstSlab = (this.regionAddress + controlBytes) >> 2;
    this.grows = shape.maxChunks > chunks;
    this.budgetOption = this.borrows ? 'maxChunks' : 'chunks';
    if (options.attachAt !== undefined) return;
    this.words.fill(0, this.control + CURRENT, this.control + SLABS);
    this.addSlab(this.firstSlab << 2, chunks);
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
    requireRequest(this.name, bytes, align);
    if (align > this.shape.align) throw this.overAligned(align);
    if (bytes > this.chunkBytes) return 0;
    let slab = this.words[this.control + CURRENT];
    if (!hasRoom(this.words, slab)) slab = this.findRoom();
    if (slab === 0) return 0;
    this.addUsed(this.chunkBytes);
    return takeChunk(this.heap, slab);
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
    for (let index = 0; address === 0 && index < this.read(SLAB_COUNT); index++) {
      address = tryTakeRun(this.heap, this.slabAt(index), count);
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
    const { words, control } = this;
    const slab = this.slabOf(address);
    words[control + USED] -= releaseRun(this.heap, slab, this.requireBlock(slab, address)) * this.chunkBytes;
    if (slab !== words[control + CURRENT]) this.prefer(slab);
    this.vacate(address);
  }

  /** @internal Keeps the slabs. */
  protected freeAll(): void {
    for (let index = 0; index < this.read(SLAB_COUNT); index++) emptySlab(this.heap, this.slabAt(index));
    this.words[this.control + USED] = 0;
    this.words[this.control + CURRENT] = this.slabAt(0);
  }

  /** Gives each added slab with no live chunk back to a source that is an allocator, and returns how many. O(slabs). */
  releaseUnused(): number {
    const { words, control } = this;
    const slabCount = this.read(SLAB_COUNT);
    let keptCount = 0;
    for (let index = 0; index < slabCount; index++) {
      const slab = this.slabAt(index);
      if (slab === this.firstSlab || words[slab + LIVE] !== 0 || this.parent === undefined) {
        words[control + SLABS + keptCount++] = slab;
      } else {
        words[control + CHUNK_COUNT] -= words[slab + COUNT];
        words[control + LAST_SLAB_CHUNKS] = this.shape.chunks;
        this.giveBack(slab << 2);
      }
    }
    words[control + SLAB_COUNT] = keptCount;
    words[control + CURRENT] = this.slabAt(0);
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
    const slab = this.slabOf(address);
    return runBytes(this.words, slab, this.requireBlock(slab, address));
  }

  /** @internal */
  resizeInPlace(_address: number, oldBytes: number, bytes: number): boolean {
    return bytes <= oldBytes;
  }

  /** @internal */
  protected listBlocks(visit: BlockVisitor): void {
    for (let index = 0; index < this.read(SLAB_COUNT); index++) walkSlab(this.words, this.slabAt(index), visit);
  }

  check(): void {
    let liveCount = 0;
    let chunkCount = 0;
    for (let index = 0; index < this.read(SLAB_COUNT); index++) {
      const slab = this.slabAt(index);
      const isInOrder = index === 0 || slab > this.slabAt(index - 1);
      if (!isInOrder || !isSoundSlab(this.heap, slab)) throw brokenSlab(this.name, slab);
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

  private slabAt(index: number): number {
    return this.words[this.control + SLABS + index];
  }

  /** The only slab that could hold `address`. */
  private slabOf(address: number): number {
    if (!this.grows) return this.firstSlab;
    let low = 0;
    for (let high = this.words[this.control + SLAB_COUNT] - 1; low < high;) {
      const middle = (low + high + 1) >>> 1;
      if (this.slabAt(middle) << 2 < address) low = middle;
      else high = middle - 1;
    }
    return this.slabAt(low);
  }

  private requireBlock(slab: number, address: number): number {
    const index = isBlockAddress(address) ? liveIndexOf(this.words, slab, address) : -1;
    if (index < 0) throw this.notLive(address);
    return index;
  }

  private prefer(slab: number): void {
    if (!this.shape.ordered || slab < this.words[this.control + CURRENT]) this.words[this.control + CURRENT] = slab;
  }

  private findRoom(): number {
    if (this.largestFreeBytes === 0 && this.tryGrow(1) === 0) return 0;
    for (let index = 0; index < this.read(SLAB_COUNT); index++) {
      if (hasRoom(this.words, this.slabAt(index))) return (this.words[this.control + CURRENT] = this.slabAt(index));
    }
    throw this.damaged('its totals differ from its slabs');
  }

  /** Adds a slab of twice the last one's size and at least `minChunks`, halving while the source refuses. */
  private tryGrow(minChunks: number): number {
    const { stride, align, ordered, maxChunks, maxSlabChunks, maxSlabs } = this.shape;
    const fitting = (this.heap.capacityBytes / (stride + GRANULE)) | 0;
    const allowed = Math.min(maxChunks - this.read(CHUNK_COUNT), fitting);
    if (minChunks > allowed || this.read(SLAB_COUNT) === maxSlabs) return 0;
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
    const { words, control, shape } = this;
    const slab = createSlab(this.heap, address, count, shape.stride, shape.align, shape.ordered);
    let index = words[control + SLAB_COUNT]++;
    for (; index > 0 && this.slabAt(index - 1) > slab; index--) words[control + SLABS + index] = this.slabAt(index - 1);
    words[control + SLABS + index] = slab;
    words[control + CHUNK_COUNT] += count;
    words[control + LAST_SLAB_CHUNKS] = count;
    words[control + CURRENT] = this.slabAt(0);
    return slab;
  }
}
