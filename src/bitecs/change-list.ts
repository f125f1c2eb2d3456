import { entityExists, getEntityComponents } from 'bitecs';
import { Demand } from '../stores/demand.js';
import type { Store } from '../stores/store.js';
import { ArgumentStack } from './argument-stack.js';
import { addItem, createEntity, recordFor, removeItem } from './changes.js';
import { inheritedTarget } from './internals.js';
import type { WorldState } from './world-state.js';

/** Applies the components of a call that names several. Their budgets are checked together: all fit, or none is added. */
export class ChangeList extends ArgumentStack {
  private readonly demand = new Demand();
  private readonly counted: Store[] = [];
  private countedCount = 0;

  constructor(private readonly state: WorldState) {
    super();
  }

  /** Adds the items to an entity, or to a new one if `eid` is undefined. Returns the entity. */
  add(start: number, eid: number | undefined): number {
    const { state, items, top } = this;
    try {
      if (state.memory !== undefined) this.measure(start, eid ?? 0).require();
      const target = eid ?? createEntity(state);
      for (let index = start; index < top; index++) addItem(state, target, items[index]);
      return target;
    } finally {
      this.top = start;
    }
  }

  remove(start: number, eid: number): void {
    const { state, items, top } = this;
    try {
      for (let index = start; index < top; index++) removeItem(state, eid, items[index]);
    } finally {
      this.top = start;
    }
  }

  /** What adding one item would take. Valid until the next call. */
  demandOf(item: unknown, eid: number): Demand {
    this.push(item);
    const demand = this.measure(this.top - 1, eid);
    this.top--;
    return demand;
  }

  private measure(start: number, eid: number): Demand {
    this.demand.clear();
    this.countedCount = 0;
    for (let index = start; index < this.top; index++) {
      const record = recordFor(this.state, this.items[index]);
      if (record !== undefined) this.count(record.store, eid);
      else this.countInherited(this.items[index], eid, undefined);
    }
    return this.demand;
  }

  private count(store: Store | undefined, eid: number): void {
    if (store === undefined || store.supplies.length === 0 || store.rows.has(eid)) return;
    for (let index = 0; index < this.countedCount; index++) if (this.counted[index] === store) return;
    this.counted[this.countedCount++] = store;
    this.demand.add(store);
  }

  /** `IsA(prefab)` brings the components of the prefab and of its ancestors. */
  private countInherited(item: unknown, eid: number, visited: Set<number> | undefined): void {
    const { world, components } = this.state;
    const prefab = inheritedTarget(item);
    if (prefab === undefined || visited?.has(prefab) || !entityExists(world, prefab)) return;
    const seen = (visited ?? new Set<number>()).add(prefab);
    for (const component of getEntityComponents(world, prefab)) {
      this.count(components.records.get(component)?.store, eid);
      this.countInherited(component, eid, seen);
    }
  }
}
