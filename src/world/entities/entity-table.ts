// Which entities are alive, and since when.
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import { outOfCapacity, type CapacityError } from '../../heap/errors.js';
import { isAlive, type EntityIndex } from './entity-index.js';
import { grown } from '../tables/grow.js';

const FIRST_CAPACITY = 256;

// The bits of an entity's `status`.
/** It has been related to an entity, in either direction, in this life. */
export const RELATED = 1;
/** It is a template, and is not put into queries. */
export const PREFAB = 2;
/** Its removal has gone too far for it to gain an edge. */
export const ENDING = 8;
/** It is part of a hierarchy, perhaps only because its depth was asked for. */
export const RANKED = 16;
/** The rest of the word counts the ends of edges at the entity, in units of this. */
export const EDGE_END = 32;
// Locals, so that V8 folds them.
const NOT_PLAIN = PREFAB;
const LAST_BIRTH = MAX_SMALL_INTEGER;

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
  /** Queries, hierarchies and cascades go by id, so that no order depends on when it was first asked for. */
  isOrderedById = false;
  /** A stamp for each life, counting up and wrapping below 2^30; 0 where there is no entity. */
  births: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** Never rolled back or reset, so that no stamp is given twice. */
  private lastBirth = 0;
  status: Int32Array = new Int32Array(FIRST_CAPACITY);

  constructor(public index: EntityIndex) {}

  /** The length of every table that is indexed by entity. */
  get capacity(): number {
    return this.births.length;
  }

  /** Alive, and of this world. */
  isLive(eid: number): boolean {
    return this.births[eid] > 0 && isAlive(this.index, eid);
  }

  /** Live and not a prefab: the quick calls can change its components. */
  isPlain(eid: number): boolean {
    if (typeof eid !== 'number' || !(this.births[eid] > 0) || (this.status[eid] & NOT_PLAIN) !== 0) return false;
    return this.isIndexBorrowed === false || isAlive(this.index, eid);
  }

  isPrefab(eid: number): boolean {
    return (this.status[eid] & PREFAB) !== 0;
  }

  /** The stamp that the next life will have. */
  get nextBirth(): number {
    return this.lastBirth === LAST_BIRTH ? 1 : this.lastBirth + 1;
  }

  /** Takes the next id and starts a life, if that id has been used before and left clean. Otherwise it returns 0. */
  reuseId(): number {
    const { index, births, liveCount, nextBirth } = this;
    const { dense, aliveCount } = index;
    const eid = aliveCount < dense.length ? dense[aliveCount] : 0;
    if (eid === 0 || eid > this.highestEid || births[eid] !== 0) return 0;
    if (liveCount === this.peakCount) this.peakCount++;
    births[eid] = this.lastBirth = nextBirth;
    index.aliveCount = aliveCount + 1;
    this.liveCount = liveCount + 1;
    return eid;
  }

  /** Starts a life. */
  stamp(eid: number): void {
    if (this.births[eid] === 0 && this.liveCount++ === this.peakCount) this.peakCount++;
    this.births[eid] = this.lastBirth = this.nextBirth;
  }

  /** Starts a life for each of `eids` from `start` up to `end`, none of which has one. */
  stampAll(eids: Int32Array, start: number, end: number): void {
    const { births } = this;
    const offset = this.lastBirth + 1 - start;
    let at = start;
    // Unrolled, as `scatter` is, up to where the stamps wrap.
    for (const last = Math.min(end - 1, LAST_BIRTH - offset); at + 3 <= last; at += 4) {
      births[eids[at]] = offset + at;
      births[eids[at + 1]] = offset + at + 1;
      births[eids[at + 2]] = offset + at + 2;
      births[eids[at + 3]] = offset + at + 3;
    }
    this.lastBirth += at - start;
    for (; at < end; at++) births[eids[at]] = this.lastBirth = this.nextBirth;
    this.liveCount += end - start;
    if (this.liveCount > this.peakCount) this.peakCount = this.liveCount;
  }

  /** Ends a life. */
  erase(eid: number): void {
    if (this.births[eid] > 0) this.liveCount--;
    this.births[eid] = this.status[eid] = 0;
  }

  /** Lower for an entity that was born earlier. */
  seniorityOf(eid: number): number {
    return (this.births[eid] - this.lastBirth - 1) & MAX_SMALL_INTEGER;
  }

  overBudget(eid: number): CapacityError {
    return outOfCapacity('The world', `entity ${eid}`, `${this.limit} entities`, 'entities');
  }

  grow(capacity: number): void {
    this.births = grown(this.births, capacity);
    this.status = grown(this.status, capacity);
  }

  /** Keeps `births` the same array, because `entityRef` fields hold it. */
  reset(index: EntityIndex): void {
    this.index = index;
    this.isIndexBorrowed = false;
    this.births.fill(0);
    this.status.fill(0);
    this.liveCount = this.highestEid = 0;
  }
}
