// The picture of one allocator's blocks.
import type { Region } from '../../heap/heap.js';
import type { HeapAllocator } from '../../profiler/report/heap-allocators.js';
import { Chart, COLUMNS } from '../drawing/chart.js';
import { add, addFigure, addName, Count, type Label } from '../drawing/dom.js';
import type { Numerals } from '../drawing/numerals.js';
import { scale } from '../drawing/scale.js';

/** A walk is O(blocks), so one redraw is sat out for each this many. */
const BLOCKS_PER_REDRAW = 8192;

/** One allocator's blocks by address, up to the highest in use. A column's height is the share of it that is live. */
export class BlockMap {
  private readonly allocator: HeapAllocator;
  /** A pool that has grown has several, which are shown end to end. */
  private readonly regions: readonly Region[];
  private readonly regionBytes: number;
  private readonly numerals: Numerals;
  private readonly chart: Chart;
  private readonly live: Count;
  private readonly span: Label;
  private readonly liveBytes = new Int32Array(COLUMNS);
  private columnBytes = 1;
  private blockCount = 0;
  private liveCount = 0;
  private redrawsToSkip = 0;

  constructor(parent: Node, allocator: HeapAllocator, regions: readonly Region[], numerals: Numerals) {
    this.allocator = allocator;
    this.regions = regions;
    this.regionBytes = regions.reduce((sum, region) => sum + region.bytes, 0);
    this.numerals = numerals;
    const element = add(parent, 'div', 'blocks');
    const heading = add(element, 'div', 'row');
    addName(heading, allocator.name);
    this.live = new Count(heading, 'block-count', 'block', 'blocks');
    this.span = addFigure(heading, 'span', ' shown');
    this.chart = new Chart(element, `Live blocks of ${allocator.name}, by address`, 10);
  }

  draw(color: string): void {
    if (this.redrawsToSkip-- > 0) return;
    const { allocator, chart, numerals } = this;
    const spanBytes = allocator.extentBytes ?? this.regionBytes;
    this.columnBytes = scale(spanBytes, 1, COLUMNS) + 1;
    this.blockCount = this.liveCount = 0;
    this.liveBytes.fill(0);
    allocator.walk?.(this.visit);
    this.redrawsToSkip = scale(this.blockCount, 1, BLOCKS_PER_REDRAW);
    this.live.set(numerals.count.of(this.liveCount));
    this.span.set(numerals.bytes.of(spanBytes));
    chart.clear();
    chart.fillColumns(color, undefined, this.liveBytes, this.columnBytes);
  }

  private offsetOf(address: number): number {
    const { regions } = this;
    let offset = 0;
    let index = 0;
    while (index < regions.length - 1 && address >= regions[index + 1].address) offset += regions[index++].bytes;
    return offset + address - regions[index].address;
  }

  private readonly visit = (address: number, bytes: number, isLive: boolean): void => {
    this.blockCount++;
    if (!isLive) return;
    this.liveCount++;
    const { columnBytes, liveBytes } = this;
    const start = this.offsetOf(address);
    const end = start + bytes;
    for (let column = scale(start, 1, columnBytes); column < COLUMNS && column * columnBytes < end; column++) {
      liveBytes[column] += Math.min(end, (column + 1) * columnBytes) - Math.max(start, column * columnBytes);
    }
  };
}
