// The calls of a list field.
import { refuseUnbound } from '../../heap/errors.js';
import { bound } from '../../containers/base/checks.js';
import { sortVector, type Compare } from '../../containers/vectors/sort.js';
import { giving, givingAtPair, Pair, takingAt, takingAtPair } from '../../containers/base/staging.js';
import type { VectorCore } from '../../containers/vectors/vector-core.js';
import { copyVector, swapVectors, toArray } from '../../containers/vectors/vector-transfer.js';
import { copySource, type VectorSource } from '../../containers/vectors/vector.js';
import type { ElementArrays, ElementName } from '../../heap/element-types.js';
import type { FieldSite } from './field.js';

/**
 * A list for each entity: the calls of a vector, with the entity first, at the same costs and with the same errors.
 * An entity that lacks the component is a `UsageError`.
 */
export class VectorField<Name extends ElementName = ElementName> {
  /** The heap's typed array, for hot loops: an entity's element `i` is `view[offset(eid) + i]`. It never changes. */
  readonly view: ElementArrays[Name];
  readonly get: (eid: number, index: number) => number;
  readonly set: (eid: number, index: number, value: number) => void;
  readonly push: (eid: number, value: number) => void;
  readonly tryPush: (eid: number, value: number) => boolean;
  /** The same as `push`, whose check costs no more. */
  readonly pushUnchecked: (eid: number, value: number) => void;
  readonly pop: (eid: number) => number;
  readonly insert: (eid: number, index: number, value: number) => void;
  readonly tryInsert: (eid: number, index: number, value: number) => boolean;
  readonly removeAt: (eid: number, index: number) => number;
  readonly swapRemove: (eid: number, index: number) => number;
  readonly remove: (eid: number, value: number) => boolean;
  readonly removeAll: (eid: number, value: number) => number;
  readonly fill: (eid: number, value: number) => void;
  readonly indexOf: (eid: number, value: number) => number;
  readonly includes: (eid: number, value: number) => boolean;
  /** @internal */
  readonly core: VectorCore;
  private readonly rows: FieldSite['rows'];
  private readonly table: Int32Array;
  private readonly firstHeader: number;
  private readonly rowWords: number;

  /** @internal */
  constructor(core: VectorCore, rows: FieldSite['rows'], firstHeader: number, rowWords: number) {
    this.core = core;
    this.rows = rows;
    this.table = rows.table;
    this.firstHeader = firstHeader;
    this.rowWords = rowWords;
    this.view = core.view as ElementArrays[Name];
    const get = Pair.of((eid, index: number) => core.load(core.locateToRead(this.headerOf(eid), index)));
    const set = Pair.of((eid, index: number) => core.store(core.locate(this.headerOf(eid), index)));
    const insert = Pair.of((eid, index: number) => void core.insert(this.headerOf(eid), index, true));
    const tryInsert = Pair.of((eid, index: number) => core.insert(this.headerOf(eid), index, false));
    const removeAt = Pair.of((eid, index: number) => core.removeAt(this.headerOf(eid), index));
    const swapRemove = Pair.of((eid, index: number) => core.swapRemove(this.headerOf(eid), index));
    this.get = givingAtPair(core, get);
    this.set = takingAtPair(core, set);
    this.push = takingAt(core, (eid) => void core.push(this.headerOf(eid), true));
    this.tryPush = takingAt(core, (eid) => core.push(this.headerOf(eid), false));
    this.pushUnchecked = this.push;
    this.pop = giving(core, (eid) => core.pop(this.headerOf(eid)));
    this.insert = takingAtPair(core, insert);
    this.tryInsert = takingAtPair(core, tryInsert);
    this.removeAt = givingAtPair(core, removeAt);
    this.swapRemove = givingAtPair(core, swapRemove);
    this.remove = takingAt(core, (eid) => core.remove(this.headerOf(eid)));
    this.removeAll = takingAt(core, (eid) => core.removeAll(this.headerOf(eid)));
    this.fill = takingAt(core, (eid) => core.storeRun(this.offset(eid), this.length(eid)));
    this.indexOf = takingAt(core, (eid) => core.find(this.offset(eid), this.length(eid)));
    this.includes = takingAt(core, (eid) => core.find(this.offset(eid), this.length(eid)) >= 0);
  }

  length(eid: number): number {
    return (this?.core ?? refuseUnbound()).length(this.headerOf(eid));
  }

  capacity(eid: number): number {
    return bound(this?.core).capacity(this.headerOf(eid));
  }

  /** Where the entity's elements start in `view`. Growing, `shrinkToFit`, `swap` and a restore invalidate it. */
  offset(eid: number): number {
    return (this?.core ?? refuseUnbound()).start(this.headerOf(eid));
  }

  /** Always true of a `staticVector`. */
  isInline(eid: number): boolean {
    return bound(this?.core).isInline(this.headerOf(eid));
  }

  clear(eid: number): void {
    (this?.core ?? refuseUnbound()).clear(this.headerOf(eid));
  }

  removeRange(eid: number, start: number, end: number): void {
    bound(this?.core).removeRange(this.headerOf(eid), start, end);
  }

  resize(eid: number, length: number): void {
    bound(this?.core).resize(this.headerOf(eid), length, true);
  }

  tryResize(eid: number, length: number): boolean {
    return bound(this?.core).resize(this.headerOf(eid), length, false);
  }

  /** Adds `count` uninitialised elements, and returns the index in `view` of the first. */
  extend(eid: number, count: number): number {
    return (this?.core ?? refuseUnbound()).extend(this.headerOf(eid), count);
  }

  reserve(eid: number, capacity: number): void {
    bound(this?.core).reserve(this.headerOf(eid), capacity, true);
  }

  tryReserve(eid: number, capacity: number): boolean {
    return bound(this?.core).reserve(this.headerOf(eid), capacity, false);
  }

  shrinkToFit(eid: number): void {
    bound(this?.core).shrinkToFit(this.headerOf(eid));
  }

  append(eid: number, source: VectorSource): void {
    copySource(bound(this?.core), this.headerOf(eid), this.length(eid), source, true);
  }

  tryAppend(eid: number, source: VectorSource): boolean {
    return copySource(bound(this?.core), this.headerOf(eid), this.length(eid), source, false);
  }

  copyFrom(eid: number, source: VectorSource): void {
    copySource(bound(this?.core), this.headerOf(eid), 0, source, true);
  }

  /** As `append`, from the list of `sourceEid`, which may be `eid`. */
  appendEntity(eid: number, sourceEid: number): void {
    copyVector(bound(this?.core), this.headerOf(eid), this.length(eid), this.core, this.headerOf(sourceEid), true);
  }

  /** As `copyFrom`, from the list of `sourceEid`. */
  copyFromEntity(eid: number, sourceEid: number): void {
    copyVector(bound(this?.core), this.headerOf(eid), 0, this.core, this.headerOf(sourceEid), true);
  }

  /** Exchanges two entities' lists. O(inline); it cannot run out. */
  swap(eid: number, otherEid: number): void {
    swapVectors(bound(this?.core), this.headerOf(eid), this.core, this.headerOf(otherEid));
  }

  sort(eid: number, compare?: Compare): void {
    sortVector(bound(this?.core), this, eid, compare);
  }

  /** A copy of the elements. Allocates. */
  toArray(eid: number): number[] {
    return toArray(bound(this?.core), this.headerOf(eid));
  }

  /** @internal */
  headerOf(eid: number): number {
    // Written out: four calls of a list must fit in V8's inlining budget together.
    const entry = this.table[eid];
    return this.firstHeader + (entry > 0 ? entry - 1 : this.rows.rowOf(eid)) * this.rowWords;
  }
}
