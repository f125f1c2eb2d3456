// Removing an entity that has relations, and the subjects that go with it. No recursion, and nothing allocates.
import * as statuses from '../entities/entity-table.js';
import * as edgeTable from '../relations/edge-table.js';
import { Stack } from '../tables/stack.js';
import type { WorldTables } from '../world-tables.js';
import type { Relating } from './relating.js';

const { EDGE_END, RELATED } = statuses;
const { ANY, IN } = edgeTable;

/** An entry of `pending` is an entity, its birth stamp, and whether its subjects have been dealt with. */
const ENTRY_WORDS = 3;

/** Depth first, each entity after its subjects. Birth stamps keep it from removing a newcomer that has taken an id. */
export class Cascade {
  private readonly pending = new Stack();
  private readonly neighbours = new Stack();

  constructor(
    private readonly world: WorldTables & { endLife(eid: number): void },
    private readonly relating: Relating,
  ) {}

  /** Does all of an entity's removal but `endLife`. Returns whether that is still to do. Errors are held. */
  run(root: number): boolean {
    const { pending, world } = this;
    const { items } = pending;
    const start = pending.top;
    let isToEnd = false;
    this.push(root);
    while (pending.top > start) {
      const at = pending.top - ENTRY_WORDS;
      const eid = items[at];
      const birth = items[at + 1];
      if (items[at + 2] === 0 && this.isSame(eid, birth)) {
        items[at + 2] = 1;
        this.releaseSubjects(eid, birth);
        if (pending.top > at + ENTRY_WORDS) {
          this.reverseFrom(at + ENTRY_WORDS);
          continue;
        }
      }
      pending.top = at;
      if (this.isSame(eid, birth)) this.leaveQueries(eid);
      if (!this.isSame(eid, birth)) continue;
      if (at === start) isToEnd = true;
      else {
        try {
          world.endLife(eid);
        } catch (error) {
          world.errors.hold(error);
        }
      }
    }
    return isToEnd;
  }

  private isSame(eid: number, birth: number): boolean {
    return this.world.entities.births[eid] === birth;
  }

  private push(eid: number): void {
    const { pending } = this;
    const { items, top } = pending;
    items[top] = eid;
    items[top + 1] = this.world.entities.births[eid];
    items[top + 2] = 0;
    pending.top = top + ENTRY_WORDS;
  }

  /** So that the first subject is the next to be popped. */
  private reverseFrom(start: number): void {
    const { items, top } = this.pending;
    for (let low = start, high = top - ENTRY_WORDS; low < high; low += ENTRY_WORDS, high -= ENTRY_WORDS) {
      for (let word = 0; word < 2; word++) {
        const item = items[low + word];
        items[low + word] = items[high + word];
        items[high + word] = item;
      }
    }
  }

  /** The entity keeps its own pairs, for its `onRemove` observers to read. */
  private releaseSubjects(eid: number, birth: number): void {
    const { entities, edges, queries, idOrder } = this.world;
    const { neighbours } = this;
    if ((entities.status[eid] & RELATED) === 0) return;
    // Made even if it is empty: the next entity with this id gets its order from that.
    const list = queries.pairs.neighboursOf(eid);
    if (entities.status[eid] < EDGE_END) return;
    const start = neighbours.top;
    if (idOrder !== undefined) idOrder.pushSubjects(eid, neighbours);
    else queries.pairs.lists.pushMembers(list, neighbours);
    this.releaseEach(start, eid, birth);
    if (entities.status[eid] < EDGE_END || !this.isSame(eid, birth)) return;
    // Prefabs, which no query lists, and the subjects that callbacks have added.
    for (let relationId = ANY; relationId < edges.heads.length; relationId++) {
      for (let edge = edges.first(relationId, eid, IN); edge !== 0; edge = edges.next(edge, IN)) {
        if (edges.isLinking(edge)) neighbours.push(edges.subjectOf(edge));
      }
    }
    this.releaseEach(start, eid, birth);
  }

  private releaseEach(start: number, eid: number, birth: number): void {
    const { neighbours } = this;
    const end = neighbours.top;
    for (let at = start; at < end && this.isSame(eid, birth); at++) this.release(neighbours.items[at], eid, birth);
    neighbours.top = start;
  }

  private release(subject: number, target: number, birth: number): void {
    const { entities, edges, components, errors } = this.world;
    if (edges.unlink(subject, target)) this.relating.announceLink(subject, target, 'componentRemoved');
    while (entities.status[subject] >= EDGE_END && entities.births[target] === birth) {
      const edge = edges.findOldest(subject, target);
      // One that links is new: a callback has added it, and might for ever.
      if (edge === 0 || edges.isLinking(edge)) return;
      const { rules } = components.relations[edges.relationOf(edge)];
      if (rules.cascades) this.push(subject);
      this.relating.remove(edge);
      this.world.callbackDepth++;
      try {
        rules.onTargetRemoved(subject, target);
      } catch (error) {
        errors.hold(error);
      }
      this.world.callbackDepth--;
    }
  }

  private leaveQueries(eid: number): void {
    const { queries, errors, entities } = this.world;
    const { every, pairs } = queries;
    // Without observers, `endLife` takes it out of the pair queries.
    if (every.observedCount === 0 && pairs.observedCount === 0) return queries.leaveAll(eid);
    const start = pairs.found.top;
    const birth = entities.births[eid];
    if ((entities.status[eid] & RELATED) !== 0) pairs.findByEntity(eid);
    queries.announceFound(every, start, eid, 'entityRemoved', errors);
    if (this.isSame(eid, birth)) queries.leaveAll(eid);
  }
}
