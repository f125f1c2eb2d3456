// The part of the panel that is about a memory.
import type { Heap } from '../../heap/heap.js';
import { allocatorsOf, grows, isUsable, type HeapAllocator } from '../../profiler/report/heap-allocators.js';
import type { MemoryInventory } from '../../memory/inventory.js';
import type { CountBudget } from '../../profiler/report/inventory.js';
import { BudgetBar } from './budget-bar.js';
import { Chart, COLUMNS } from '../drawing/chart.js';
import { add, addFigure, type Label } from '../drawing/dom.js';
import { HeapMap } from './heap-map.js';
import type { Numerals } from '../drawing/numerals.js';
import { TablesView } from './tables-view.js';
import { COLORS } from '../drawing/styles.js';

/** What the overlay reads of the result of `createMemory`. */
export interface WatchedMemory {
  readonly heap: Heap;
  readonly frame: { readonly lastFrameBytes: number };
  /** @internal */
  readonly inventory: MemoryInventory;
}

/** A bar for each budget, the frame arena's use over time, and the map of the heap. */
export class MemoryView {
  readonly isShared: boolean;
  private readonly memory: WatchedMemory;
  private readonly numerals: Numerals;
  private readonly bars: HTMLElement;
  private readonly arena: Chart;
  private readonly arenaMost: Label;
  private readonly map: HeapMap;
  private readonly tables: TablesView;
  private readonly arenaRing = new Int32Array(COLUMNS);
  private readonly arenaBytes = new Int32Array(COLUMNS);
  private arenaNext = 0;
  private drawBars: (() => void)[] = [];
  private allocators: HeapAllocator[] = [];
  private partCount = -1;

  constructor(body: Node, memory: WatchedMemory, numerals: Numerals) {
    this.memory = memory;
    this.numerals = numerals;
    this.isShared = !(memory.heap.buffer instanceof ArrayBuffer);
    const budgets = add(body, 'section', 'budgets');
    const heading = add(budgets, 'div', 'row heading');
    add(heading, 'span', 'title', 'Budgets');
    for (const column of ['used', 'peak', 'limit']) add(heading, 'span', 'amount muted', column);
    this.bars = add(budgets, 'div', 'bars');

    const arena = add(body, 'section', 'arena');
    const arenaHeading = add(arena, 'div', 'row');
    add(arenaHeading, 'span', 'title', 'Frame arena');
    this.arenaMost = addFigure(arenaHeading, 'most', ' at most');
    this.arena = new Chart(arena, 'Frame memory used by each frame', 14);
    this.map = new HeapMap(body, memory.inventory, numerals);
    this.tables = new TablesView(body, memory.inventory.tables, numerals);
  }

  /** As of the last drawing. */
  get untouchedBytes(): number {
    return this.map.untouchedBytes;
  }

  recordFrame(): void {
    this.arenaRing[this.arenaNext] = this.memory.frame.lastFrameBytes;
    this.arenaNext = (this.arenaNext + 1) % COLUMNS;
  }

  draw(): void {
    const { heap, edges, stores, pools, handleTables } = this.memory.inventory;
    const partCount =
      heap.regions.length + stores.length + pools.length + handleTables.length + Math.min(1, edges.peakCount);
    if (partCount !== this.partCount || !this.allocators.every(isUsable)) {
      this.partCount = partCount;
      this.allocators = allocatorsOf(heap);
      this.buildBars();
      this.map.build(this.allocators);
    }
    for (let index = 0; index < this.drawBars.length; index++) this.drawBars[index]();
    this.drawArena();
    this.map.draw();
    this.tables.draw();
  }

  private drawArena(): void {
    const { arenaBytes, arenaRing, arenaNext } = this;
    let mostBytes = 0;
    for (let column = 0; column < COLUMNS; column++) {
      arenaBytes[column] = arenaRing[(arenaNext + column) % COLUMNS];
      mostBytes = Math.max(mostBytes, arenaBytes[column]);
    }
    this.arenaMost.set(this.numerals.bytes.of(mostBytes));
    this.arena.clear();
    this.arena.fillColumns(COLORS.arena, undefined, arenaBytes, mostBytes + (mostBytes >> 3));
  }

  private buildBars(): void {
    const { heap, entities, edges, stores, pools, handleTables } = this.memory.inventory;
    const pooledStores = stores.filter((store) => store.pooledRows);
    // A game with no relations has no bar for them.
    const counted = [entities, ...(edges.peakCount > 0 ? [edges] : []), ...pooledStores, ...pools, ...handleTables];
    this.bars.replaceChildren();
    this.drawBars = [
      ...counted.map((budget) => this.addCountBar(budget)),
      ...this.allocators.map((allocator) => this.addAllocatorBar(allocator)),
      this.addHeapBar(heap),
    ];
  }

  /** A budget of one is a singleton, which is full by design. */
  private addCountBar(budget: CountBudget): () => void {
    const bar = new BudgetBar(this.bars, budget.name, 'count', this.numerals);
    return () => bar.draw(budget.liveCount, budget.peakCount, budget.capacity, budget.capacity > 1);
  }

  /** A frame allocator is empty between frames, so its bar shows the last frame. */
  private addAllocatorBar(allocator: HeapAllocator): () => void {
    const bar = new BudgetBar(this.bars, allocator.name, 'bytes', this.numerals);
    const isSingleton = allocator.chunkBytes === allocator.capacityBytes;
    return () =>
      bar.draw(
        allocator.lastFrameBytes ?? allocator.usedBytes,
        allocator.peakBytes,
        allocator.capacityBytes,
        !isSingleton,
      );
  }

  /** Unless a pool grows from it, the heap fills only at set-up, and a full one is a good fit. */
  private addHeapBar(heap: Heap): () => void {
    const bar = new BudgetBar(this.bars, heap.name, 'bytes', this.numerals);
    const warns = this.allocators.some(grows);
    return () => bar.draw(heap.usedBytes, heap.usedBytes, heap.capacityBytes, warns);
  }
}
