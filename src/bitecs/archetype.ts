// An archetype: a spawner that can also relate what it spawns.
import { IsA, type EntityId, type Relation } from 'bitecs';
import type { Vector } from '../containers/vectors/vector.js';
import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { requireStore, requireUsable } from '../memory/component-object.js';
import { BatchSpawner } from '../memory/batch-spawner.js';
import type { Needs } from '../stores/needs.js';
import { RowTemplate } from '../stores/row-template.js';
import type { ComponentValues } from '../stores/schema.js';
import type { RelationRecord } from '../world/components/relation-record.js';
import type { WorldCalls } from '../world/world-calls.js';
import type { AdoptedWorld } from './adopted-world.js';
import { RELATION_DATA, type Relation as StockRelation } from './internals.js';

/** A fixed set of components that can be put on a new entity in one quick step. */
export interface Archetype {
  /** The same as `addEntity(world, ...components)`. If a budget is full it throws a `CapacityError` and adds nothing. */
  spawn(): EntityId;
  /** As `spawn`, but returns 0 when a budget is full. */
  trySpawn(): EntityId;
  /**
   * The same as `count` calls of `spawn`, but all or none. Their ids replace the elements of `out`. If a budget has no
   * room for them all, or `out` has not, it throws a `CapacityError`.
   */
  spawnMany(count: number, out?: Vector): void;
  /** As `spawnMany`, but returns false when there is no room. */
  trySpawnMany(count: number, out?: Vector): boolean;
  /** The same as `addEntity(world, ...components, relation(target))`. A target that does not exist is a `UsageError`. */
  spawnChild(relation: Relation<unknown>, target: EntityId): EntityId;
  /** As `spawnChild`, but returns 0 when a budget is full. */
  trySpawnChild(relation: Relation<unknown>, target: EntityId): EntityId;
  /**
   * A new archetype that spawns with these values, and with the component if this one lacks it. The values are checked
   * and copied now. Each entity retains a handle among them; the archetype does not. Set-up only.
   */
  with<Declared extends object>(component: Declared, values: ComponentValues<NoInfer<Declared>>): Archetype;
}

export class PlannedArchetype extends BatchSpawner implements Archetype {
  constructor(
    private readonly world: AdoptedWorld,
    calls: WorldCalls,
    components: readonly object[],
    templates: readonly RowTemplate[] = [],
  ) {
    super(world, calls, components, templates);
  }

  with(component: object, values: unknown): Archetype {
    const { world, components, templates } = this;
    const store = requireStore('with', component);
    requireUsable(component, world.memory);
    const old = templates.find((template) => template.store === store);
    const added = new RowTemplate(store, values, old);
    return new PlannedArchetype(
      world,
      this.calls,
      components.includes(component) ? components : [...components, component],
      [...templates.filter((template) => template !== old), added],
    );
  }

  spawnChild(relation: Relation<unknown>, target: EntityId): EntityId {
    const record = this.requireTarget(relation, target);
    this.needsOfChild(record, target)?.require();
    if (relation === IsA) this.world.carrier?.fits(0, IsA(target), true);
    return this.relate(this.spawn(), record, target);
  }

  trySpawnChild(relation: Relation<unknown>, target: EntityId): EntityId {
    const record = this.requireTarget(relation, target);
    if (relation === IsA && this.world.carrier?.fits(0, IsA(target), false) === false) return 0;
    const eid = this.needsOfChild(record, target)?.isMet() === false ? 0 : this.trySpawn();
    return eid === 0 ? 0 : this.relate(eid, record, target);
  }

  private requireTarget(relation: Relation<unknown>, target: EntityId): RelationRecord {
    const { world } = this;
    if (!world.entities.isLive(target)) {
      throw new UsageError(`spawnChild: the target ${describeValue(target)} is not an entity of this world.`);
    }
    const record = world.relationOf(relation);
    const makePair = record.relation as StockRelation;
    // Only a relation with a store needs the pair itself.
    if (makePair[RELATION_DATA].initStore !== undefined) world.targetOf(makePair(target));
    return record;
  }

  /** `undefined` where it is one edge, for which there is room, beside what `spawn` checks. */
  private needsOfChild(relation: RelationRecord, target: EntityId): Pick<Needs, 'isMet' | 'require'> | undefined {
    const { edges, changes } = this.world;
    if (edges.liveCount + this.components.length < edges.capacity && relation.relation !== IsA) return undefined;
    const needs = changes.needsOfAll(this.components);
    changes.counter?.countPair(relation, 0, target);
    return needs;
  }

  /** An observer of the spawn may have removed either end, or taken the last edge. */
  private relate(eid: EntityId, relation: RelationRecord, target: EntityId): EntityId {
    const { entities, items, changes } = this.world;
    const birth = entities.births[eid];
    try {
      if (entities.isLive(eid) && entities.isLive(target)) items.pairs.relate(relation, eid, target);
    } catch (error) {
      changes.counter?.takeBack(error, undefined, eid, birth);
      throw error;
    }
    return eid;
  }
}
