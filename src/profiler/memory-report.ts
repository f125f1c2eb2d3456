import type { ByteBudget } from '../heap/heap.js';
import type { CountBudget, Inventory } from './inventory.js';
import { writeSuggestedCode } from './suggested-code.js';
import { allocatorsOf, optionOf, suggestBudgets, suggestCount, suggestInline } from './suggestions.js';

/** One budget. The numbers are bytes for the heap and allocators, and counts for all else. */
export interface BudgetReport {
  readonly name: string;
  readonly used: number;
  readonly peak: number;
  readonly capacity: number;
  /** A capacity that holds the peak with room to spare. */
  readonly suggested: number;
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
  /** `option` is the one that sizes the allocator. */
  readonly allocators: readonly (BudgetReport & { readonly option: string })[];
  readonly pools: readonly BudgetReport[];
  readonly handleTables: readonly BudgetReport[];
  readonly lists: readonly ListReport[];
  readonly regions: readonly RegionReport[];
  /** For `createMemory`. `heapBytes` is enough with any or all of the other suggestions of stores and lists taken. */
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

function reportBytes(budget: ByteBudget, suggested: number): BudgetReport {
  const { name, usedBytes, peakBytes, capacityBytes } = budget;
  return { name, used: usedBytes, peak: peakBytes, capacity: capacityBytes, suggested };
}

/** Reads every budget. It allocates, so it is not for every frame. */
export function createReport(inventory: Inventory): MemoryReport {
  const { heap } = inventory;
  const { options, rowsOf, bytesOf } = suggestBudgets(inventory);
  const report = {
    entities: reportCount(inventory.entities, options.entities),
    heap: {
      name: heap.name,
      used: heap.usedBytes,
      peak: heap.usedBytes,
      capacity: heap.capacityBytes,
      suggested: options.heapBytes,
    },
    stores: inventory.stores.map((store) => ({ ...reportCount(store, rowsOf(store)), pooledRows: store.pooledRows })),
    allocators: allocatorsOf(heap).map((owner) => ({ ...reportBytes(owner, bytesOf(owner)), option: optionOf(owner) })),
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
    suggestedOptions: options,
  };
  return { ...report, suggestedCode: writeSuggestedCode(report) };
}
