// Loading edges, and all that follows from them: marks, hierarchies, and the order of prefabs' components.
import { describeValue } from '../../heap/arguments.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import type { RelationRecord } from '../../world/components/relation-record.js';
import { PREFAB, RELATED } from '../../world/entities/entity-table.js';
import { ANY, CONTENTS, IN, OUT } from '../../world/relations/edge-table.js';
import { hasImpliedMark } from '../kinds/marks.js';
import { keysFor } from '../options.js';
import type { SavedRelation, SavedTarget } from '../read/saved-world.js';
import type { Loading } from './loading.js';
import { requireFromKey, valueOfKey } from './matching.js';
import { PlainLoad } from './plain-load.js';

interface Edges {
  readonly record: RelationRecord;
  readonly targets: readonly number[];
  readonly values: PlainLoad | undefined;
  addedCount: number;
}

export function flip({ page, bit }: ComponentRecord, eid: number): void {
  page.settled[eid] = page.has[eid] ^= bit;
}

/** Whether loading it would make any difference. */
export function isInUse({ eids, oddMarks, hierarchy }: SavedRelation): boolean {
  return eids.length + oddMarks[OUT].length + oddMarks[IN].length > 0 || hierarchy !== undefined;
}

/** The edge table's target for a saved one. For a key it calls the game's code. */
export function resolveTarget(loading: Loading, name: string, record: RelationRecord, saved: SavedTarget): number {
  let value: unknown = saved;
  if (typeof saved !== 'number') {
    const keys = keysFor(loading.options, name);
    if (saved.isKey) requireFromKey(name, keys, [saved.value]);
    value = saved.isKey ? valueOfKey(name, keys, saved.value) : saved.value;
  }
  const target = typeof value === typeof saved || typeof value !== 'number' ? loading.host.targetOf(record, value) : 0;
  if (target === 0) throw new UsageError(`deserialize: ${describeValue(value)} cannot be a target of ${name}.`);
  return target;
}

export class RelationLoad {
  private readonly relations = new Map<SavedRelation, Edges>();

  constructor(private readonly loading: Loading) {
    const { host, save, entries } = loading;
    const { edges } = host.state;
    const wanted = save.relations.filter((saved) => entries.has(saved) && isInUse(saved));
    const count = wanted.reduce((sum, { eids }) => sum + eids.length, 0);
    if (count > edges.capacity) throw outOfCapacity(edges.name, `${count} edges`, `${edges.capacity}`, edges.option);
    for (const saved of wanted) {
      const record = host.relationOf(entries.get(saved)?.item as object);
      const targets = saved.targets.map((target) => resolveTarget(loading, saved.name, record, target));
      this.requireDistinct(saved, record, targets);
      const stores = saved.columns.size === 0 ? [] : targets.map((target) => host.storeOf(record, target));
      const values = stores.length === 0 ? undefined : new PlainLoad(loading, saved, stores);
      this.relations.set(saved, { record, targets, values, addedCount: 0 });
    }
  }

  /** The world must have its entities and components, and no edge. */
  apply(): void {
    const { host, save } = this.loading;
    const { entities, components } = host.state;
    const prefab = components.records.get(host.prefab);
    const prefabs = prefab === undefined ? [] : save.births.filter((eid) => prefab.isOn(eid));
    if (prefabs.length + save.related.length > 0) host.relationOf(host.any);
    for (const eid of prefabs) entities.status[eid] |= PREFAB;
    for (const eid of save.related) entities.status[eid] |= RELATED;
    for (const [{ hierarchy }, { record }] of this.relations) {
      if (hierarchy !== undefined) record.depths.startTracking([]);
      for (const eid of hierarchy ?? []) record.depths.join(eid);
    }
    this.addEdges();
    // For those that a migration has added.
    for (const eid of prefabs) for (const record of components.byId) this.addContent(eid, record);
    for (let id = ANY; id < components.relations.length; id++) this.mark(components.relations[id]);
    for (const [{ oddMarks }, { record, values }] of this.relations) {
      for (const eid of oddMarks[OUT]) flip(record.subjectMark, eid);
      for (const eid of oddMarks[IN]) flip(record.targetMark, eid);
      values?.apply();
    }
  }

  private requireDistinct({ name, eids }: SavedRelation, { rules }: RelationRecord, targets: readonly number[]): void {
    const seen = new Set<number>();
    for (const [index, subject] of eids.entries()) {
      const key = rules.isExclusive ? subject : targets[index] * 0x1000000 + subject;
      if (seen.add(key).size > index) continue;
      const fault = rules.isExclusive ? 'several targets in the save, and here it is exclusive' : 'one target twice';
      throw new UsageError(`deserialize: entity ${subject} has ${name} with ${fault}.`);
    }
  }

  private addEdges(): void {
    const { host, save, entries } = this.loading;
    for (const step of save.edgeOrder) {
      if ('prefab' in step) {
        const record = host.state.components.records.get(entries.get(step.component)?.item);
        if (record !== undefined) this.addContent(step.prefab, record);
        continue;
      }
      const relation = this.relations.get(step);
      if (relation === undefined) continue;
      const { id, depths, shadows } = relation.record;
      const subject = step.eids[relation.addedCount];
      const target = relation.targets[relation.addedCount++];
      const shadow = shadows.get(target);
      host.state.edges.add(subject, id, target);
      if (shadow !== undefined) flip(shadow, subject);
      if (depths.isTracking && target > 0) depths.join(target);
      if (depths.isTracking) depths.noteChange(subject);
    }
  }

  private addContent(eid: number, record: ComponentRecord): void {
    const { entities, edges } = this.loading.host.state;
    if (!entities.isPrefab(eid) || !record.isOn(eid) || (record.page.markBits & record.bit) !== 0) return;
    if (edges.find(eid, CONTENTS, edges.label(record)) === 0) edges.add(eid, CONTENTS, edges.label(record));
  }

  private mark({ id, subjectMark, targetMark }: RelationRecord): void {
    const { state } = this.loading.host;
    for (let eid = 1; eid <= state.entities.highestEid; eid++) {
      if (hasImpliedMark(state, id, eid, OUT)) flip(subjectMark, eid);
      if (id !== ANY && hasImpliedMark(state, id, eid, IN)) flip(targetMark, eid);
    }
  }
}
