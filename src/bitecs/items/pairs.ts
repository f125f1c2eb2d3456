// Adding, removing and testing bitECS's pairs.
import { IsA } from 'bitecs';
import { outOfCapacity } from '../../heap/errors.js';
import type { RelationRecord } from '../../world/components/relation-record.js';
import type { Observers } from '../../world/observers.js';
import { OUT } from '../../world/relations/edge-table.js';
import type { BitecsWorld } from '../bitecs-world.js';
import { asEntity, PAIR_TARGET, RELATION, type Pair } from '../internals.js';

/** The error that bitECS has for this. */
export function noSuchEntity(verb: 'add' | 'remove', eid: unknown): Error {
  return new Error(`Cannot ${verb} component - entity ${String(eid)} does not exist in the world.`);
}

export class Pairs {
  /** @param heirs Called for an entity that has gained an `IsA`. */
  constructor(
    private readonly state: BitecsWorld,
    private readonly heirs: { inherit(relationId: number, eid: number): void },
  ) {}

  has(eid: number, pair: Pair): boolean {
    const { edges, relations, components, entities } = this.state;
    const value = pair[PAIR_TARGET];
    const mark = typeof value === 'function' ? components.records.get(pair) : undefined;
    if (mark !== undefined) return mark.isOn(eid);
    const relation = relations.get(pair[RELATION]);
    if (relation === undefined || !(entities.status[eid] > 0)) return false;
    return edges.holds(+eid, relation.id, asEntity(value) || edges.findLabel(value));
  }

  add(eid: number, pair: Pair, data: unknown): boolean {
    const { state } = this;
    this.requireEnds(eid, pair);
    const mark = state.markOf(pair);
    const target = mark === undefined ? state.targetOf(pair) : 0;
    const onSet = data === undefined ? undefined : (mark ?? state.pairObservers.get(pair))?.onSet;
    if (mark === undefined) return this.relate(state.relationOf(pair[RELATION]), eid, target, onSet, data);
    const isNew = !mark.isOn(eid);
    const outer = state.errors.open();
    state.relating.mark(mark, eid);
    state.errors.close(outer);
    onSet?.notifyWith(eid, data);
    return isNew;
  }

  /** Adds an edge between live entities, and what `IsA` brings. Returns whether it is new. */
  relate(relation: RelationRecord, eid: number, target: number, onSet?: Observers, data?: unknown): boolean {
    const { edges, entities } = this.state;
    if (edges.holds(eid, relation.id, target)) {
      onSet?.notifyWith(eid, data);
      return false;
    }
    const birth = entities.births[eid];
    this.addEdge(relation, eid, target, onSet, data);
    this.inheritIfHeir(relation, eid, birth);
    return true;
  }

  /** Adds an edge that is new, and nothing that it would inherit. */
  addEdge(relation: RelationRecord, eid: number, target: number, onSet?: Observers, data?: unknown): void {
    const { errors, relating } = this.state;
    this.requireRoom(relation, eid);
    const outer = errors.open();
    const wasLinked = relating.link(relation, eid, target);
    if (onSet !== undefined) errors.notifyWith(onSet, eid, data);
    relating.follow(relation, eid, target, wasLinked);
    errors.close(outer);
  }

  /** `add` for a new pair, up to where its values are set. Returns the rest, which must be called. */
  beginAdding(eid: number, pair: Pair): () => void {
    const { state } = this;
    this.requireEnds(eid, pair);
    const mark = state.markOf(pair);
    const relation = state.relationOf(pair[RELATION]);
    if (mark !== undefined) {
      const outer = state.errors.open();
      state.relating.mark(mark, eid);
      return () => state.errors.close(outer);
    }
    this.requireRoom(relation, eid);
    const [target, birth, outer] = [state.targetOf(pair), state.entities.births[eid], state.errors.open()];
    const wasLinked = state.relating.link(relation, eid, target);
    return () => {
      state.relating.follow(relation, eid, target, wasLinked);
      state.errors.close(outer);
      this.inheritIfHeir(relation, eid, birth);
    };
  }

  remove(eid: number, pair: Pair): void {
    const { state } = this;
    if (!this.has(eid, pair)) return;
    const mark = state.markOf(pair);
    // `Wildcard(target)` holds for as long as any edge links the two. Only one that was added by hand can be removed.
    const edge = mark ? 0 : state.edges.find(eid, state.relationOf(pair[RELATION]).id, state.targetOf(pair));
    const outer = state.errors.open();
    if (mark !== undefined) state.relating.unmark(mark, eid);
    else if (edge !== 0) state.relating.remove(edge);
    state.errors.close(outer);
  }

  /** Whether a new target would take an edge from the budget, and not the place of an old one. */
  takesEdge(relation: RelationRecord, eid: number): boolean {
    return !relation.rules.isExclusive || !(this.state.edges.first(relation.id, eid, OUT) > 0);
  }

  private requireEnds(eid: number, pair: Pair): void {
    const { entities } = this.state;
    const target = pair[PAIR_TARGET];
    if (!entities.isLive(eid)) throw noSuchEntity('add', eid);
    if (typeof target === 'number' && !entities.isLive(target)) throw noSuchEntity('add', target);
  }

  private requireRoom(relation: RelationRecord, eid: number): void {
    const { edges } = this.state;
    if (edges.liveCount < edges.capacity || !this.takesEdge(relation, eid)) return;
    throw outOfCapacity(edges.name, '1 more', `${edges.capacity}, all of which are in use`, edges.option);
  }

  private inheritIfHeir(relation: RelationRecord, eid: number, birth: number): void {
    if (relation.relation === IsA && this.state.entities.births[eid] === birth) this.heirs.inherit(relation.id, eid);
  }
}
