// Which entities are alive, and since when.
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import { outOfCapacity, type CapacityError } from '../../heap/errors.js';
import { isAlive, type EntityIndex } from './entity-index.js';
import { grown } from '../grow.js';

const FIRST_CAPACITY = 256;

/** In `relationCounts`: the entity is in `related`. */
const RELATED = 1 << 29;

/** A world's entities. Without a memory its tables double as ids rise; with one they are made once. */
export class EntityTable {
  liveCount = 0;
  peakCount = 0;
  /** The highest id that the budget allows. */
  limit = MAX_SMALL_INTEGER;
  /** The highest id used so far. Everything indexed by entity is zero above it. */
  highestEid = 0;
  /** The index was passed to `createWorld`, so other worlds may take any of its ids. */
  isIndexBorrowed = false;
  /** A stamp for each life, counting up and wrapping below 2^30; 0 where there is no entity. */
  births: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** Never rolled back or reset, so that no stamp is given twice. */
  private lastBirth = 0;
  /** Not 0 for an id that takes the slow way: `RELATED`, plus the number of pair queries that list it. */
  relationCounts: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** The components of prefabs and of entities with relations, in order of addition, which those features depend on. */
  readonly related = new Map<number, Set<object>>();
  /** Counts changes to relations and prefabs, so that snapshots copy them only when they differ. */
  relationEdits = 0;

  constructor(public index: EntityIndex) {}

  /** The length of every table that is indexed by entity. */
  get capacity(): number {
    return this.births.length;
  }

  /** Alive, of this world, and free of relations: the garbage-free calls can deal with it. */
  isPlain(eid: number): boolean {
    return (
      typeof eid === 'number' &&
      this.births[eid] > 0 &&
      this.relationCounts[eid] === 0 &&
      (this.isIndexBorrowed === false || isAlive(this.index, eid))
    );
  }

  /** Starts a life. */
  stamp(eid: number): void {
    if (this.births[eid] === 0 && this.liveCount++ === this.peakCount) this.peakCount++;
    this.lastBirth = this.lastBirth === MAX_SMALL_INTEGER ? 1 : this.lastBirth + 1;
    this.births[eid] = this.lastBirth;
  }

  /** Ends a life. */
  erase(eid: number): void {
    if (this.births[eid] > 0) this.liveCount--;
    this.births[eid] = 0;
  }

  countRelation(eid: number, change: number): void {
    this.relationCounts[eid] += change;
  }

  relate(eid: number, components: Set<object>): void {
    this.relationEdits++;
    this.related.set(eid, components);
    this.relationCounts[eid] |= RELATED;
  }

  /** The entity's set in `related`, for changing. */
  editRelated(eid: number): Set<object> | undefined {
    const components = this.related.get(eid);
    if (components !== undefined) this.relationEdits++;
    return components;
  }

  unrelate(eid: number): void {
    this.related.delete(eid);
    this.relationCounts[eid] &= ~RELATED;
  }

  /** The live entities, oldest first. */
  list(): number[] {
    const ageOf = (eid: number): number => (this.lastBirth - this.births[eid]) & MAX_SMALL_INTEGER;
    const eids: number[] = [];
    for (let eid = 1; eid <= this.highestEid; eid++) if (this.births[eid] > 0) eids.push(eid);
    return eids.sort((a, b) => ageOf(b) - ageOf(a));
  }

  overBudget(eid: number): CapacityError {
    return outOfCapacity('The world', `entity ${eid}`, `${this.limit} entities`, 'entities');
  }

  grow(capacity: number): void {
    this.births = grown(this.births, capacity);
    this.relationCounts = grown(this.relationCounts, capacity);
  }

  /** Keeps `births` the same array, because `entityRef` fields hold it. */
  reset(index: EntityIndex): void {
    this.index = index;
    this.isIndexBorrowed = false;
    this.births.fill(0);
    this.relationCounts.fill(0);
    this.related.clear();
    this.relationEdits++;
    this.liveCount = this.highestEid = 0;
  }
}
