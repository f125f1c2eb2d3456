// Reading an inventory into a report.
import { allocatorsOf, optionOf, type HeapAllocator } from './heap-allocators.js';
import type { CountBudget, Inventory } from './inventory.js';
import type { AllocatorReport, BudgetReport, MemoryReport } from './memory-report.js';
import { writeSuggestedCode } from './suggested-code.js';
import { suggestCount, suggestInline, Suggestions } from './suggestions.js';

function reportCount(budget: CountBudget, suggested = suggestCount(budget)): BudgetReport {
  return { name: budget.name, used: budget.liveCount, peak: budget.peakCount, capacity: budget.capacity, suggested };
}

function reportPool(pool: CountBudget): BudgetReport {
  const { capacity, peakCount, initialCount = capacity } = pool;
  const report = reportCount(pool);
  return initialCount < capacity ? { ...report, suggestedInitialCount: peakCount || initialCount } : report;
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
  const { heap, frameVectors } = inventory;
  const suggestions = new Suggestions(inventory);
  const { entities, heapBytes, frameBytes, spillBytes } = suggestions;
  const report = {
    entities: reportCount(inventory.entities, entities),
    edges: reportCount(inventory.edges),
    frameVectors: reportCount(frameVectors, Math.max(frameVectors.capacity, frameVectors.peakCount)),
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
    pools: inventory.pools.map(reportPool),
    handleTables: inventory.handleTables.map((table) => reportCount(table)),
    lists: inventory.lists.map((list) => {
      const { name, elementName, inline, spillCount, peakLength, isText } = list;
      return {
        name,
        elementName,
        inline,
        spillCount,
        peakLength,
        suggestedInline: suggestInline(list),
        ...(isText && { isText }),
      };
    }),
    regions: heap.regions.map(({ name, address, bytes, owner }) => ({
      name,
      address,
      bytes,
      allocator: owner?.name ?? null,
    })),
    tables: inventory.tables.map((table) => ({ ...table })),
    suggestedOptions: { entities, heapBytes, frameBytes, spillBytes },
  };
  return { ...report, suggestedCode: writeSuggestedCode(report) };
}
