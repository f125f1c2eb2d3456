// Components that `endFrame` takes off every entity.
import { UsageError } from '../heap/errors.js';
import type { Store } from '../stores/store.js';
import type { WorldCalls } from '../world/world-calls.js';
import { isAlive } from '../world/entities/entity-index.js';
import type { WorldState } from '../world/world-state.js';

/** Observers of the removals may add frame components, which must go too, as their memory is about to. */
const MAX_ROUNDS = 64;

/** The components with `lifetime: 'frame'`. */
export class FrameComponents {
  private readonly components: object[] = [];
  private readonly stores: Store[] = [];

  constructor(
    private readonly state: WorldState,
    private readonly calls: WorldCalls,
  ) {}

  add(component: object, store: Store): void {
    this.components.push(component);
    this.stores.push(store);
  }

  /** One that some entity has. */
  findInUse(): Store | undefined {
    for (let index = 0; index < this.stores.length; index++) {
      if (this.stores[index].liveCount > 0) return this.stores[index];
    }
    return undefined;
  }

  /**
   * A row that is on its way to or from an entity cannot be taken off it, and may have lists in the frame. Nor can one
   * that `resetWorld` has yet to release, once a new entity has its id.
   */
  requireSettled(): void {
    const { entities, components } = this.state;
    for (let index = 0; index < this.stores.length; index++) {
      const { holders, rows, name } = this.stores[index];
      const record = components.records.get(this.components[index]);
      for (let at = 0; holders !== undefined && at < holders.count; at++) {
        const eid = holders.eids[at];
        const entry = rows.table[eid];
        if (entry === 0 || (entry > 0 && (record?.isOn(eid) === true || !isAlive(entities.index, eid)))) continue;
        throw new UsageError(`endFrame cannot be called by a callback while ${name} is being added or removed.`);
      }
    }
  }

  /** Takes them off every entity, in the order in which they were added. If an observer throws, call it again. */
  removeAll(): void {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      for (let index = 0; index < this.stores.length; index++) this.remove(this.components[index], this.stores[index]);
      if (this.findInUse() === undefined) return;
    }
    throw new UsageError(`endFrame: an observer keeps adding the frame component ${this.findInUse()?.name} back.`);
  }

  private remove(component: object, store: Store): void {
    const { state } = this;
    const { holders } = store;
    if (holders === undefined) return;
    for (let index = 0; index < holders.count; index++) {
      const eid = holders.eids[index];
      if (!store.rows.has(eid)) continue;
      // It can be dead if another world on the same entity index removed it.
      if (isAlive(state.entities.index, eid)) this.calls.removeComponent(eid, component);
      else store.detach(eid);
    }
    holders.prune(store.rows);
  }
}
