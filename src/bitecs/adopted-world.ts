// A world's state, with what bitECS's calls add to it.
import { Prefab, type World, type WorldContext } from 'bitecs';
import type { TrackedQuery } from '../world/queries/tracked-query.js';
import { WorldState } from '../world/world-state.js';
import { ChangeList } from './calls/change-list.js';
import { QueryCache } from './calls/query-cache.js';
import type { EntityIndex } from './internals.js';

export class AdoptedWorld extends WorldState {
  readonly changes: ChangeList = new ChangeList(this);
  cache = new QueryCache();
  /** The query that bitECS last looked up or registered. */
  lastResolved: TrackedQuery | undefined = undefined;
  /** While bitECS runs a cascade for our `removeEntity`: what disposers have thrown, kept so as not to stop it. */
  heldErrors: unknown[] | undefined = undefined;

  constructor(
    readonly world: World,
    readonly context: WorldContext,
    index: EntityIndex,
  ) {
    super(index);
  }

  isPrefab(eid: number): boolean {
    return this.components.records.get(Prefab)?.isOn(eid) === true;
  }

  isTarget(eid: number): boolean {
    return this.context.entitiesWithRelations.has(eid);
  }

  /** As in bitECS, using it is a `TypeError` if an observer removed the entity. */
  listOf(eid: number): Set<unknown> {
    return this.context.entityComponents.get(eid) as Set<unknown>;
  }

  override reset(index: EntityIndex): void {
    super.reset(index);
    this.cache = new QueryCache();
    this.lastResolved = undefined;
  }
}
