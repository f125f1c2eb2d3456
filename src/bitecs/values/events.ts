// `declareEvent`: a component that is written in one frame, and read by every system in the next.
import { entityExists, isNested, type World } from 'bitecs';
import { ObjectPool } from '../../handles/object-pool.js';
import { UsageError } from '../../heap/errors.js';
import { requireStore } from '../../memory/component-object.js';
import { requireComponentArguments } from '../../memory/options.js';
import type { Component, ComponentOptions, Schema } from '../../stores/schema.js';
import type { Store } from '../../stores/store.js';
import { addComponent, removeComponent } from '../calls/lifecycle.js';
import { query } from '../calls/query.js';
import { requireMemory, type Memory } from '../memory.js';

/** The component that systems read. Give an entity `next` to raise the event. */
export type EventComponent<Fields extends Schema = Record<never, never>> = Component<Fields> & {
  readonly next: Component<Fields>;
};

/** One of an event's two components. */
interface Half {
  readonly component: object;
  readonly store: Store;
  readonly terms: readonly object[];
}

/** Gives a clean row another's values. Lists change hands, so nothing can run out. */
function moveRow(store: Store, row: number, source: Store, sourceRow: number): void {
  for (let index = 0; index < store.values.length; index++) {
    const field = store.values[index];
    if (field.move !== undefined) field.move(row, source.values[index], sourceRow);
    else field.copy(row, source.values[index], sourceRow);
  }
}

/** The events of one memory. Between frames all that it knows is in their components, so snapshots need nothing of it. */
class Events {
  private readonly current: Half[] = [];
  private readonly next: Half[] = [];
  private readonly world: World;
  /** A copy of a query's result, which observers may change. */
  private readonly eids: Int32Array;
  /** How many steps of this `endFrame` are done. If an observer throws, the next call goes on from there. */
  private stepCount = 0;

  constructor(memory: Memory) {
    const { steps } = memory;
    const { endFrame } = steps;
    this.world = memory.state.world;
    this.eids = new Int32Array(memory.inventory.entities.capacity);
    steps.endFrame = () => {
      this.turnOver();
      endFrame();
      this.stepCount = 0;
    };
  }

  add(current: object, next: object): void {
    // After a hot reload it may be here already.
    if (this.current.some(({ component }) => component === current)) return;
    this.current.push(this.halfOf(current));
    this.next.push(this.halfOf(next));
  }

  private halfOf(component: object): Half {
    const half = { component, store: requireStore('declareEvent', component), terms: [component] };
    // Now, so that the query is not first made in a frame that may be rolled back.
    this.list(half);
    return half;
  }

  private turnOver(): void {
    const { current, next } = this;
    for (; this.stepCount < current.length * 2; this.stepCount++) {
      const index = this.stepCount >> 1;
      if ((this.stepCount & 1) === 0) this.expire(current[index]);
      else this.deliver(current[index], next[index]);
    }
  }

  private expire(current: Half): void {
    const { eids } = this;
    for (let index = 0, count = this.list(current); index < count; index++) {
      if (current.store.rows.has(eids[index])) removeComponent(this.world, eids[index], current.component);
    }
  }

  private deliver(current: Half, next: Half): void {
    const { world } = this;
    const { store } = current;
    for (let index = 0, count = this.list(next); index < count; index++) {
      const eid = this.eids[index];
      // An observer may have raised it anew on an entity that has just been given it. That one waits for a frame.
      if (!next.store.rows.has(eid) || store.rows.has(eid)) continue;
      moveRow(store, store.prepare(eid), next.store, next.store.rows.rowOf(eid));
      try {
        removeComponent(world, eid, next.component);
      } finally {
        if (entityExists(world, eid)) addComponent(world, eid, current.component);
        else store.abandon(eid);
      }
    }
  }

  private list({ terms }: Half): number {
    const found = query(this.world, terms, isNested);
    for (let index = 0; index < found.length; index++) this.eids[index] = found[index];
    return found.length;
  }
}

const EVENTS = new WeakMap<Memory, Events>();

/**
 * Declares an event that every system sees exactly once, whatever their order. Add its `next` to an entity and write the
 * values there. From `endFrame` to the one after, the entity has the event itself. Set-up only.
 */
export function declareEvent<Fields extends Schema>(
  memory: Memory,
  name: string,
  schema: Fields,
  options: Omit<ComponentOptions<NoInfer<Fields>>, 'lifetime'> = {},
): EventComponent<Fields> {
  requireMemory('declareEvent', memory);
  requireComponentArguments(name, schema, options);
  if ('lifetime' in options) throw new UsageError(`${name}: an event has no option lifetime. It lasts one frame.`);
  for (const [key, type] of Object.entries(schema)) {
    if (key === 'next') throw new UsageError(`${name}: an event cannot have a field called next.`);
    if ((type as { source?: unknown } | undefined)?.source instanceof ObjectPool) {
      throw new UsageError(`${name}.${key}: an event cannot have a pooled field. Use objectRef or handle.`);
    }
  }
  const event = memory.steps.declare([name, `${name} (next)`], schema, options) as EventComponent<Fields>;
  const events = EVENTS.get(memory) ?? new Events(memory);
  EVENTS.set(memory, events);
  events.add(event, event.next);
  return event;
}
