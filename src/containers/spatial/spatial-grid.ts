// The public face of the spatial grid: its options, its memory and its calls.
import type { Allocator } from '../../allocators/allocator.js';
import { readName, requireInteger, requireNumber } from '../../heap/arguments.js';
import { disposeSymbol } from '../../heap/disposable.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import { Tenancy, tenantGone, type Tape } from '../../heap/tenant.js';
import { bound, requireAllocator, type ContainerOptions } from '../base/checks.js';
import { requireColumn, type Column } from '../columns/column.js';
import { copyEntities, countEntities, requireEntities } from '../columns/entity-list.js';
import type { Vector } from '../vectors/vector.js';
import { Cells } from './cells.js';
import { Queries } from './queries.js';
import type { Region } from './region.js';
import { rehearseSearch } from './rehearsal.js';

const MAX_CAPACITY = 1 << 24;
const CIRCLE = 0;
const BOX = 1;
const NEAREST = 2;
const RAY = 3;

const notNumbers = (grid: SpatialGrid): UsageError =>
  new UsageError(`${bound(grid?.name)}: coordinates and distances must be numbers.`);

export interface SpatialGridOptions extends ContainerOptions {
  /** The side of a cell: best near the usual radius of a query. It changes speed, and never a result. */
  readonly cellSize: number;
  /** The most entities in one `build`. Each takes 32 to 37 bytes. */
  readonly capacity: number;
}

/**
 * Finds entities by their position on an unbounded plane. Build it once a frame, then query it.
 *
 * Each query replaces the elements of `out` and returns their number. It costs what the cells that it touches hold, and
 * at worst O(size). An edge counts as inside. An `out` that cannot hold the result is a `CapacityError`; a point that
 * is not finite, or a negative or NaN distance, is a `UsageError`. A failed call changes nothing.
 *
 * The forms that take an entity start where the last build's columns now have it, and leave it out of the result. Each
 * of their measures may be a column, which is read at that entity, so that no fraction has to be passed.
 */
export class SpatialGrid {
  readonly name: string;
  readonly cellSize: number;
  readonly capacity: number;
  private readonly allocator: Allocator;
  private readonly tenancy: Tenancy;
  private readonly cells: Cells;
  private readonly queries: Queries;
  private readonly region: Region;
  /**
   * The calls that take coordinates only put them in `region`, and leave the rest to these. V8 cannot inline an array's
   * element that is reached by `.call`, so the calls stay small enough to be inlined, and their fractions are not boxed.
   */
  private readonly finishers = [
    (out: Vector): number => this.atPoint().circle(out),
    (out: Vector): number => this.anywhere().box(out),
    (out: Vector, count: number): number => this.atPoint().nearest(count, out),
    (out: Vector): number => this.atPoint().ray(out),
  ] as const;

  /** Takes one block. On frame memory, make the grid once: `build` takes a new block in each frame. */
  constructor(allocator: Allocator, options: SpatialGridOptions) {
    const name = readName('SpatialGrid', options, ['cellSize', 'capacity']);
    requireAllocator(name, allocator);
    this.name = name;
    this.cellSize = requireNumber(name, 'cellSize', options.cellSize, 1e-100, 1e100);
    this.capacity = requireInteger(name, 'capacity', options.capacity, 1, MAX_CAPACITY);
    this.allocator = allocator;
    this.tenancy = new Tenancy(this, allocator, 0, 'lease');
    this.cells = new Cells(allocator.heap, this.capacity, this.cellSize);
    this.queries = new Queries(name, this.cells);
    this.region = this.queries.region;
    this.takeBlock(true);
    rehearseSearch();
  }

  /** The bytes that a grid of this capacity takes from its allocator, for a budget such as `frameBytes`. */
  static bytesFor(capacity: number): number {
    return Cells.bytesFor(requireInteger('SpatialGrid', 'capacity', capacity, 1, MAX_CAPACITY));
  }

  /** How many entities can be found: those of the last build whose positions were finite. */
  get size(): number {
    this.requireBlock();
    return this.cells.placedCount;
  }

  /**
   * Replaces the contents with `entities`, at the positions that the columns have now. O(entities). More than
   * `capacity` is a `CapacityError`, and an entity beyond a column a `UsageError`.
   */
  build(entities: ArrayLike<number> | Vector, xColumn: ArrayLike<number>, yColumn: ArrayLike<number>): void {
    bound(this?.name);
    this.rebuild(entities, xColumn, yColumn, true);
  }

  /** As `build`, but returns false when there is no room, in the grid or in the frame. */
  tryBuild(entities: ArrayLike<number> | Vector, xColumn: ArrayLike<number>, yColumn: ArrayLike<number>): boolean {
    bound(this?.name);
    return this.rebuild(entities, xColumn, yColumn, false);
  }

  /** The entities within `radius` of a point, in the order in which `build` was given them. */
  inRadius(x: number, y: number, radius: number, out: Vector): number {
    const region = this?.region;
    if (region === undefined || typeof x !== 'number' || typeof y !== 'number' || typeof radius !== 'number')
      throw notNumbers(this);
    region.x = x;
    region.y = y;
    region.radius = radius;
    return this.finishers[CIRCLE].call(this, out);
  }

  /** As `inRadius`, round an entity. */
  inRadiusOf(eid: number, radius: number | ArrayLike<number>, out: Vector): number {
    bound(this?.name);
    return this.atEntity(eid, radius).circle(out);
  }

  /** The entities in the box between two opposite corners, which may be infinite, in the order of `build`. */
  inBox(x: number, y: number, otherX: number, otherY: number, out: Vector): number {
    const region = this?.region;
    if (
      region === undefined ||
      typeof x !== 'number' ||
      typeof y !== 'number' ||
      typeof otherX !== 'number' ||
      typeof otherY !== 'number'
    )
      throw notNumbers(this);
    region.left = x;
    region.top = y;
    region.right = otherX;
    region.bottom = otherY;
    return this.finishers[BOX].call(this, out);
  }

  /** As `inBox`, for the box that has an entity at its centre. */
  inBoxAround(
    eid: number,
    halfWidth: number | ArrayLike<number>,
    halfHeight: number | ArrayLike<number>,
    out: Vector,
  ): number {
    bound(this?.name);
    const queries = this.atEntity(eid, 0);
    const { region, value } = queries;
    queries.readSize('halfWidth', halfWidth);
    region.left = region.x - value[0];
    region.right = region.x + value[0];
    queries.readSize('halfHeight', halfHeight);
    region.top = region.y - value[0];
    region.bottom = region.y + value[0];
    return queries.boxAround(out);
  }

  /** The `count` entities nearest to a point and within `radius`, nearest first. Either may be `Infinity`. */
  nearest(x: number, y: number, radius: number, count: number, out: Vector): number {
    const region = this?.region;
    if (region === undefined || typeof x !== 'number' || typeof y !== 'number' || typeof radius !== 'number')
      throw notNumbers(this);
    region.x = x;
    region.y = y;
    region.radius = radius;
    return this.finishers[NEAREST].call(this, out, count);
  }

  /** As `nearest`, to an entity. */
  nearestTo(eid: number, radius: number | ArrayLike<number>, count: number, out: Vector): number {
    bound(this?.name);
    return this.atEntity(eid, radius).nearest(count, out);
  }

  /**
   * The entities within `radius` of a ray, in the order in which it passes them. The direction may have any size, and
   * `length` may be `Infinity`. With a direction of (0, 0) the ray is its starting point.
   */
  alongRay(
    x: number,
    y: number,
    directionX: number,
    directionY: number,
    length: number,
    radius: number,
    out: Vector,
  ): number {
    const region = this?.region;
    if (
      region === undefined ||
      typeof x !== 'number' ||
      typeof y !== 'number' ||
      typeof directionX !== 'number' ||
      typeof directionY !== 'number' ||
      typeof length !== 'number' ||
      typeof radius !== 'number'
    )
      throw notNumbers(this);
    region.x = x;
    region.y = y;
    region.directionX = directionX;
    region.directionY = directionY;
    region.length = length;
    region.radius = radius;
    return this.finishers[RAY].call(this, out);
  }

  /** As `alongRay`, from an entity. */
  alongRayFrom(
    eid: number,
    directionX: number | ArrayLike<number>,
    directionY: number | ArrayLike<number>,
    length: number | ArrayLike<number>,
    radius: number | ArrayLike<number>,
    out: Vector,
  ): number {
    bound(this?.name);
    const queries = this.atEntity(eid, radius);
    const { region, value } = queries;
    queries.read('directionX', directionX);
    region.directionX = value[0];
    queries.read('directionY', directionY);
    region.directionY = value[0];
    queries.read('length', length);
    region.length = value[0];
    return queries.ray(out);
  }

  /** Frees the memory. Any later call but `dispose` is a `UsageError`. */
  dispose(): void {
    bound(this?.tenancy).end();
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  /** @internal */
  setAddress(address: number): void {
    this.cells.moveTo(address >> 2);
  }

  /** @internal */
  saveTo(tape: Tape): void {
    tape.put(this.queries.xColumn);
    tape.put(this.queries.yColumn);
  }

  /** @internal */
  restoreFrom(tape: Tape): void {
    this.cells.moveTo(this.tenancy.address >> 2);
    this.queries.xColumn = tape.take() as Column | undefined;
    this.queries.yColumn = tape.take() as Column | undefined;
  }

  private rebuild(
    entities: ArrayLike<number> | Vector,
    xColumn: ArrayLike<number>,
    yColumn: ArrayLike<number>,
    must: boolean,
  ): boolean {
    const { name, cells, queries, tenancy } = this;
    if (tenancy.isOver) throw tenantGone(name, tenancy);
    this.allocator.heap.requireAttached();
    const count = countEntities(name, entities);
    const columnLength = Math.min(
      requireColumn(name, 'xColumn', xColumn).length,
      requireColumn(name, 'yColumn', yColumn).length,
    );
    if (count > this.capacity) {
      if (must) throw outOfCapacity(name, `${count} entities`, `${this.capacity} entities`, 'capacity');
      return false;
    }
    const highestEntity = requireEntities(name, entities, columnLength);
    if (!tenancy.isHeld && !this.takeBlock(must)) return false;
    copyEntities(entities, cells.words, cells.eids);
    cells.build(count, highestEntity, xColumn, yColumn);
    queries.xColumn = xColumn;
    queries.yColumn = yColumn;
    return true;
  }

  private takeBlock(must: boolean): boolean {
    const bytes = Cells.bytesFor(this.capacity);
    const address = must ? this.allocator.allocate(bytes) : this.allocator.tryAllocate(bytes);
    if (address === 0) return false;
    this.tenancy.moveTo(address);
    this.cells.clear();
    return true;
  }

  private requireBlock(): void {
    if (!this.tenancy.isHeld || this.cells.words.length === 0) throw this.explainGone();
  }

  private explainGone(): UsageError {
    const { name, tenancy } = this;
    this.allocator.heap.requireAttached();
    if (tenancy.isOver) return tenantGone(name, tenancy);
    return new UsageError(`${name}: its memory has gone, as ${tenancy.cause}. Call build first.`);
  }

  private anywhere(): Queries {
    this.requireBlock();
    this.queries.startAnywhere();
    return this.queries;
  }

  private atPoint(): Queries {
    this.requireBlock();
    this.queries.startAtPoint();
    return this.queries;
  }

  private atEntity(eid: number, radius: number | ArrayLike<number>): Queries {
    const { queries } = this;
    this.requireBlock();
    queries.startAtEntity(eid);
    queries.read('radius', radius);
    this.region.radius = queries.value[0];
    return queries;
  }
}
