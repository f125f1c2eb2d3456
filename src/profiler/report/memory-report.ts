import { allocatorsOf, optionOf, type HeapAllocator } from './heap-allocators.js';
import type { CountBudget, Inventory } from './inventory.js';
import { writeSuggestedCode } from './suggested-code.js';
import { suggestCount, suggestInline, Suggestions } from './suggestions.js';

/** One budget. The numbers are bytes for the heap and allocators, and counts for all else. */
export interface BudgetReport {
  readonly name: string;
  readonly used: number;
  readonly peak: number;
  readonly capacity: number;
  /** A capacity that holds the peak with room to spare. */
  readonly suggested: number;
}

export interface AllocatorReport extends BudgetReport {
  /** The option that sizes it. */
  readonly option: string;
  /** For a pool, whose option counts chunks; otherwise `null`. */
  readonly chunkBytes: number | null;
}

/** One `smallVector` field. */
export interface ListReport {
  /** `Component.field`. */
  readonly name: string;
  readonly elementName: string;
  readonly inline: number;
  /** Times that a list has left its inline storage. */
  readonly spillCount: number;
  readonly peakLength: number;
  readonly suggestedInline: number;
}

/** One run of the heap. */
export interface RegionReport {
  readonly name: string;
  readonly address: number;
  readonly bytes: number;
  /** The name of the allocator that manages it; `null` for columns and tables. */
  readonly allocator: string | null;
}

/** A memory's budgets at one moment, as plain data that survives `JSON.stringify`. */
export interface MemoryReport {
  readonly entities: BudgetReport;
  readonly heap: BudgetReport;
  /** Where `pooledRows` is false the store has a row for every entity, and its budget is the entities'. */
  readonly stores: readonly (BudgetReport & { readonly pooledRows: boolean })[];
  /** Those that lie directly on the heap, yours included. */
  readonly allocators: readonly AllocatorReport[];
  readonly pools: readonly BudgetReport[];
  readonly handleTables: readonly BudgetReport[];
  readonly lists: readonly ListReport[];
  readonly regions: readonly RegionReport[];
  /** For `createMemory`. `heapBytes` holds these four together, with any or all of the other suggestions. */
  readonly suggestedOptions: {
    readonly entities: number;
    readonly heapBytes: number;
    readonly frameBytes: number;
    readonly spillBytes: number;
  };
  /** Every suggestion as a line to paste into the code. */
  readonly suggestedCode: string;
}

function reportCount(budget: CountBudget, suggested = suggestCount(budget)): BudgetReport {
  return { name: budget.name, used: budget.liveCount, peak: budget.peakCount, capacity: budget.capacity, suggested };
}

function reportAllocator(allocator: HeapAllocator, suggested: number): AllocatorReport {
  const { name, usedBytes, peakBytes, capacityBytes, chunkBytes = null } = allocator;
  return {
    name,
    used: usedBytes,
    peak: peakBytes,
    capacity: capacityBytes,
    suggested,
    option: optionOf(allocator),
    chunkBytes,
  };
}

/** Reads every budget. It allocates, so it is not for every frame. */
export function createReport(inventory: Inventory): MemoryReport {
  const { heap } = inventory;
  const suggestions = new Suggestions(inventory);
  const { entities, heapBytes, frameBytes, spillBytes } = suggestions;
  const report = {
    entities: reportCount(inventory.entities, entities),
    heap: {
      name: heap.name,
      used: heap.usedBytes,
      peak: heap.usedBytes,
      capacity: heap.capacityBytes,
      suggested: heapBytes,
    },
    stores: inventory.stores.map((store) => ({
      ...reportCount(store, suggestions.rowsOf(store)),
      pooledRows: store.pooledRows,
    })),
    allocators: allocatorsOf(heap).map((owner) => reportAllocator(owner, suggestions.bytesOf(owner))),
    pools: inventory.pools.map((pool) => reportCount(pool)),
    handleTables: inventory.handleTables.map((table) => reportCount(table)),
    lists: inventory.lists.map((list) => {
      const { name, elementName, inline, spillCount, peakLength } = list;
      return { name, elementName, inline, spillCount, peakLength, suggestedInline: suggestInline(list) };
    }),
    regions: heap.regions.map(({ name, address, bytes, owner }) => ({
      name,
      address,
      bytes,
      allocator: owner?.name ?? null,
    })),
    suggestedOptions: { entities, heapBytes, frameBytes, spillBytes },
  };
  return { ...report, suggestedCode: writeSuggestedCode(report) };
}
