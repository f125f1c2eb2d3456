import type { EntityId } from 'bitecs';
import { Needs } from '../stores/needs.js';
import type { Store } from '../stores/store.js';
import { peekId, takeId } from '../world/entities/entity-index.js';
import { planSpawn, type SpawnPlan } from './spawn-plan.js';
import { ARCHETYPE } from './component-object.js';
import type { WorldState } from '../world/world-state.js';

/** A fixed set of components that can be put on a new entity in one quick step. */
export interface Archetype {
  /** The same as `addEntity(world, ...components)`. If a budget is full it throws a `CapacityError` and adds nothing. */
  spawn(): EntityId;
  /** As `spawn`, but returns 0 when a budget is full. */
  trySpawn(): EntityId;
}

function attachAll(stores: readonly Store[], needs: Needs, eid: number): void {
  needs.require();
  try {
    for (let index = 0; index < stores.length; index++) stores[index].attach(eid);
  } catch (error) {
    // There was room, but a pool's `create` has thrown.
    for (const store of stores) store.detach(eid);
    throw error;
  }
}

export class PlannedArchetype implements Archetype {
  readonly [ARCHETYPE] = true;
  private readonly needs = new Needs();
  private plan: SpawnPlan | undefined = undefined;
  private version = -1;

  constructor(
    private readonly state: WorldState,
    private readonly components: readonly object[],
  ) {
    this.replan();
  }

  spawn(): EntityId {
    const { state } = this;
    const { entities } = state;
    if (this.version !== state.version) this.replan();
    const { plan } = this;
    const eid = peekId(entities.index);
    if (plan === undefined) return this.spawnStepByStep();
    if (eid > entities.highestEid) this.admit(eid);
    if (entities.relationCounts[eid] !== 0 || entities.births[eid] !== 0) return this.spawnStepByStep();

    const { pages, pageBits, numericStores, otherStores, entering, leaving } = plan;
    if (otherStores.length > 0) attachAll(otherStores, this.needs, eid);
    numericStores?.attach(eid);
    takeId(entities.index);
    entities.stamp(eid);
    for (let index = 0; index < pages.length; index++)
      pages[index].has[eid] = pages[index].settled[eid] = pageBits[index];
    for (let index = 0; index < entering.length; index++) entering[index].enter(eid);
    for (let index = 0; index < leaving.length; index++) leaving[index].leave(eid);
    return eid;
  }

  trySpawn(): EntityId {
    const { entities } = this.state;
    if (this.version !== this.state.version) this.replan();
    const needs = this.plan === undefined ? this.state.changes.needsOfAll(this.components) : this.needs;
    return peekId(entities.index) <= entities.limit && needs.isMet() ? this.spawn() : 0;
  }

  private admit(eid: number): void {
    this.needs.require();
    this.state.admit(eid);
  }

  private spawnStepByStep(): EntityId {
    const { changes } = this.state;
    return changes.add(changes.pushAll(this.components), undefined);
  }

  private replan(): void {
    this.plan = planSpawn(this.state, this.components, this.needs);
    this.version = this.state.version;
  }
}
