// How deep each entity lies in the hierarchy that one relation makes.
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import { RANKED, type EntityTable } from '../entities/entity-table.js';
import { grown } from '../tables/grow.js';
import { IdBuffer } from '../tables/id-buffer.js';
import type { KeyedSort } from '../tables/keyed-sort.js';
import { Stack } from '../tables/stack.js';
import { IN, OUT, type EdgeTable } from './edge-table.js';

/** The rank of an entity outside the hierarchy, and the depth of one that has yet to be worked out. */
export const FAR = MAX_SMALL_INTEGER - 1;

/** For each entity: its depth, when it joined the hierarchy or 0 if it has not, and whether it waits in a queue. */
export const DEPTH_WORDS = 3;
export const JOINED = 1;
const IS_QUEUED = 2;
// The words of entity 0 hold the table's own state, so that saving it is a copy.
const IS_TRACKING = 0;
const LAST_JOINED = 1;

interface Level {
  readonly buffer: IdBuffer;
  count: number;
  edition: number;
}

/**
 * An entity's depth is its distance from the nearest root. A cycle that no root leads to starts at its lowest id.
 * A change is O(1). The next reading works out the entities below those that changed, once for all the changes.
 */
export class Depths {
  words: Int32Array = new Int32Array(DEPTH_WORDS);
  /** Counts changes, so that what was derived from the depths is known to be out of date. */
  private edition = 0;
  private maxDepth = 0;
  private maxDepthEdition = -1;
  private readonly levels = new Map<number, Level>();
  private readonly changed = new Stack();
  private readonly waves = new Stack();

  constructor(
    private readonly entities: EntityTable,
    private readonly edges: EdgeTable,
    private readonly relationId: number,
  ) {}

  /** Nothing is kept until somebody asks. */
  get isTracking(): boolean {
    return this.words[IS_TRACKING] !== 0;
  }

  /** @param subjects They join first, in this order, each with its ancestors. */
  startTracking(subjects: readonly number[]): void {
    const { edges, relationId } = this;
    this.words = grown(this.words, this.entities.capacity * DEPTH_WORDS);
    this.words[IS_TRACKING] = 1;
    for (let index = 0; index < subjects.length; index++) {
      for (let eid = subjects[index]; eid !== 0 && !this.has(eid); eid = this.parentOf(eid)) this.noteChange(eid);
    }
    for (let eid = 1; eid <= this.entities.highestEid; eid++) {
      if (edges.first(relationId, eid, OUT) !== 0 || edges.first(relationId, eid, IN) !== 0) this.noteChange(eid);
    }
  }

  /** Makes a live entity part of the hierarchy, if it is not: a root. */
  join(eid: number): void {
    const { words } = this;
    if (this.has(eid)) return;
    this.entities.status[eid] |= RANKED;
    words[eid * DEPTH_WORDS] = 0;
    words[eid * DEPTH_WORDS + JOINED] = words[LAST_JOINED] = (words[LAST_JOINED] % FAR) + 1;
    this.noteEdition();
  }

  /** The entity has gained or lost a target. */
  noteChange(eid: number): void {
    this.join(eid);
    this.enqueue(eid, this.changed);
  }

  /** The entity, which has no edge left, is being removed. */
  forget(eid: number): void {
    if (!this.has(eid)) return;
    this.words[eid * DEPTH_WORDS + JOINED] = 0;
    this.noteEdition();
  }

  /** `words` has been overwritten with a copy that was made straight after `update`. */
  noteRestore(): void {
    this.changed.top = 0;
    this.noteEdition();
  }

  /** Call before any reading. */
  update(): void {
    const { changed, words, edges, relationId } = this;
    const { items } = changed;
    if (changed.top === 0) return;
    this.noteEdition();
    for (let at = 0; at < changed.top; at++) {
      words[items[at] * DEPTH_WORDS] = FAR;
      for (let edge = edges.first(relationId, items[at], IN); edge !== 0; edge = edges.next(edge, IN)) {
        this.enqueue(edges.subjectOf(edge), changed);
      }
    }
    for (let at = 0; at < changed.top; at++) words[items[at] * DEPTH_WORDS + IS_QUEUED] = 0;
    for (let at = 0; at < changed.top; at++) this.lower(items[at], this.depthFromTargets(items[at]));
    this.spread();
    for (let at = 0; at < changed.top; at++) {
      if (words[items[at] * DEPTH_WORDS] !== FAR) continue;
      this.lower(this.lowestOfCycleAbove(items[at]), 0);
      this.spread();
    }
    changed.top = 0;
  }

  /** Its depth, or `FAR`. */
  rankOf(eid: number): number {
    const { edges, relationId } = this;
    const isOutside =
      !this.has(eid) ||
      (this.entities.isOrderedById &&
        edges.first(relationId, eid, OUT) === 0 &&
        edges.first(relationId, eid, IN) === 0);
    return isOutside ? FAR : this.words[eid * DEPTH_WORDS];
  }

  /** O(highest id) after a change. */
  findMaxDepth(): number {
    if (this.maxDepthEdition === this.edition) return this.maxDepth;
    this.maxDepthEdition = this.edition;
    this.maxDepth = 0;
    for (let eid = 1; eid <= this.entities.highestEid; eid++) {
      if (this.rankOf(eid) !== FAR) this.maxDepth = Math.max(this.maxDepth, this.rankOf(eid));
    }
    return this.maxDepth;
  }

  /** The entities at one depth, in the order in which they joined, or of id. O(highest id) after a change. */
  listLevel(depth: number, sorted: KeyedSort): Uint32Array {
    let level = this.levels.get(depth);
    if (level === undefined) this.levels.set(depth, (level = { buffer: new IdBuffer(), count: 0, edition: -1 }));
    if (level.edition !== this.edition) {
      sorted.clear();
      for (let eid = 1; eid <= this.entities.highestEid; eid++) {
        if (this.rankOf(eid) !== depth) continue;
        sorted.push(this.entities.isOrderedById ? 0 : this.words[eid * DEPTH_WORDS + JOINED], eid);
      }
      sorted.sort();
      level.buffer.reserve(sorted.count);
      for (let index = 0; index < sorted.count; index++) level.buffer.ids[index] = sorted.itemAt(index);
      level.count = sorted.count;
      level.edition = this.edition;
    }
    return level.buffer.view(level.count);
  }

  grow(capacity: number): void {
    if (this.words.length > DEPTH_WORDS) this.words = grown(this.words, capacity * DEPTH_WORDS);
  }

  private has(eid: number): boolean {
    return eid > 0 && this.words[eid * DEPTH_WORDS + JOINED] > 0;
  }

  private noteEdition(): void {
    this.edition = (this.edition % FAR) + 1;
  }

  private enqueue(eid: number, queue: Stack): void {
    if (this.words[eid * DEPTH_WORDS + IS_QUEUED] !== 0) return;
    this.words[eid * DEPTH_WORDS + IS_QUEUED] = 1;
    queue.push(eid);
  }

  /** Its first target that is an entity, or 0. */
  private parentOf(eid: number): number {
    const { edges } = this;
    let edge = edges.first(this.relationId, eid, OUT);
    while (edge !== 0 && edges.otherEnd(edge, eid) < 0) edge = edges.next(edge, OUT);
    return edge === 0 ? 0 : edges.otherEnd(edge, eid);
  }

  private depthFromTargets(eid: number): number {
    const { edges } = this;
    if (this.parentOf(eid) === 0) return 0;
    let depth = FAR;
    for (let edge = edges.first(this.relationId, eid, OUT); edge !== 0; edge = edges.next(edge, OUT)) {
      depth = Math.min(depth, this.rankOf(edges.otherEnd(edge, eid)) + 1);
    }
    return depth;
  }

  private lower(eid: number, depth: number): void {
    if (depth >= this.words[eid * DEPTH_WORDS]) return;
    this.words[eid * DEPTH_WORDS] = depth;
    this.enqueue(eid, this.waves);
  }

  /** Passes lowered depths down, breadth first. */
  private spread(): void {
    const { waves, words, edges } = this;
    for (let at = 0; at < waves.top; at++) {
      const eid = waves.items[at];
      words[eid * DEPTH_WORDS + IS_QUEUED] = 0;
      for (let edge = edges.first(this.relationId, eid, IN); edge !== 0; edge = edges.next(edge, IN)) {
        this.lower(edges.subjectOf(edge), words[eid * DEPTH_WORDS] + 1);
      }
    }
    waves.top = 0;
  }

  /** No root is above `start`, so going up ends in a cycle, on which a slow and a fast walker meet. */
  private lowestOfCycleAbove(start: number): number {
    let slow = start;
    for (let fast = this.parentOf(start); slow !== fast; fast = this.parentOf(this.parentOf(fast))) {
      slow = this.parentOf(slow);
    }
    let lowest = slow;
    for (let eid = this.parentOf(slow); eid !== slow; eid = this.parentOf(eid)) lowest = Math.min(lowest, eid);
    return lowest;
  }
}
