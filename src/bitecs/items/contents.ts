// What an entity has, and what it inherits, in bitECS's order.
import { lowestBit } from '../../heap/bits.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import { ANY, CONTENTS, IN, OUT } from '../../world/relations/edge-table.js';
import { Stack } from '../../world/tables/stack.js';
import type { BitecsWorld } from '../bitecs-world.js';
import type { Relation } from '../internals.js';

/** Whoever pushes on one of the stacks puts its `top` back. */
export class Contents {
  readonly ancestors = new Stack();
  /** Two words for each: a relation and a target, or `CONTENTS` and the id of a component. */
  readonly entries = new Stack();
  /** The first `listedCount` are the result of `list`. */
  readonly listed: unknown[] = [];
  listedCount = 0;
  private readonly pending = new Stack();

  constructor(private readonly state: BitecsWorld) {}

  /** Pushes the entity, so that a cycle does not lead back to it, and then its ancestors. Returns where they start. */
  pushLineage(relationId: number, eid: number): number {
    const bottom = this.ancestors.top;
    this.pushAncestors(relationId, eid, bottom);
    return bottom + 1;
  }

  /** Pushes `first` and all that it inherits from, depth first, but for those on the stack from `start` on. */
  pushAncestors(relationId: number, first: number, start: number): void {
    const { pending, ancestors } = this;
    const { items } = pending;
    pending.push(first);
    while (pending.top > 0) {
      const eid = items[--pending.top];
      if (ancestors.includes(eid, start)) continue;
      ancestors.push(eid);
      const bottom = pending.top;
      this.state.edges.pushNeighbours(relationId, eid, OUT, pending);
      for (let low = bottom, high = pending.top - 1; low < high; low++, high--) {
        const parent = items[low];
        items[low] = items[high];
        items[high] = parent;
      }
    }
  }

  /** Pushes what an instance inherits: components and pairs, but neither `Prefab` nor any wildcard. */
  pushEntries(eid: number): void {
    const { entries } = this;
    const { edges, sorted, components, prefab } = this.state;
    this.listedCount = 0;
    if (!this.state.entities.isPrefab(eid)) this.listByMask(eid, false);
    for (let index = 0; index < this.listedCount; index++) {
      entries.push(CONTENTS);
      entries.push((components.records.get(this.listed[index]) as ComponentRecord).id);
    }
    sorted.clear();
    edges.pushEdges(eid, OUT, sorted);
    sorted.sort();
    for (let index = 0; index < sorted.count; index++) {
      const relationId = edges.relationOf(sorted.itemAt(index));
      const target = edges.otherEnd(sorted.itemAt(index), eid);
      const record = relationId === CONTENTS ? (edges.valueAt(target) as ComponentRecord) : undefined;
      if (relationId === ANY || (record !== undefined && record === prefab)) continue;
      entries.push(relationId);
      entries.push(record === undefined ? target : record.id);
    }
  }

  /** Lists all that `getEntityComponents` does. */
  list(eid: number): void {
    const { entities, edges, sorted } = this.state;
    this.listedCount = 0;
    if (!entities.isPrefab(eid)) this.listByMask(eid, false);
    if (edges.heads.length === 0) return;
    const firstPair = this.listedCount;
    if (entities.status[eid] !== 0) {
      sorted.clear();
      edges.pushEdges(eid, OUT, sorted);
      edges.pushEdges(eid, IN, sorted);
      sorted.sort();
      for (let index = 0, previous = 0; index < sorted.count; previous = sorted.itemAt(index++)) {
        if (sorted.itemAt(index) !== previous) this.listEdge(eid, sorted.itemAt(index), previous === 0);
      }
    }
    this.listByMask(eid, true, firstPair);
  }

  /** Lists the components that are marks, or the others. Marks that are listed from `start` on are left out. */
  private listByMask(eid: number, areMarks: boolean, start = 0): void {
    const { pages } = this.state.masks;
    for (let index = 0; index < pages.length; index++) {
      const { settled, markBits, components } = pages[index];
      for (let bits = settled[eid] & (areMarks ? markBits : ~markBits); bits > 0; bits &= bits - 1) {
        const component = components[lowestBit(bits)];
        const at = areMarks ? this.listed.indexOf(component, start) : -1;
        if (at < 0 || at >= this.listedCount) this.add(component);
      }
    }
  }

  /** Lists what adding the edge gave the entity. */
  private listEdge(eid: number, edge: number, isFirst: boolean): void {
    const { edges, components } = this.state;
    const other = edges.otherEnd(edge, eid);
    const id = edges.relationOf(edge);
    if (id === CONTENTS) return this.add((edges.valueAt(other) as ComponentRecord).component);
    const { relation, subjectMark, targetMark } = components.relations[id];
    const any = components.relations[ANY];
    const isSubject = edges.subjectOf(edge) === eid;
    if (isSubject && id !== ANY) {
      this.add((relation as Relation)(edges.valueAt(other)));
      if (edges.first(id, eid, OUT) === edge) this.addMark(subjectMark, eid);
    }
    if (isFirst && isSubject) this.addMark(any.subjectMark, eid);
    if (edges.findLink(eid, other) === edge) this.add((any.relation as Relation)(edges.valueAt(other)));
    if (isFirst && !isSubject) this.addMark(any.subjectMark, eid);
    if (id !== ANY && edges.first(id, eid, IN) === edge) this.addMark(targetMark, eid);
  }

  private addMark(mark: ComponentRecord, eid: number): void {
    if (mark.isOn(eid)) this.add(mark.component);
  }

  private add(component: unknown): void {
    this.listed[this.listedCount++] = component;
  }
}
