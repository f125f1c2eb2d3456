// Writing relations: their edges, marks and hierarchies, and the order of all edges.
import type { ComponentRecord } from '../../world/components/component-record.js';
import type { RelationRecord } from '../../world/components/relation-record.js';
import { hasImpliedMark } from '../kinds/marks.js';
import { DEPTH_WORDS, JOINED } from '../../world/relations/depths.js';
import { ANY, CONTENTS, IN, OUT, type Side } from '../../world/relations/edge-table.js';
import { grown } from '../../world/tables/grow.js';
import { KeyedSort } from '../../world/tables/keyed-sort.js';
import { SECTION } from '../format/codes.js';
import type { PlainWriter } from './plain-writer.js';
import { unnamed, UNNAMED, type Writing } from './writing.js';

export class RelationWriter {
  /** All edges, oldest first. */
  private readonly sorted = new KeyedSort();
  private subjects: Int32Array = new Int32Array(0);
  private readonly stores: (object | undefined)[] = [];

  constructor(
    private readonly writing: Writing,
    private readonly plain: PlainWriter,
  ) {}

  /** Call it first. Throws if a relation that is in use has no name. */
  sortEdges(): void {
    const { sorted } = this;
    const { host, relationIndices } = this.writing;
    const { edges, entities } = host.state;
    sorted.clear();
    if (edges.heads.length === 0) return;
    for (let eid = 1; eid <= entities.highestEid; eid++)
      if (entities.status[eid] !== 0) edges.pushEdges(eid, OUT, sorted);
    sorted.sort();
    for (let index = 0; index < sorted.count; index++) {
      const edge = sorted.itemAt(index);
      if (edges.relationOf(edge) === CONTENTS || relationIndices[edges.relationOf(edge)] !== UNNAMED) continue;
      const target = edges.otherEnd(edge, edges.subjectOf(edge));
      const to = target > 0 ? ` to entity ${target}` : '';
      throw unnamed(`the relation that entity ${edges.subjectOf(edge)} has${to}`, 'relations');
    }
    if (sorted.count > this.subjects.length) this.subjects = grown(this.subjects, sorted.count * 2);
  }

  /** `relation` is `undefined` if the world has never used it. */
  write(name: string, relation: RelationRecord | undefined): void {
    const { out, host } = this.writing;
    out.beginSection(SECTION.relation);
    out.text(name);
    this.writeOddMarks(relation, OUT);
    this.writeOddMarks(relation, IN);
    const isTracked = relation?.depths.isTracking === true && !host.state.entities.isOrderedById;
    out.byte(isTracked ? 1 : 0);
    if (relation === undefined) out.natural(0);
    else {
      if (isTracked) this.writeHierarchy(relation);
      this.writeEdges(name, relation);
    }
    out.endSection();
  }

  writeOrder(): void {
    const { sorted } = this;
    const { out, host, componentIndices, relationIndices } = this.writing;
    const { edges } = host.state;
    out.beginSection(SECTION.edgeOrder);
    for (let index = 0; index < sorted.count; index++) {
      const edge = sorted.itemAt(index);
      if (edges.relationOf(edge) !== CONTENTS) {
        if (relationIndices[edges.relationOf(edge)] >= 0) out.natural(relationIndices[edges.relationOf(edge)] + 1);
        continue;
      }
      const prefab = edges.subjectOf(edge);
      const { id } = edges.valueAt(edges.otherEnd(edge, prefab)) as ComponentRecord;
      if (componentIndices[id] < 0) continue;
      out.natural(0);
      out.id(prefab);
      out.natural(componentIndices[id]);
    }
    out.endSection();
  }

  /** The entities whose mark is not what their edges imply, because the game has added or removed a wildcard. */
  private writeOddMarks(relation: RelationRecord | undefined, side: Side): void {
    const { out, eids, host } = this.writing;
    const { state } = host;
    let count = 0;
    if (relation !== undefined && (relation.id !== ANY || side === OUT)) {
      const mark = side === OUT ? relation.subjectMark : relation.targetMark;
      for (let eid = 1; eid <= state.entities.highestEid; eid++) {
        if (mark.isOn(eid) !== hasImpliedMark(state, relation.id, eid, side)) eids[count++] = eid;
      }
    }
    out.set(eids, count);
  }

  private writeHierarchy({ depths }: RelationRecord): void {
    const { out, eids, host } = this.writing;
    const { sorted, entities } = host.state;
    sorted.clear();
    for (let eid = 1; eid <= entities.highestEid; eid++) {
      const joined = depths.words[eid * DEPTH_WORDS + JOINED];
      if (joined > 0 && entities.births[eid] > 0) sorted.push(joined, eid);
    }
    sorted.sort();
    for (let index = 0; index < sorted.count; index++) eids[index] = sorted.itemAt(index);
    out.list(eids, sorted.count);
  }

  private writeEdges(name: string, relation: RelationRecord): void {
    const { writing, sorted, subjects, stores } = this;
    const { out, host } = writing;
    const { edges } = host.state;
    let count = 0;
    for (let index = 0; index < sorted.count; index++) {
      const edge = sorted.itemAt(index);
      if (edges.relationOf(edge) === relation.id) subjects[count++] = edges.subjectOf(edge);
    }
    out.list(subjects, count);
    for (let index = 0, at = 0; at < count; index++) {
      const edge = sorted.itemAt(index);
      if (edges.relationOf(edge) !== relation.id) continue;
      const target = edges.otherEnd(edge, subjects[at]);
      out.id(Math.max(target, 0));
      if (target < 0) writing.writeLabel(relation, target);
      stores[at++] = host.storeOf(relation, target);
    }
    if (count > 0 && stores[0] !== undefined) this.plain.write(name, stores[0], subjects, count, stores);
  }
}
