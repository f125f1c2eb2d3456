import { MAX_HEAP_BYTES, type ByteBudget, type Heap, type Region } from '../heap/heap.js';
import type { CountBudget, Inventory, ListUsage } from './inventory.js';

type Store = Inventory['stores'][number];

const HEADROOM = 1.25;
/** A general allocator also loses room between its blocks. */
const FRAGMENTED_HEADROOM = 1.5;
const KIB = 1024;
const MIN_ALLOCATOR_BYTES = 4 * KIB;
/** Every row pays for inline storage, so lists longer than two cache lines are left to spill. */
const MAX_INLINE_BYTES = 128;
/** The most that alignment can put before a region. */
const REGION_PADDING_BYTES = 64;

/** Rounds up to two significant digits, so that the figure is one a person would write. */
function roundUp(value: number): number {
  const step = 10 ** Math.max(0, String(Math.ceil(value)).length - 2);
  return Math.max(1, Math.ceil(value / step)) * step;
}

function roundUpBytes(bytes: number): number {
  return Math.min(MAX_HEAP_BYTES, roundUp(bytes / KIB) * KIB);
}

/** A budget that has been full hid the real demand, so it is doubled. */
export function suggestCount({ peakCount, capacity }: CountBudget): number {
  return roundUp(peakCount * (peakCount >= capacity ? 2 : HEADROOM));
}

function suggestBytes(allocator: ByteBudget): number {
  const { peakBytes, capacityBytes } = allocator;
  const headroom = optionOf(allocator) === 'frameBytes' ? HEADROOM : FRAGMENTED_HEADROOM;
  return roundUpBytes(Math.max(MIN_ALLOCATOR_BYTES, peakBytes * (peakBytes >= capacityBytes ? 2 : headroom)));
}

function elementBytesOf(list: ListUsage): number {
  return Number(list.elementName.slice(1)) / 8;
}

/** No suggestion makes a list spill that did not spill before, so the spill's peak stays an upper bound. */
export function suggestInline(list: ListUsage): number {
  const fits = list.peakLength <= list.inline || list.peakLength * elementBytesOf(list) <= MAX_INLINE_BYTES;
  return fits && list.peakLength > 0 ? list.peakLength : list.inline;
}

export function allocatorsOf(heap: Heap): ByteBudget[] {
  return [...new Set(heap.regions.flatMap((region) => region.owner ?? []))];
}

export function optionOf(allocator: ByteBudget): string {
  return 'budgetOption' in allocator && typeof allocator.budgetOption === 'string' ? allocator.budgetOption : 'bytes';
}

/** The suggestions that depend on one another. */
export function suggestBudgets(inventory: Inventory) {
  const { heap } = inventory;
  const allocators = allocatorsOf(heap);
  const entities = suggestCount(inventory.entities);
  const largestFor = (option: string): number =>
    Math.max(MIN_ALLOCATOR_BYTES, ...allocators.filter((each) => optionOf(each) === option).map(suggestBytes));
  const frameBytes = largestFor('frameBytes');
  const spillBytes = largestFor('spillBytes');

  const rowsOf = (store: Store): number => (store.pooledRows ? Math.min(entities, suggestCount(store)) : entities);
  const bytesOf = (allocator: ByteBudget): number => {
    const option = optionOf(allocator);
    return option === 'frameBytes' ? frameBytes : option === 'spillBytes' ? spillBytes : suggestBytes(allocator);
  };

  const resizedBytes = ({ name, bytes, owner }: Region): number => {
    if (owner) return bytes * Math.max(1, bytesOf(owner) / owner.capacityBytes);
    const store = inventory.stores.find((each) => name.startsWith(`${each.name}.`));
    const growth = Math.max(1, entities / inventory.entities.capacity, store ? rowsOf(store) / store.capacity : 1);
    const list = inventory.lists.find((each) => each.name === name);
    const widening = list ? Math.max(0, suggestInline(list) - list.inline) * elementBytesOf(list) + 8 : 0;
    return bytes * growth + widening * (entities + 1);
  };
  const neededBytes = heap.regions.reduce((sum, region) => sum + resizedBytes(region) + REGION_PADDING_BYTES, KIB);

  return { options: { entities, heapBytes: roundUpBytes(neededBytes), frameBytes, spillBytes }, rowsOf, bytesOf };
}
