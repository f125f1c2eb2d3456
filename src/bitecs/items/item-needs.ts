// What adding some items would take from the budgets, and giving it back if they fail all the same.
import { IsA } from 'bitecs';
import { CapacityError } from '../../heap/errors.js';
import { requireUsable } from '../../memory/component-object.js';
import { Needs } from '../../stores/needs.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import type { RelationRecord } from '../../world/components/relation-record.js';
import { peekId } from '../../world/entities/entity-index.js';
import { CONTENTS } from '../../world/relations/edge-table.js';
import { Stack } from '../../world/tables/stack.js';
import type { BitecsWorld } from '../bitecs-world.js';
import { RELATION } from '../internals.js';
import type { Items } from './items.js';

/** `clear`, then `count` each item. `eid` is 0 for an entity that is yet to be made. What comes twice counts once. */
export class ItemNeeds {
  readonly needs = new Needs();
  /** As the entries of `Contents`. */
  private readonly counted = new Stack();

  constructor(
    private readonly state: BitecsWorld,
    private readonly items: Items,
  ) {}

  clear(): void {
    this.needs.clear();
    this.counted.top = 0;
  }

  count(item: unknown, eid: number): void {
    const { state, items } = this;
    const record = items.recordFor(item);
    const pair = record?.isDirect ? undefined : items.pairFor(item);
    if (pair === undefined) {
      if (record === undefined) requireUsable(item, state.memory);
      else this.countRow(record, eid);
    } else if (state.memory !== undefined && state.markOf(pair) === undefined) {
      this.countPair(state.relationOf(pair[RELATION]), eid, state.targetOf(pair));
    }
  }

  /** `IsA(prefab)` brings the components and pairs of the prefab and of its ancestors. */
  countPair(relation: RelationRecord, eid: number, target: number): void {
    const { entities, components } = this.state;
    const { contents } = this.items;
    const { ancestors, entries } = contents;
    if (!this.countEdge(relation, eid, target) || relation.relation !== IsA || !entities.isLive(target)) return;
    const start = contents.pushLineage(relation.id, eid);
    const bottom = entries.top;
    contents.pushAncestors(relation.id, target, start - 1);
    for (let index = start; index < ancestors.top; index++) contents.pushEntries(ancestors.items[index]);
    for (let at = bottom; at < entries.top; at += 2) {
      if (entries.items[at] === CONTENTS) this.countRow(components.byId[entries.items[at + 1]], eid);
      else this.countEdge(components.relations[entries.items[at]], eid, entries.items[at + 1]);
    }
    ancestors.top = start - 1;
    entries.top = bottom;
  }

  /**
   * Call when adding `item` has thrown. A pool's `create` may have, or a callback may have used up a budget that was
   * counted. Then this removes what the call has `added`, or else the entity. After an observer's error it stays, as in bitECS.
   */
  takeBack(error: unknown, item: unknown, eid: number, birth: number, added?: unknown[]): void {
    const { state, items } = this;
    const record = items.recordFor(item);
    if (!(error instanceof CapacityError) && (record?.store === undefined || record.isOn(eid))) return;
    for (const each of added?.reverse() ?? [state]) {
      try {
        if (each === undefined || state.entities.births[eid] !== birth) continue;
        if (added === undefined) state.removeEntity(eid);
        else items.remove(eid, items.pairFor(each) ?? items.recordFor(each)?.component);
      } catch {
        // The failure that is being undone is the one to pass on.
      }
    }
  }

  private countRow({ store, id }: ComponentRecord, eid: number): void {
    if (store === undefined || store.supplies.length === 0 || store.rows.has(eid)) return;
    if (store.rows.isPrepared(eid || peekId(this.state.entities.index))) return;
    if (this.isFirst(CONTENTS, id)) this.needs.add(store);
  }

  /** Returns whether the edge would be new. */
  private countEdge(relation: RelationRecord, eid: number, target: number): boolean {
    const { edges } = this.state;
    if (edges.holds(eid, relation.id, target)) return false;
    const key = relation.rules.isExclusive ? 0 : target;
    if (this.items.pairs.takesEdge(relation, eid) && this.isFirst(relation.id, key)) this.needs.add(edges);
    return true;
  }

  private isFirst(kind: number, key: number): boolean {
    const { counted } = this;
    for (let at = 0; at < counted.top; at += 2) {
      if (counted.items[at] === kind && counted.items[at + 1] === key) return false;
    }
    counted.push(kind);
    counted.push(key);
    return true;
  }
}
