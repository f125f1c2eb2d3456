// A world that knows bitECS's components and relations for its own.
import { registerComponent, Wildcard, type World, type WorldContext } from 'bitecs';
import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import type { ComponentRecord } from '../world/components/component-record.js';
import type { RelationRecord, RelationRules } from '../world/components/relation-record.js';
import type { Observers } from '../world/observers.js';
import { ANY } from '../world/relations/edge-table.js';
import { WorldState } from '../world/world-state.js';
import { asEntity, isRelation, PAIR_TARGET, RELATION, RELATION_DATA } from './internals.js';
import type { EntityIndex, Pair, RelationData, Term } from './internals.js';

export const WILDCARD: unknown = Wildcard;

class Rules implements RelationRules {
  constructor(
    private readonly world: World,
    private readonly data: RelationData,
  ) {}

  get isExclusive(): boolean {
    return this.data.exclusiveRelation;
  }

  get cascades(): boolean {
    return this.data.autoRemoveSubject;
  }

  onTargetRemoved(subject: number, target: number): void {
    this.data.onTargetRemoved?.(this.world, subject, target);
  }
}

/** What `carryValues` gives a world. An `eid` is live, or is 0 for the entity that will be made next. */
export interface ValueCarrier {
  /** Note it before `prepare`, and give it to `abandon` once the items have been added or have failed. */
  readonly preparedCount: number;
  /** Does all that can fail in carrying an item's values: checks them, and makes room for lists. */
  prepare(eid: number, item: unknown): void;
  abandon(preparedCount: number): void;
  /** Whether `prepare` would find room. If not, and `must` is set, it throws. */
  fits(eid: number, item: unknown, must: boolean): boolean;
  /** `addComponent` and `setComponent`, with those steps around them. */
  add(eid: number, item: unknown): boolean;
  set(eid: number, record: ComponentRecord, data: unknown): void;
  /** Gives an entity its ancestor's values, and tells the observers. False if the component has none to carry. */
  inherit(record: ComponentRecord, eid: number, ancestor: number): boolean;
}

export class BitecsWorld extends WorldState {
  carrier: ValueCarrier | undefined = undefined;
  /** The `onSet` and `onGet` observers of the pairs that stock calls have named. */
  readonly pairObservers = new Map<unknown, { readonly onSet: Observers; readonly onGet: Observers }>();
  readonly relations = new Map<unknown, RelationRecord>();
  /** Set by a memory with `debug`. */
  onNewQuery: ((terms: readonly Term[]) => void) | undefined = undefined;
  /** The record of `Prefab`, once that is registered. */
  prefab: ComponentRecord | undefined = undefined;
  private lastRelation: RelationRecord | undefined = undefined;

  constructor(
    readonly world: World,
    readonly context: WorldContext,
    index: EntityIndex,
  ) {
    super(index);
  }

  /** Registers the component, which is not a pair, if need be. */
  recordOf(component: unknown): ComponentRecord {
    if (!this.components.records.has(component)) registerComponent(this.world, component);
    return this.components.records.get(component) as ComponentRecord;
  }

  /** Registers the relation if need be. */
  relationOf(relation: unknown): RelationRecord {
    if (this.lastRelation?.relation === relation && relation !== undefined) return this.lastRelation as RelationRecord;
    return (this.lastRelation = this.relations.get(relation) ?? this.registerRelation(relation));
  }

  /** The component that `R(Wildcard)` or `Wildcard(R)` is. Any other pair is an edge. */
  markOf(pair: Pair): ComponentRecord | undefined {
    const target = pair[PAIR_TARGET];
    if (typeof target !== 'function') return undefined;
    const relation = this.relationOf(pair[RELATION]);
    if (target === WILDCARD) return relation.subjectMark;
    return relation.id === ANY && isRelation(target) ? this.relationOf(target).targetMark : undefined;
  }

  /** The target of a pair that is not a mark, as the edge table knows it. */
  targetOf(pair: Pair): number {
    const target = asEntity(pair[PAIR_TARGET]) || this.edges.label(pair[PAIR_TARGET]);
    // A relation's `store` function may observe the object that it makes, which only becomes a pair afterwards.
    const record = pair[RELATION][RELATION_DATA].initStore && this.components.records.get(pair);
    if (record) {
      this.components.turnIntoShadow(record, this.relationOf(pair[RELATION]), target);
      this.pairObservers.set(pair, record);
    }
    return target;
  }

  override reset(index: EntityIndex): void {
    super.reset(index);
    this.pairObservers.clear();
    this.relations.clear();
    this.prefab = this.lastRelation = undefined;
  }

  private registerRelation(relation: unknown): RelationRecord {
    if (!isRelation(relation)) throw new UsageError(`Expected a relation, not ${describeValue(relation)}.`);
    const any = relation === WILDCARD ? relation : (this.relationOf(WILDCARD).relation as typeof relation);
    const rules = new Rules(this.world, relation[RELATION_DATA]);
    const record = this.addRelation(relation, rules, relation(WILDCARD), any(relation));
    this.relations.set(relation, record);
    return record;
  }
}
