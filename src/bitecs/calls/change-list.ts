// Adding and removing several components as one change.
import { entityExists, getEntityComponents } from 'bitecs';
import { Needs } from '../../stores/needs.js';
import type { Store } from '../../stores/store.js';
import { createEntity } from '../../world/steps.js';
import { addItem, recordFor, removeItem, type StockWorld } from './items.js';
import { inheritedTarget } from '../internals.js';
import { requireUsable } from '../../memory/component-object.js';

/**
 * The components of a call that names several. They are copied here, so that the call needs no array of its own, and
 * their budgets are checked together: all fit, or none is added. It is a stack, because observers make calls too.
 */
export class ChangeList {
  private top = 0;
  private readonly items: unknown[] = [];
  private readonly needs = new Needs();
  private readonly counted: Store[] = [];
  private countedCount = 0;

  constructor(private readonly state: StockWorld) {}

  private push(item: unknown): void {
    this.items[this.top++] = item;
  }

  /** Pushes the first `count` of up to six named arguments. Returns the `start` to give `add` or `remove`. */
  pushNamed(count: number, a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown): number {
    if (count > 0) this.push(a);
    if (count > 1) this.push(b);
    if (count > 2) this.push(c);
    if (count > 3) this.push(d);
    if (count > 4) this.push(e);
    if (count > 5) this.push(f);
    return this.top - count;
  }

  pushAll(items: readonly unknown[]): number {
    for (let index = 0; index < items.length; index++) this.push(items[index]);
    return this.top - items.length;
  }

  /** Adds the items to an entity, or to a new one if `eid` is undefined. Returns the entity. */
  add(start: number, eid: number | undefined): number {
    const { state, items, top } = this;
    try {
      this.measure(start, eid ?? 0).require();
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
  needsOf(item: unknown, eid: number): Needs {
    this.push(item);
    return this.measureAndPop(this.top - 1, eid);
  }

  /** What a new entity with these items would take. */
  needsOfAll(items: readonly unknown[]): Needs {
    return this.measureAndPop(this.pushAll(items), 0);
  }

  private measureAndPop(start: number, eid: number): Needs {
    try {
      return this.measure(start, eid);
    } finally {
      this.top = start;
    }
  }

  private measure(start: number, eid: number): Needs {
    this.needs.clear();
    this.countedCount = 0;
    for (let index = start; index < this.top; index++) {
      const record = recordFor(this.state, this.items[index]);
      if (record !== undefined) this.count(record.store, eid);
      else {
        requireUsable(this.items[index], this.state.memory);
        this.countInherited(this.items[index], eid, undefined);
      }
    }
    return this.needs;
  }

  private count(store: Store | undefined, eid: number): void {
    if (store === undefined || store.supplies.length === 0 || store.rows.has(eid)) return;
    for (let index = 0; index < this.countedCount; index++) if (this.counted[index] === store) return;
    this.counted[this.countedCount++] = store;
    this.needs.add(store);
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
