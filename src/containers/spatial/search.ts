// Finds the points of a spatial grid that lie in a region, by walking its cells or, where that costs more, by a scan.
import type { Cells } from './cells.js';
import { sortByDistance, sortDistinct } from './ordering.js';
import type { Region } from './region.js';

/** What it costs to start on a row of cells, in tests of one point. */
const ROW_COST = 8;
/** The rounding in a ray's course, as a share of the coordinates. */
const DRIFT = 2 ** -40;
const ROW_MASK = 0x3fffffff;

/** Each `find` leaves its points in `cells.scratch`, and returns how many there are. */
export class Search {
  /** An entity to leave out, or -1. */
  skipped = -1;
  private foundCount = 0;
  private hasScanned = false;
  /** How many more points a walk may test before a scan would have been cheaper. */
  private credit = 0;

  constructor(
    private readonly cells: Cells,
    private readonly region: Region,
  ) {}

  /** In the order of the list that was built from. */
  findAsListed(): number {
    this.findSlots();
    this.turnSlotsToPoints(this.foundCount);
    return sortDistinct(this.cells, this.foundCount);
  }

  findAlongRay(): number {
    this.findDistinctSlots();
    return this.keepClosest(this.foundCount);
  }

  /** Widens a small circle towards the region's radius, until it holds `count` points. */
  findNearest(count: number): number {
    const { region, cells } = this;
    const { numbers, bounds } = cells;
    const limit = region.radius;
    const outsideX = Math.max(numbers[bounds] - region.x, region.x - numbers[bounds + 2]);
    const outsideY = Math.max(numbers[bounds + 1] - region.y, region.y - numbers[bounds + 3]);
    region.radius = Math.max(cells.cellSize / 2, outsideX, outsideY);
    for (;;) {
      if (!(region.radius < limit) || count >= cells.placedCount) region.radius = limit;
      region.makeCircle();
      this.findDistinctSlots();
      if (this.foundCount >= count || region.radius === limit) return this.keepClosest(count);
      region.radius = this.hasScanned ? limit : region.radius * 2;
    }
  }

  private keepClosest(count: number): number {
    const kept = Math.min(count, this.foundCount);
    sortByDistance(this.cells, this.region, this.foundCount, kept);
    this.turnSlotsToPoints(kept);
    return kept;
  }

  private findDistinctSlots(): void {
    this.findSlots();
    if (!this.hasScanned) this.foundCount = sortDistinct(this.cells, this.foundCount);
  }

  /** Two rows may share a bucket, so a walk can find a slot twice. */
  private findSlots(): void {
    const { placedCount } = this.cells;
    this.foundCount = 0;
    this.credit = placedCount >> 1;
    this.hasScanned = placedCount > 0 && !this.walk();
    if (this.hasScanned === true) this.foundCount = this.test(0, placedCount, 0);
    if (this.skipped >= 0) this.foundCount = this.dropSkipped();
  }

  /** Visits the cells that the region touches, row by row. Returns false, having given up, if a scan is cheaper. */
  private walk(): boolean {
    const { region, cells } = this;
    const { numbers, bounds, cellsPerUnit, cellSize, bucketCount } = cells;
    const left = region.left > numbers[bounds] ? region.left : numbers[bounds];
    const top = region.top > numbers[bounds + 1] ? region.top : numbers[bounds + 1];
    const right = region.right < numbers[bounds + 2] ? region.right : numbers[bounds + 2];
    const bottom = region.bottom < numbers[bounds + 3] ? region.bottom : numbers[bounds + 3];
    if (left > right || top > bottom) return true;
    const firstRow = Math.floor(top * cellsPerUnit);
    const rowCount = Math.floor(bottom * cellsPerUnit) - firstRow + 1;
    const isSlanted = region.directionX !== 0 && region.directionY !== 0;
    const width = isSlanted ? 0 : (right - left) * cellsPerUnit;
    if (!(rowCount * (ROW_COST + width) <= this.credit * 2)) return false;

    for (let row = 0; row < rowCount; row++) {
      let from = left;
      let to = right;
      if (isSlanted) {
        // Where the ray's line comes within reach of this row, and where it leaves.
        const slope = region.directionX / region.directionY;
        const extent = Math.abs(region.x) + Math.abs(region.y) + Math.abs(top) + Math.abs(bottom) + cellSize;
        const margin = region.reach + extent * DRIFT;
        const enters = ((firstRow + row) * cellSize - region.y - margin) * slope;
        const leaves = ((firstRow + row + 1) * cellSize - region.y + margin) * slope;
        from = Math.max(left, region.x + Math.min(enters, leaves) - margin);
        to = Math.min(right, region.x + Math.max(enters, leaves) + margin);
        if (from > to) continue;
      }
      const firstColumn = Math.floor(from * cellsPerUnit);
      const columnCount = Math.floor(to * cellsPerUnit) - firstColumn + 1;
      if (!(columnCount <= bucketCount)) return false;
      const rowStart = cells.firstBucket(((firstRow & ROW_MASK) + row) & ROW_MASK, bucketCount);
      const first = (rowStart + (firstColumn | 0)) & (bucketCount - 1);
      const end = first + (columnCount | 0);
      if (!this.sweep(first, Math.min(end, bucketCount))) return false;
      if (end > bucketCount && !this.sweep(0, end - bucketCount)) return false;
    }
    return true;
  }

  /** Tests the points of a run of buckets, unless that would overspend. */
  private sweep(firstBucket: number, endBucket: number): boolean {
    const { words, starts } = this.cells;
    const from = words[starts + firstBucket];
    const to = words[starts + endBucket];
    if (!(from <= to && to - from <= this.credit)) return false;
    this.credit -= to - from;
    this.foundCount = this.test(from, to, this.foundCount);
    return true;
  }

  /**
   * Adds the slots that are inside to the `count` found so far, and returns the new count. Each is written, and kept by
   * moving past it: a branch here would be mispredicted half of the time.
   */
  private test(firstSlot: number, endSlot: number, count: number): number {
    const { region } = this;
    const { words, numbers, positions, scratch } = this.cells;
    if (region.isCircle === true) {
      const { x, y, radius } = region;
      for (let slot = firstSlot, at = positions + 2 * slot; slot < endSlot; slot++, at += 2) {
        const dx = numbers[at] - x;
        const dy = numbers[at + 1] - y;
        words[scratch + count] = slot;
        count += +(dx * dx + dy * dy <= radius * radius);
      }
    } else {
      for (let slot = firstSlot; slot < endSlot; slot++) {
        words[scratch + count] = slot;
        count += +region.holds(numbers, positions + 2 * slot);
      }
    }
    return count;
  }

  private dropSkipped(): number {
    const { words, eids, points, scratch } = this.cells;
    let count = 0;
    for (let at = scratch, end = scratch + this.foundCount; at < end; at++) {
      const slot = words[at];
      words[scratch + count] = slot;
      count += +(words[eids + words[points + slot]] !== this.skipped);
    }
    return count;
  }

  private turnSlotsToPoints(count: number): void {
    const { words, points, scratch } = this.cells;
    for (let at = scratch; at < scratch + count; at++) words[at] = words[points + words[at]];
  }
}
