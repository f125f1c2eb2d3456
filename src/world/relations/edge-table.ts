// Who is related to whom. An edge leads from a subject to a target, by a relation.
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import type { Supply } from '../../stores/needs.js';
import * as statuses from '../entities/entity-table.js';
import type { EntityTable } from '../entities/entity-table.js';
import * as chains from '../tables/chains.js';
import { grown } from '../tables/grow.js';
import type { KeyedSort } from '../tables/keyed-sort.js';
import { Records } from '../tables/records.js';
import type { Stack } from '../tables/stack.js';

const { EDGE_END, RELATED } = statuses;
const { append, takeOut } = chains;

/** The relation whose edges lead from a prefab to its components, to keep their order. They are not in the budget. */
export const CONTENTS = 0;
/** The relation that holds, both ways, between any two entities that an edge links. */
export const ANY = 1;

/** The two lists that an entity has for each relation, oldest edge first: where it is the subject, and the target. */
export const OUT = 0;
export const IN = 1;
export type Side = typeof OUT | typeof IN;

//     | lower end | higher end | (table) | subject | relation, unlinked | stamp | list of the subject | of the target |
const SUBJECT = 3;
/** Twice the relation's id, plus 1 if the edge does not count for `ANY`. */
const KIND = 4;
const STAMP = 5;
const LINKS = 6;

/** A target below 0 is a label: any value that is not an entity. All calls are O(1) but those that list. */
export class EdgeTable implements Supply {
  readonly name = 'The edge table';
  readonly option = 'edges';
  /** So that `Needs` can count edges as it does a store's rows. */
  readonly supplies: readonly Supply[] = [this];
  /** The budget, which callers check. Without one the table doubles when it is full. */
  capacity = MAX_SMALL_INTEGER;
  liveCount = 0;
  peakCount = 0;
  lastStamp = 0;
  readonly records = new Records();
  /** By relation, then at `eid * 2 + side`. Empty until the world has a relation. */
  readonly heads: Int32Array[] = [];
  private readonly labels: unknown[] = [];
  private readonly labelIds = new Map<unknown, number>();

  constructor(private readonly entities: EntityTable) {}

  /** Returns its id. */
  addRelation(): number {
    return this.heads.push(new Int32Array(this.entities.capacity * 2)) - 1;
  }

  /** The target that stands for a value, or 0 if none does yet. */
  findLabel(value: unknown): number {
    return this.labelIds.get(value) ?? 0;
  }

  label(value: unknown): number {
    if (!this.labelIds.has(value)) this.labelIds.set(value, -this.labels.push(value));
    return this.findLabel(value);
  }

  /** An entity as it is, and a label as its value. */
  valueAt(target: number): unknown {
    return target > 0 ? target : this.labels[~target];
  }

  subjectOf(edge: number): number {
    return this.records.words[edge + SUBJECT];
  }

  /** The end that is not `end`. */
  otherEnd(edge: number, end: number): number {
    const { words } = this.records;
    return words[edge] + words[edge + 1] - end;
  }

  relationOf(edge: number): number {
    return this.records.words[edge + KIND] >> 1;
  }

  isLinking(edge: number): boolean {
    return (this.records.words[edge + KIND] & 1) === 0;
  }

  /** Lower for an edge that was added earlier. */
  seniorityOf(edge: number): number {
    return (this.records.words[edge + STAMP] - this.lastStamp - 1) & MAX_SMALL_INTEGER;
  }

  first(relationId: number, eid: number, side: Side): number {
    return this.heads[relationId][eid * 2 + side];
  }

  next(edge: number, side: Side): number {
    return this.records.words[edge + LINKS + side * 2];
  }

  find(subject: number, relationId: number, target: number): number {
    const { records } = this;
    let edge = this.firstBetween(subject, target);
    while (edge !== 0 && (this.subjectOf(edge) !== subject || this.relationOf(edge) !== relationId)) {
      edge = records.findNext(edge);
    }
    return edge;
  }

  /** The oldest edge that links the two, either way, or 0. */
  findLink(a: number, b: number): number {
    return this.entities.status[a] >= EDGE_END ? this.searchLink(a, b) : 0;
  }

  /** The oldest edge from `subject` to `target`, by any relation, or 0. */
  findOldest(subject: number, target: number): number {
    let oldest = 0;
    for (let edge = this.firstBetween(subject, target); edge !== 0; edge = this.records.findNext(edge)) {
      if (this.subjectOf(edge) === subject) oldest = this.older(oldest, edge);
    }
    return oldest;
  }

  holds(subject: number, relationId: number, target: number): boolean {
    if (!(this.entities.status[subject] >= EDGE_END)) return false;
    return (relationId === ANY ? this.searchLink(subject, target) : this.find(subject, relationId, target)) !== 0;
  }

  /** Stops the edges between the two from counting for `ANY`. Returns whether any did. */
  unlink(a: number, b: number): boolean {
    let wasLinked = false;
    for (let edge = this.firstBetween(a, b); edge !== 0; edge = this.records.findNext(edge)) {
      wasLinked ||= this.isLinking(edge);
      this.records.words[edge + KIND] |= 1;
    }
    return wasLinked;
  }

  add(subject: number, relationId: number, target: number): void {
    const edge = this.records.add(Math.min(subject, target), Math.max(subject, target));
    const { words } = this.records;
    const { status } = this.entities;
    const heads = this.heads[relationId];
    words[edge + SUBJECT] = subject;
    words[edge + KIND] = relationId === CONTENTS ? 1 : relationId * 2;
    words[edge + STAMP] = this.lastStamp = this.lastStamp === MAX_SMALL_INTEGER ? 0 : this.lastStamp + 1;
    append(words, heads, subject * 2, edge, LINKS);
    if (relationId === CONTENTS) return;
    if (++this.liveCount > this.peakCount) this.peakCount = this.liveCount;
    status[subject] += EDGE_END;
    if (target < 0) return;
    append(words, heads, target * 2 + 1, edge, LINKS + 2);
    status[subject] |= RELATED;
    status[target] = (status[target] + EDGE_END) | RELATED;
  }

  remove(edge: number): void {
    const { words } = this.records;
    const { status } = this.entities;
    const subject = words[edge + SUBJECT];
    const target = this.otherEnd(edge, subject);
    const relationId = this.relationOf(edge);
    const heads = this.heads[relationId];
    takeOut(words, heads, subject * 2, edge, LINKS);
    if (target > 0) {
      takeOut(words, heads, target * 2 + 1, edge, LINKS + 2);
      status[target] -= EDGE_END;
    }
    this.records.remove(edge);
    if (relationId === CONTENTS) return;
    status[subject] -= EDGE_END;
    this.liveCount--;
  }

  /** Pushes the entities at the far end of one list. For `ANY`, of all the entity's lists, some perhaps twice. */
  pushNeighbours(relationId: number, eid: number, side: Side, stack: Stack): void {
    if (relationId !== ANY) return this.pushFarEnds(relationId, eid, side, stack);
    for (let each = ANY; each < this.heads.length; each++) {
      this.pushFarEnds(each, eid, OUT, stack);
      this.pushFarEnds(each, eid, IN, stack);
    }
  }

  /** Adds the entity's edges on one side, by all relations, to be sorted oldest first. */
  pushEdges(eid: number, side: Side, sorted: KeyedSort): void {
    for (let relationId = 0; relationId < this.heads.length; relationId++) {
      for (let edge = this.first(relationId, eid, side); edge !== 0; edge = this.next(edge, side)) {
        sorted.push(this.seniorityOf(edge), edge);
      }
    }
  }

  grow(capacity: number): void {
    for (const [relationId, heads] of this.heads.entries()) this.heads[relationId] = grown(heads, capacity * 2);
  }

  private searchLink(a: number, b: number): number {
    let oldest = 0;
    for (let edge = this.firstBetween(a, b); edge !== 0; edge = this.records.findNext(edge)) {
      if (this.isLinking(edge)) oldest = this.older(oldest, edge);
    }
    return oldest;
  }

  private firstBetween(a: number, b: number): number {
    return this.records.find(Math.min(a, b), Math.max(a, b));
  }

  private older(edge: number, other: number): number {
    return edge === 0 || this.seniorityOf(other) < this.seniorityOf(edge) ? other : edge;
  }

  private pushFarEnds(relationId: number, eid: number, side: Side, stack: Stack): void {
    for (let edge = this.first(relationId, eid, side); edge !== 0; edge = this.next(edge, side)) {
      const other = this.otherEnd(edge, eid);
      if (other > 0) stack.push(other);
    }
  }
}
