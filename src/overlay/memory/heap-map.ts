// The picture of a whole heap.
import type { Region } from '../../heap/heap.js';
import { optionOf, type HeapAllocator } from '../../profiler/report/heap-allocators.js';
import type { Inventory } from '../../profiler/report/inventory.js';
import { isRegionOf } from '../../profiler/report/store-regions.js';
import { BlockMap } from './block-map.js';
import { Chart } from '../drawing/chart.js';
import { add, addName, addSwatch } from '../drawing/dom.js';
import type { Numerals } from '../drawing/numerals.js';
import { scale } from '../drawing/scale.js';
import { COLORS, seriesColor } from '../drawing/styles.js';

const LEGEND_SIZE = 4;

/** The regions of one store or allocator. */
interface Tenant {
  readonly name: string;
  bytes: number;
  color: string;
}

/** The used part of the heap, coloured by store and allocator, and under it the blocks of each allocator. */
export class HeapMap {
  private readonly inventory: Inventory;
  private readonly numerals: Numerals;
  private readonly chart: Chart;
  private readonly legend: HTMLElement;
  private readonly blocks: HTMLElement;
  /** One for each region. */
  private tenants: Tenant[] = [];
  private blockMaps: BlockMap[] = [];
  private drawnBytes = 0;

  constructor(parent: Node, inventory: Inventory, numerals: Numerals) {
    this.inventory = inventory;
    this.numerals = numerals;
    const element = add(parent, 'section', 'heap-map');
    add(add(element, 'div', 'row'), 'span', 'title', 'Heap map');
    this.chart = new Chart(element, 'Regions of the heap', 8);
    this.legend = add(element, 'div', 'legend');
    this.blocks = add(element, 'div', '');
  }

  build(allocators: readonly HeapAllocator[]): void {
    const { heap, stores } = this.inventory;
    const found = new Map<{ readonly name: string }, Tenant>();
    this.tenants = heap.regions.map((region) => {
      const key = region.owner ?? stores.findLast((store) => isRegionOf(store, region)) ?? region;
      const tenant = found.get(key) ?? { name: key.name, bytes: 0, color: COLORS.minor };
      tenant.bytes += region.bytes;
      found.set(key, tenant);
      return tenant;
    });

    this.legend.replaceChildren();
    const largest = [...found.values()].sort((a, b) => b.bytes - a.bytes).slice(0, LEGEND_SIZE);
    for (const [rank, tenant] of largest.entries()) {
      const row = add(this.legend, 'div', 'row');
      addSwatch(row, (tenant.color = seriesColor(rank)));
      addName(row, tenant.name);
      add(row, 'span', 'muted', this.numerals.bytes.of(tenant.bytes));
    }

    this.blocks.replaceChildren();
    this.blockMaps = allocators
      .filter((allocator) => this.hasBlocksToShow(allocator))
      .map((allocator) => {
        const regions = heap.regions.filter((region) => region.owner === allocator);
        return new BlockMap(
          this.blocks,
          allocator,
          regions,
          found.get(allocator)?.color ?? COLORS.minor,
          this.numerals,
        );
      });
    this.drawnBytes = 0;
  }

  draw(): void {
    const { regions, usedBytes } = this.inventory.heap;
    if (usedBytes !== this.drawnBytes || this.chart.isBlurred()) this.drawRegions(regions, usedBytes);
    for (let index = 0; index < this.blockMaps.length; index++) this.blockMaps[index].draw();
  }

  /** A frame allocator is empty between frames. On a shared heap a worker may be changing any other but the spill. */
  private hasBlocksToShow(allocator: HeapAllocator): boolean {
    if (allocator.lastFrameBytes !== undefined) return false;
    return this.inventory.heap.buffer instanceof ArrayBuffer || optionOf(allocator) === 'spillBytes';
  }

  private drawRegions(regions: readonly Region[], usedBytes: number): void {
    const { chart, tenants } = this;
    this.drawnBytes = usedBytes;
    chart.clear();
    for (let index = 0; index < tenants.length; index++) {
      const { address, bytes } = regions[index];
      const left = scale(address, chart.width, usedBytes);
      const right = scale(address + bytes, chart.width, usedBytes);
      const gap = tenants[index] !== tenants[index + 1] && right - left > 2 * chart.line ? chart.line : 0;
      chart.fill(tenants[index].color, left, right - gap, 0, chart.height);
    }
  }
}
