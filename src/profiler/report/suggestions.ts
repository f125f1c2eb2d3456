// Choosing budgets from their peaks.
import { alignUp } from '../../heap/arguments.js';
import { MAX_HEAP_BYTES, type Region } from '../../heap/heap.js';
import { allocatorsOf, grows, optionOf, type HeapAllocator } from './heap-allocators.js';
import type { CountBudget, Inventory, ListUsage } from './inventory.js';
import { isRegionOf } from './store-regions.js';

type Store = Inventory['stores'][number];

const HEADROOM = 1.25;
/** For a budget that has been full, which hid the real demand, and for an allocator that leaves holes. */
const WIDE_HEADROOM = 2;
const KIB = 1024;
const MIN_ALLOCATOR_BYTES = 4 * KIB;
/** Every row pays for inline storage, so lists longer than two cache lines are left to spill. */
const MAX_INLINE_BYTES = 128;
/** More than the part of an allocator's bookkeeping that does not follow its size. */
const CONTROL_BYTES = 2 * KIB;
const COLUMN_ALIGN = 8;

/** Rounds up to two significant digits, so that the figure is one a person would write. */
function roundUp(value: number): number {
  const step = 10 ** Math.max(0, String(Math.ceil(value)).length - 2);
  return Math.ceil(value / step) * step;
}

function roundUpBytes(bytes: number): number {
  return Math.min(MAX_HEAP_BYTES, roundUp(bytes / KIB) * KIB);
}

/** A budget that was never used has told nothing, and stays. */
export function suggestCount({ peakCount, capacity }: Pick<CountBudget, 'peakCount' | 'capacity'>): number {
  return peakCount === 0 ? capacity : roundUp(peakCount * (peakCount >= capacity ? WIDE_HEADROOM : HEADROOM));
}

function suggestBytes(allocator: HeapAllocator): number {
  const { peakBytes, capacityBytes, chunkBytes, extentBytes } = allocator;
  if (chunkBytes !== undefined) {
    const bytes =
      chunkBytes * suggestCount({ peakCount: peakBytes / chunkBytes, capacity: capacityBytes / chunkBytes });
    return grows(allocator) ? Math.max(bytes, capacityBytes) : bytes;
  }
  const leavesHoles = extentBytes !== undefined;
  const headroom = leavesHoles || peakBytes >= capacityBytes ? WIDE_HEADROOM : HEADROOM;
  return roundUpBytes(Math.max(MIN_ALLOCATOR_BYTES, peakBytes * headroom, (extentBytes ?? 0) * HEADROOM));
}

function elementBytesOf(list: ListUsage): number {
  return Number(list.elementName.slice(1)) / 8;
}

/** Never less than both the longest list and the present size, so no list spills that did not before. */
export function suggestInline(list: ListUsage): number {
  const { inline, peakLength } = list;
  const elementBytes = elementBytesOf(list);
  const roomy = alignUp(Math.ceil(peakLength * HEADROOM) * elementBytes, COLUMN_ALIGN) / elementBytes;
  if (peakLength <= inline) return peakLength === 0 || list.spillCount > 0 ? inline : Math.min(inline, roomy);
  const most = MAX_INLINE_BYTES / elementBytes;
  return peakLength <= most ? Math.min(most, roomy) : inline;
}

/** The suggestions that depend on one another. */
export class Suggestions {
  readonly entities: number;
  readonly frameBytes: number;
  readonly spillBytes: number;
  readonly heapBytes: number;
  private readonly inventory: Inventory;
  private readonly allocators: HeapAllocator[];

  constructor(inventory: Inventory) {
    const { regions, usedBytes } = inventory.heap;
    this.inventory = inventory;
    this.allocators = allocatorsOf(inventory.heap);
    this.entities = suggestCount(inventory.entities);
    this.frameBytes = this.largestFor('frameBytes');
    this.spillBytes = this.largestFor('spillBytes');
    const growth = (sum: number, region: Region): number => sum + this.resize(region) - region.bytes + COLUMN_ALIGN;
    // A pool may yet take all that it is allowed, and its links as much again as its smallest chunks.
    const slabs = (sum: number, pool: HeapAllocator): number => sum + 2 * this.bytesOf(pool) + CONTROL_BYTES;
    this.heapBytes = roundUpBytes(regions.reduce(growth, usedBytes) + this.allocators.filter(grows).reduce(slabs, 0));
  }

  rowsOf(store: Store): number {
    return store.pooledRows ? suggestCount(store) : this.entities;
  }

  bytesOf(allocator: HeapAllocator): number {
    const option = optionOf(allocator);
    return option === 'frameBytes' || option === 'spillBytes' ? this[option] : suggestBytes(allocator);
  }

  private largestFor(option: string): number {
    const sized = this.allocators.filter((allocator) => optionOf(allocator) === option);
    return Math.max(MIN_ALLOCATOR_BYTES, ...sized.map(suggestBytes));
  }

  /** The most that a region can take with `createMemory`'s options pasted in, and any of the other suggestions. */
  private resize(region: Region): number {
    const { name, bytes, owner } = region;
    if (owner) return this.allocators.includes(owner) ? this.resizeAllocator(owner, bytes) : bytes;
    const { entities, stores, lists } = this.inventory;
    const entityRatio = (this.entities + 1) / (entities.capacity + 1);
    // Names need not be unique, so every store and list that the region may belong to is allowed for.
    const sizes = stores
      .filter((store) => isRegionOf(store, region))
      .map((store) => {
        const rowCount = store.pooledRows ? store.capacity : entities.capacity + 1;
        const rowRatio = store.pooledRows ? Math.max(1, this.rowsOf(store) / store.capacity) : entityRatio;
        const byRow = bytes % rowCount === 0 ? (bytes + rowCount * widening(lists, name)) * rowRatio : 0;
        return Math.max(byRow, bytes % (entities.capacity + 1) === 0 ? bytes * entityRatio : 0);
      });
    return Math.max(0, ...sizes) || bytes * Math.max(1, entityRatio);
  }

  private resizeAllocator(allocator: HeapAllocator, regionBytes: number): number {
    const option = optionOf(allocator);
    if (grows(allocator)) return regionBytes;
    const ratio = this.bytesOf(allocator) / allocator.capacityBytes;
    const isPasted = option === 'frameBytes' || option === 'spillBytes';
    return regionBytes * (isPasted ? ratio : Math.max(1, ratio)) + CONTROL_BYTES;
  }
}

/** The bytes that the suggested inline size adds to each row of the column `name`. */
function widening(lists: readonly ListUsage[], name: string): number {
  const added = (list: ListUsage): number => (suggestInline(list) - list.inline) * elementBytesOf(list);
  return alignUp(Math.max(0, ...lists.filter((list) => list.name === name).map(added)), COLUMN_ALIGN);
}
