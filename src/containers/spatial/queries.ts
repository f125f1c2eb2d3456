// Carries out a spatial grid's queries: checks the arguments that wait in the region, searches, and fills the vector.
import { requireInteger } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { readColumn, requireColumn, type Column } from '../columns/column.js';
import { badEntity, isEntity } from '../columns/entity-list.js';
import { requireEntityVector } from '../columns/entity-vector.js';
import type { Vector } from '../vectors/vector.js';
import type { Cells } from './cells.js';
import { Region } from './region.js';
import { Search } from './search.js';

const NO_ENTITY = -1;

/**
 * A query begins with one of the `start` calls, and ends with the call for its shape. One that starts nowhere makes no
 * call of its own, as V8 would discard the optimised code on first reaching it.
 */
export class Queries {
  readonly region = new Region();
  /** What `read` last read. */
  readonly value = new Float64Array(1);
  /** Those of the last build. */
  xColumn: Column | undefined = undefined;
  yColumn: Column | undefined = undefined;
  private readonly search: Search;

  constructor(
    private readonly name: string,
    private readonly cells: Cells,
  ) {
    this.search = new Search(cells, this.region);
  }

  /** For a box, which has no centre. */
  startAnywhere(): void {
    this.search.skipped = NO_ENTITY;
  }

  startAtPoint(): void {
    const { x, y } = this.region;
    if (x - x !== y - y) throw this.misuse(`the point must be finite, not (${this.region.x}, ${this.region.y})`);
    this.startAnywhere();
  }

  /** Centres the region where the columns now have the entity, and leaves that entity out of the results. */
  startAtEntity(eid: number): void {
    const { xColumn, yColumn, region, value } = this;
    if (xColumn === undefined || yColumn === undefined) throw this.misuse('call build before asking about an entity');
    if (!isEntity(eid)) throw badEntity(this.name, eid, 0);
    this.search.skipped = eid | 0;
    this.readAtEntity(xColumn);
    region.x = value[0];
    this.readAtEntity(yColumn);
    region.y = value[0];
  }

  /** Leaves in `value` a number, or what a column has for the entity that the query started at. */
  read(what: string, measure: number | Column): void {
    if (typeof measure === 'number') this.value[0] = measure;
    else this.readAtEntity(requireColumn(this.name, what, measure));
  }

  /** Half the width or height of a box. */
  readSize(what: string, measure: number | Column): void {
    this.read(what, measure);
    if (!(this.value[0] >= 0)) throw this.misuse(`${what} must be 0 or more, not ${this.value[0]}`);
  }

  circle(out: Vector): number {
    this.requireRadius();
    this.region.makeCircle();
    return this.deliver(this.isNowhere() ? 0 : this.search.findAsListed(), out);
  }

  box(out: Vector): number {
    return this.deliver(this.findInBox(), out);
  }

  /** A box that has the starting point at its centre. */
  boxAround(out: Vector): number {
    return this.deliver(this.isNowhere() ? 0 : this.findInBox(), out);
  }

  nearest(count: number, out: Vector): number {
    const { search } = this;
    this.requireRadius();
    const wanted = count === Infinity ? this.cells.capacity : requireInteger(this.name, 'count', count, 0);
    return this.deliver(this.isNowhere() ? 0 : search.findNearest(wanted), out);
  }

  ray(out: Vector): number {
    const { region } = this;
    this.requireRadius();
    if (!(region.length >= 0)) throw this.misuse(`length must be 0 or more, not ${region.length}`);
    return this.deliver(this.isNowhere() ? 0 : this.findAlongRay(), out);
  }

  private findInBox(): number {
    const { region } = this;
    region.makeBox();
    if (region.left <= region.right && region.top <= region.bottom) return this.search.findAsListed();
    throw this.misuse('the corners of a box must be numbers, and not NaN');
  }

  private findAlongRay(): number {
    const { region } = this;
    const { directionX, directionY } = region;
    if (directionX - directionX !== directionY - directionY) {
      throw this.misuse(`the direction must be finite, not (${region.directionX}, ${region.directionY})`);
    }
    region.makeRay();
    return this.search.findAlongRay();
  }

  /** Whether the query started at an entity whose position is not finite. Such an entity has no neighbours. */
  private isNowhere(): boolean {
    const { x, y } = this.region;
    return x - x !== y - y;
  }

  /** Replaces the elements of `out` with the entities of the first `count` points in `scratch`. */
  private deliver(count: number, out: Vector): number {
    const { words, eids, scratch, highestEntity } = this.cells;
    requireEntityVector(this.name, out, highestEntity);
    const { core } = out;
    const header = out.live();
    core.makeRoom(header, count, true);
    core.setLength(header, count);
    const start = core.checkedStart(header);
    if (core.view === words) {
      for (let index = 0; index < count; index++) words[start + index] = words[eids + words[scratch + index]];
      return count;
    }
    for (let index = 0; index < count; index++) {
      core.staged = words[eids + words[scratch + index]];
      core.store(start + index);
    }
    return count;
  }

  private readAtEntity(column: Column): void {
    const eid = this.search.skipped;
    if (eid >= column.length) throw badEntity(this.name, eid, column.length);
    readColumn(column, eid, this.value);
  }

  private requireRadius(): void {
    if (!(this.region.radius >= 0)) throw this.misuse(`radius must be 0 or more, not ${this.region.radius}`);
  }

  private misuse(problem: string): UsageError {
    return new UsageError(`${this.name}: ${problem}.`);
  }
}
