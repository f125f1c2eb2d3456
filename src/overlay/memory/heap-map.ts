// The heap as a map of who uses it.
import { optionOf, type HeapAllocator } from '../../profiler/report/heap-allocators.js';
import type { Inventory } from '../../profiler/report/inventory.js';
import { Chart } from '../drawing/chart.js';
import { add, addFigure, addSwatch, Label } from '../drawing/dom.js';
import type { Numerals } from '../drawing/numerals.js';
import { scale } from '../drawing/scale.js';
import { COLORS, seriesColor } from '../drawing/styles.js';
import { BlockMap } from './block-map.js';
import { findTenants, type Tenant } from './tenants.js';

const LEGEND_SIZE = 4;

/** The bytes in use, by store and allocator and largest first, and under them the blocks of each allocator. */
export class HeapMap {
  /** Of the heap's whole buffer, as of the last drawing. */
  untouchedBytes = 0;
  private readonly inventory: Inventory;
  private readonly numerals: Numerals;
  private readonly used: Label;
  private readonly chart: Chart;
  private readonly legend: HTMLElement;
  private readonly blocks: HTMLElement;
  /** Largest first. */
  private tenants: Tenant[] = [];
  private entries: LegendEntry[] = [];
  private blockMaps: { readonly tenant: Tenant; readonly map: BlockMap }[] = [];

  constructor(parent: Node, inventory: Inventory, numerals: Numerals) {
    this.inventory = inventory;
    this.numerals = numerals;
    const element = add(parent, 'section', 'heap-map');
    const heading = add(element, 'div', 'row');
    add(heading, 'span', 'title', 'Heap map');
    this.used = addFigure(heading, 'in-use', ` in use, of ${numerals.bytes.of(inventory.heap.capacityBytes)}`);
    this.chart = new Chart(element, 'Regions of the heap', 8);
    this.legend = add(element, 'div', 'legend');
    this.blocks = add(element, 'div', '');
  }

  build(allocators: readonly HeapAllocator[]): void {
    this.tenants = findTenants(this.inventory, allocators);
    this.legend.replaceChildren();
    this.entries = this.tenants.slice(0, LEGEND_SIZE).map(() => new LegendEntry(this.legend));
    this.blocks.replaceChildren();
    this.blockMaps = this.tenants.flatMap((tenant) => {
      const { allocator, regions } = tenant;
      if (!allocator || !this.hasBlocksToShow(allocator)) return [];
      return { tenant, map: new BlockMap(this.blocks, allocator, regions, this.numerals) };
    });
  }

  draw(): void {
    const { tenants, entries, blockMaps, numerals } = this;
    let usedBytes = 0;
    this.untouchedBytes = this.inventory.heap.capacityBytes;
    for (let index = 0; index < tenants.length; index++) {
      tenants[index].measure();
      usedBytes += tenants[index].usedBytes;
      this.untouchedBytes -= tenants[index].touchedBytes;
    }
    this.rank();
    this.chooseColors();
    this.used.set(numerals.bytes.of(usedBytes));
    for (let rank = 0; rank < entries.length; rank++) entries[rank].draw(tenants[rank], numerals);
    this.drawShares(usedBytes);
    for (let index = 0; index < blockMaps.length; index++) blockMaps[index].map.draw(blockMaps[index].tenant.color);
  }

  /** A frame allocator is empty between frames. On a shared heap a worker may be changing any other but the spill. */
  private hasBlocksToShow(allocator: HeapAllocator): boolean {
    if (allocator.lastFrameBytes !== undefined) return false;
    return this.inventory.heap.buffer instanceof ArrayBuffer || optionOf(allocator) === 'spillBytes';
  }

  /** An insertion sort: the order seldom changes, and `sort` makes a copy. */
  private rank(): void {
    const { tenants } = this;
    for (let index = 1; index < tenants.length; index++) {
      const tenant = tenants[index];
      let place = index;
      for (; place > 0 && tenants[place - 1].usedBytes < tenant.usedBytes; place--) tenants[place] = tenants[place - 1];
      tenants[place] = tenant;
    }
  }

  /** A tenant keeps its colour for as long as it is in the legend. */
  private chooseColors(): void {
    const { tenants, entries } = this;
    for (let rank = entries.length; rank < tenants.length; rank++) tenants[rank].color = COLORS.minor;
    for (let rank = 0; rank < entries.length; rank++) {
      for (let series = 0; tenants[rank].color === COLORS.minor; series++) {
        if (!this.isTaken(seriesColor(series))) tenants[rank].color = seriesColor(series);
      }
    }
  }

  private isTaken(color: string): boolean {
    for (let rank = 0; rank < this.entries.length; rank++) if (this.tenants[rank].color === color) return true;
    return false;
  }

  private drawShares(usedBytes: number): void {
    const { chart, tenants } = this;
    chart.clear();
    let bytes = 0;
    let left = 0;
    for (let rank = 0; rank < tenants.length; rank++) {
      bytes += tenants[rank].usedBytes;
      const right = scale(bytes, chart.width, usedBytes);
      const gap = right < chart.width && right - left > 2 * chart.line ? chart.line : 0;
      chart.fill(tenants[rank].color, left, right - gap, 0, chart.height);
      left = right;
    }
  }
}

class LegendEntry {
  private readonly swatch: HTMLElement;
  private readonly name: Label;
  private readonly bytes: Label;
  private tenant: Tenant | undefined;

  constructor(legend: Node) {
    const row = add(legend, 'div', 'row');
    this.swatch = addSwatch(row, COLORS.minor);
    this.name = new Label(row, 'name');
    this.bytes = new Label(row, 'muted');
  }

  draw(tenant: Tenant, numerals: Numerals): void {
    this.bytes.set(numerals.bytes.of(tenant.usedBytes));
    if (tenant === this.tenant) return;
    this.tenant = tenant;
    this.swatch.style.background = tenant.color;
    this.name.set((this.name.element.title = tenant.name));
  }
}
