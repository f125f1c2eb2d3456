// The points of a spatial grid, sorted by cell: their layout in the heap, and the build that fills it.
import { alignUp } from '../../heap/arguments.js';
import type { Heap } from '../../heap/heap.js';
import { gatherColumn, type Column } from '../columns/column.js';

const COUNT = 1;
const PLACED_COUNT = 2;
const HIGHEST_ENTITY = 3;
const HEADER_WORDS = 4;
/** Left, top, right and bottom of the box round all placed points. */
const BOUNDS_WORDS = 8;
/** 2^32 over the golden ratio, which spreads runs of rows most evenly. */
const GOLDEN_RATIO = 0x9e3779b1 | 0;
const NOWHERE = -1;
/** The points in one call of a pass over float columns: short loops, which V8 optimises whole. */
const RUN = 128;

type FloatColumn = Float32Array | Float64Array;
const isFloat = (column: Column): column is FloatColumn =>
  column instanceof Float32Array || column instanceof Float64Array;

/** The bits in a bucket's number: there is a bucket for each point, rounded up to a power of two. */
const bucketBitsFor = (count: number): number => 32 - Math.clz32(Math.max(2, count) - 1);

/**
 *     | - | count | placed | highest | bounds | positions ... | eids ... | points ... | scratch ... | marks ... | starts ... |
 *
 * A point is an index into the list that was built from, which `eids` copies. A slot is a place in the order by bucket:
 * `positions` has each slot's x and y, `points` its point, and `starts` each bucket's first slot. A point that is not
 * finite has no slot.
 *
 * Cells are not stored. A row of them is a run of buckets that begins at a hash of the row and wraps round, so the plane
 * needs no bounds, and cells that lie side by side are read in one sweep.
 *
 * The fields that name a part say where it is: `bounds` and `positions` in `numbers`, the others in `words`.
 */
export class Cells {
  readonly words: Int32Array;
  readonly numbers: Float64Array;
  /** A coordinate times this, rounded down, is its column or row. */
  readonly cellsPerUnit: number;
  bounds = 0;
  positions = 0;
  eids = 0;
  points = 0;
  /** A word for each point. It holds nothing from one call to the next. */
  scratch = 0;
  /** A bit for each point, likewise. */
  marks = 0;
  starts = 0;
  private header = 0;

  constructor(
    heap: Pick<Heap, 'i32' | 'f64'>,
    readonly capacity: number,
    readonly cellSize: number,
  ) {
    this.words = heap.i32;
    this.numbers = heap.f64;
    this.cellsPerUnit = 1 / cellSize;
  }

  static bytesFor(capacity: number): number {
    const words = HEADER_WORDS + BOUNDS_WORDS + capacity * 7 + ((capacity + 31) >> 5) + (1 << bucketBitsFor(capacity));
    return alignUp((words + 1) * 4, 8);
  }

  /** All points, placed or not. */
  get count(): number {
    return this.capped(COUNT);
  }

  get placedCount(): number {
    return this.capped(PLACED_COUNT);
  }

  get highestEntity(): number {
    return this.words[this.header + HIGHEST_ENTITY];
  }

  get bucketCount(): number {
    return 1 << bucketBitsFor(this.count);
  }

  /** The bucket of column 0 of a row. Only the low 30 bits of `row` may be set. */
  firstBucket(row: number, bucketCount: number): number {
    return Math.imul(row, GOLDEN_RATIO) >>> (Math.clz32(bucketCount) + 1);
  }

  /** Lays the parts out in a block, which starts at `header` in `words`. */
  moveTo(header: number): void {
    const { capacity } = this;
    this.header = header;
    this.bounds = (header + HEADER_WORDS) >> 1;
    this.positions = (header + HEADER_WORDS + BOUNDS_WORDS) >> 1;
    this.eids = header + HEADER_WORDS + BOUNDS_WORDS + capacity * 4;
    this.points = this.eids + capacity;
    this.scratch = this.points + capacity;
    this.marks = this.scratch + capacity;
    this.starts = this.marks + ((capacity + 31) >> 5);
  }

  clear(): void {
    this.words.fill(0, this.header + COUNT, this.header + HEADER_WORDS);
  }

  /**
   * Replaces the points with the `count` entities that have been put in `eids`. A counting sort: O(count). Each pass is
   * a function, because V8 compiles a long loop before it has seen the code that follows.
   */
  build(count: number, highestEntity: number, xColumn: Column, yColumn: Column): void {
    const { words, header } = this;
    words[header + COUNT] = count;
    words[header + HIGHEST_ENTITY] = highestEntity;
    this.clearBuckets();
    if (isFloat(xColumn) && isFloat(yColumn)) return this.buildFromFloats(count, xColumn, yColumn);
    this.readPositions(this.eids, count, xColumn, yColumn);
    this.countBuckets(count);
    const placedCount = this.sumBuckets();
    words[header + PLACED_COUNT] = placedCount;
    this.fillBuckets(count);
    // Reading the columns again, now by slot, saves holding the positions twice.
    this.listBySlot(placedCount);
    this.readPositions(this.scratch, placedCount, xColumn, yColumn);
  }

  /** So that overwritten memory can make no loop run away, or write outside the block. */
  private capped(field: number): number {
    const count = this.words[this.header + field];
    return count >= 0 && count <= this.capacity ? count : 0;
  }

  private readPositions(eids: number, count: number, xColumn: Column, yColumn: Column): void {
    gatherColumn(xColumn, this.words, eids, eids + count, this.numbers, this.positions, 2);
    gatherColumn(yColumn, this.words, eids, eids + count, this.numbers, this.positions + 1, 2);
  }

  private clearBuckets(): void {
    const { words, numbers, bounds, starts, bucketCount } = this;
    words.fill(0, starts, starts + bucketCount + 1);
    numbers[bounds] = numbers[bounds + 1] = Infinity;
    numbers[bounds + 2] = numbers[bounds + 3] = -Infinity;
  }

  /** The usual columns are read where they lie, which takes three passes in place of eight. */
  private buildFromFloats(count: number, xs: FloatColumn, ys: FloatColumn): void {
    this.countRuns(count, xs, ys);
    this.words[this.header + PLACED_COUNT] = this.sumBuckets();
    this.placeRuns(count, xs, ys);
  }

  private countRuns(count: number, xs: FloatColumn, ys: FloatColumn): void {
    for (let from = 0; from < count; from += RUN) this.countFloats(from, Math.min(count, from + RUN), xs, ys);
  }

  private placeRuns(count: number, xs: FloatColumn, ys: FloatColumn): void {
    for (let to = count; to > 0; to -= RUN) this.placeFloats(Math.max(0, to - RUN), to, xs, ys);
  }

  /** `countPoint` for a run of points. */
  private countFloats(from: number, to: number, xs: FloatColumn, ys: FloatColumn): void {
    const { words, numbers, bounds, eids, scratch, starts, cellsPerUnit, bucketCount } = this;
    const shift = Math.clz32(bucketCount) + 1;
    let left = numbers[bounds];
    let top = numbers[bounds + 1];
    let right = numbers[bounds + 2];
    let bottom = numbers[bounds + 3];
    for (let point = from; point < to; point++) {
      const eid = words[eids + point];
      const x = xs[eid];
      const y = ys[eid];
      let bucket = NOWHERE;
      if (x - x === y - y) {
        if (x < left) left = x;
        if (y < top) top = y;
        if (x > right) right = x;
        if (y > bottom) bottom = y;
        const first = Math.imul(Math.floor(y * cellsPerUnit) & 0x3fffffff, GOLDEN_RATIO) >>> shift;
        bucket = (first + (Math.floor(x * cellsPerUnit) | 0)) & (bucketCount - 1);
        words[starts + bucket]++;
      }
      words[scratch + point] = bucket;
    }
    numbers[bounds] = left;
    numbers[bounds + 1] = top;
    numbers[bounds + 2] = right;
    numbers[bounds + 3] = bottom;
  }

  /** `fillBuckets` for a run of points, with their positions. */
  private placeFloats(from: number, to: number, xs: FloatColumn, ys: FloatColumn): void {
    const { words, numbers, positions, eids, points, scratch, starts } = this;
    for (let point = to - 1; point >= from; point--) {
      const bucket = words[scratch + point];
      if (bucket === NOWHERE) continue;
      const slot = --words[starts + bucket];
      const eid = words[eids + point];
      words[points + slot] = point;
      numbers[positions + 2 * slot] = xs[eid];
      numbers[positions + 2 * slot + 1] = ys[eid];
    }
  }

  /** Leaves each point's bucket in `scratch` and each bucket's size in `starts`, and finds the bounds. */
  private countBuckets(count: number): void {
    const { bucketCount } = this;
    for (let point = 0; point < count; point++) this.countPoint(point, bucketCount);
  }

  private countPoint(point: number, bucketCount: number): void {
    const { words, numbers, bounds, scratch, cellsPerUnit } = this;
    const at = this.positions + 2 * point;
    const x = numbers[at];
    const y = numbers[at + 1];
    words[scratch + point] = NOWHERE;
    if (x - x !== y - y) return;
    if (x < numbers[bounds]) numbers[bounds] = x;
    if (y < numbers[bounds + 1]) numbers[bounds + 1] = y;
    if (x > numbers[bounds + 2]) numbers[bounds + 2] = x;
    if (y > numbers[bounds + 3]) numbers[bounds + 3] = y;
    const first = this.firstBucket(Math.floor(y * cellsPerUnit) & 0x3fffffff, bucketCount);
    const bucket = (first + (Math.floor(x * cellsPerUnit) | 0)) & (bucketCount - 1);
    words[scratch + point] = bucket;
    words[this.starts + bucket]++;
  }

  /** Turns each bucket's size into its end, and returns the total. */
  private sumBuckets(): number {
    const { words, starts, bucketCount } = this;
    let total = 0;
    for (let at = starts; at <= starts + bucketCount; at++) words[at] = total += words[at];
    return total;
  }

  /** Fills each bucket from its end, which leaves its start in `starts`. */
  private fillBuckets(count: number): void {
    const { words, points, scratch, starts } = this;
    for (let point = count - 1; point >= 0; point--) {
      const bucket = words[scratch + point];
      if (bucket !== NOWHERE) words[points + --words[starts + bucket]] = point;
    }
  }

  /** Leaves each slot's entity in `scratch`. */
  private listBySlot(placedCount: number): void {
    const { words, eids, points, scratch } = this;
    for (let slot = 0; slot < placedCount; slot++) words[scratch + slot] = words[eids + words[points + slot]];
  }
}
