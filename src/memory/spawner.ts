// Spawning an archetype by its plan.
import type { WorldCalls } from '../world/world-calls.js';
import { Needs } from '../stores/needs.js';
import type { Store } from '../stores/store.js';
import { peekId, takeId } from '../world/entities/entity-index.js';
import { planSpawn, type SpawnPlan } from './spawn-plan.js';
import { ARCHETYPE } from './component-object.js';
import type { WorldState } from '../world/world-state.js';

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

export class Spawner {
  readonly [ARCHETYPE] = true;
  private readonly needs = new Needs();
  private plan: SpawnPlan | undefined = undefined;
  private version = -1;

  constructor(
    private readonly state: WorldState,
    private readonly calls: WorldCalls,
    protected readonly components: readonly object[],
  ) {
    this.replan();
  }

  spawn(): number {
    const { state } = this;
    const { entities } = state;
    if (this.version !== state.version) this.replan();
    const { plan } = this;
    const eid = peekId(entities.index);
    if (plan === undefined) return this.spawnStepByStep();
    if (eid > entities.highestEid) this.admit(eid);
    if (entities.births[eid] !== 0) return this.spawnStepByStep();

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

  trySpawn(): number {
    const { entities } = this.state;
    if (this.version !== this.state.version) this.replan();
    const needs = this.plan === undefined ? this.calls.needsOfAll(this.components) : this.needs;
    return peekId(entities.index) <= entities.limit && needs.isMet() ? this.spawn() : 0;
  }

  private admit(eid: number): void {
    this.needs.require();
    this.state.admit(eid);
  }

  private spawnStepByStep(): number {
    return this.calls.addEntity(this.components);
  }

  private replan(): void {
    this.plan = planSpawn(this.state, this.calls, this.components, this.needs);
    this.version = this.state.version;
  }
}
