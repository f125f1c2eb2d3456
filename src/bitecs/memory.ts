// `createMemory`: the one object through which a game reaches budgets, snapshots and workers.
import { $internal, registerComponent, type ComponentRef, type InternalWorld, type World } from 'bitecs';
import { disposeSymbol } from '../heap/disposable.js';
import type { FrameScratch } from '../containers/frame/frame-scratch.js';
import { describeValue, requireObject } from '../heap/arguments.js';
import { refuseUnbound, UsageError } from '../heap/errors.js';
import type { Heap } from '../heap/heap.js';
import { createReport } from '../profiler/report/create-report.js';
import type { MemoryReport } from '../profiler/report/memory-report.js';
import { callAll } from '../heap/first-error.js';
import type { Component, ComponentOptions, Schema } from '../stores/schema.js';
import type { Store } from '../stores/store.js';
import { PlannedArchetype, type Archetype } from './archetype.js';
import { callsOf } from './calls/world-calls.js';
import type { WorldCalls } from '../world/world-calls.js';
import { ItemNeeds } from './items/item-needs.js';
import { LateQueries } from './terms/late-queries.js';
import { FrameComponents } from '../memory/frame-components.js';
import { MemoryInventory } from '../memory/inventory.js';
import { MemoryLayout } from '../memory/layout.js';
import { readBudgets, requireComponentArguments, type MemoryOptions } from '../memory/options.js';
import { Rest } from '../memory/rest.js';
import { dropMemory, limitWorld } from '../memory/world-limits.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { Snapshots } from '../snapshots/snapshots.js';
import { stateOf } from './stock/context.js';
import { createComponentObject, linkedStore } from '../memory/component-object.js';
import { Team, type TeamOptions, type WorkerTeam } from '../workers/team.js';
import type { WorldMemory } from '../world/world-tables.js';
import type { AdoptedWorld } from './adopted-world.js';

/** @internal The steps that opt-ins wrap. So a bundle that uses none of them has none of their code. */
export interface MemorySteps {
  /** Declares a component for each name, all or none. Returns the first, and each has the one after it as its `next`. */
  declare: (names: readonly string[], schema: Schema, options: ComponentOptions) => object;
  /** Makes a component known to the world, when it is declared and after each reset. */
  register: (component: object) => void;
  endFrame: () => void;
}

/** The budgets of one world, and all that lives within them. Made by `createMemory`. */
export class Memory {
  /** Holds every column. Allocators of your own that you put on it are reported and rolled back with the rest. */
  readonly heap: Heap;
  /** Scratch that lasts until `endFrame`. */
  readonly frame: FrameScratch;
  /** @internal */
  readonly inventory: MemoryInventory;
  /** @internal */
  readonly state: AdoptedWorld;
  /** @internal */
  readonly components: object[] = [];
  /** @internal */
  readonly steps: MemorySteps;
  /** @internal */
  readonly layout: MemoryLayout;
  /** @internal */
  readonly rest: Rest;
  private readonly calls: WorldCalls;
  private readonly link: WorldMemory;
  private readonly frameComponents: FrameComponents;
  private readonly snapshots: Snapshots;
  private readonly lateQueries = new LateQueries();
  private teams: { readonly isDisposed: boolean; dispose(): void }[] = [];

  /** @internal */
  constructor(state: AdoptedWorld, layout: MemoryLayout) {
    this.state = state;
    this.calls = callsOf(state);
    this.layout = layout;
    this.rest = new Rest(state, layout.heap);
    this.heap = layout.heap;
    this.frame = layout.frame;
    this.link = {
      storeOf: (component) => this.storeOf(component),
      afterReset: () => this.afterReset(),
      dispose: () => this.dispose(),
    };
    this.steps = {
      declare: (names, schema, options) => this.declare(names, schema, options),
      register: (component) => void registerComponent(state.world, component),
      endFrame: () => {
        this.frameComponents.removeAll();
        state.queries.commit();
        this.frame.endFrame();
      },
    };
    state.memory = this.link;
    state.changes.counter ??= new ItemNeeds(state, state.items);
    state.idOrder = layout.budgets.queryOrder?.create(state);
    state.entities.isOrderedById = state.idOrder !== undefined;
    if (layout.budgets.debug && state.idOrder === undefined) state.onNewQuery = (terms) => this.lateQueries.note(terms);
    limitWorld(state, layout.budgets);
    this.inventory = new MemoryInventory(layout, state, () => this.snapshots.bytes);
    this.frameComponents = new FrameComponents(state, this.calls);
    this.snapshots = new Snapshots(state, layout, this.frameComponents);
  }

  /** Declares a component and reserves its columns, which never move. Set-up only. An empty schema makes a tag. */
  component<Fields extends Schema>(
    name: string,
    schema: Fields,
    options: ComponentOptions<NoInfer<Fields>> = {},
  ): Component<Fields> {
    this.requireOpen();
    requireComponentArguments(name, schema, options);
    return this.steps.declare([name], schema, options) as Component<Fields>;
  }

  /** Prepares the quickest way to add entities with these components, which need not be this memory's. Set-up only. */
  archetype(...components: ComponentRef[]): Archetype {
    this.requireOpen();
    for (const component of components) {
      if (Array.isArray(component) && component.some((item) => this.state.components.records.has(item))) {
        throw new UsageError('archetype takes its components one by one, not in an array.');
      }
      if (Object(component) !== component) {
        throw new UsageError(`archetype needs components, not ${describeValue(component)}.`);
      }
    }
    return new PlannedArchetype(this.state, this.calls, components);
  }

  /** Takes frame components off their entities, commits removals, and invalidates all that came from `frame`. */
  endFrame(): void {
    if (this === undefined) refuseUnbound();
    this.requireOpen();
    this.frameComponents.requireSettled();
    this.lateQueries.hasBegun = true;
    this.steps.endFrame();
  }

  /** Reserves room for one saved state of the world. Set-up only. */
  createSnapshot(): Snapshot {
    this.requireOpen();
    return this.snapshots.create();
  }

  /** Overwrites `snapshot` with the world as it is. Call it between frames. O(bytes in use). */
  save(snapshot: Snapshot): void {
    this.requireOpen();
    this.rest.begin('save');
    try {
      this.snapshots.save(snapshot);
    } finally {
      this.rest.end();
    }
  }

  /** Puts the world back as it was saved. No observer is called; columns and query arrays stay valid. */
  restore(snapshot: Snapshot): void {
    this.requireOpen();
    this.rest.begin('restore');
    try {
      this.snapshots.restore(snapshot);
    } finally {
      this.rest.end();
    }
  }

  /** A 30-bit hash of the entities, their components and their values. Equal histories give equal hashes. */
  checksum(): number {
    this.requireOpen();
    this.lateQueries.warn();
    return this.snapshots.hash();
  }

  /** Shares the numeric columns of some components with worker threads. Needs `shared: true`. Set-up only. */
  share<Components extends Readonly<Record<string, object>>>(
    components: Components,
    options: TeamOptions,
  ): WorkerTeam<Components> {
    this.requireOpen();
    if (!this.layout.budgets.shared) throw new UsageError('share needs a memory made with `shared: true`.');
    if (!components || Array.isArray(components))
      throw new UsageError('share takes its components by name, as in { Position }.');
    const stores = new Map<string, Store>();
    for (const [key, component] of Object.entries(requireObject('share', 'components', components))) {
      const store = this.storeOf(component);
      if (store === undefined) throw new UsageError(`share: ${key} is not a component of this memory.`);
      stores.set(key, store);
    }
    const team = new Team<Components>(this.state, this.layout, stores, options);
    this.teams = [...this.teams.filter(({ isDisposed }) => !isDisposed), team];
    return team;
  }

  /** Use, peak and capacity of every budget, with sizes to paste back into the code. Allocates. */
  report(): MemoryReport {
    return createReport(this.inventory);
  }

  /** Releases every row, snapshot and team, and lifts the entity budget. The components cannot be added again. */
  dispose(): void {
    if (this.state.memory !== this.link) return;
    for (const team of this.teams) team.dispose();
    dropMemory(this.state);
    this.state.carrier = this.state.onNewQuery = undefined;
    try {
      this.snapshots.dispose();
    } finally {
      callAll(this.layout.stores, (store) => store.dispose(), undefined);
    }
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  private declare(names: readonly string[], schema: Schema, options: ComponentOptions): object {
    const stores = this.layout.addStores(names, schema, options, this.state.entities.births);
    const components: object[] = [];
    this.rest.addSources(schema);
    for (const store of [...stores].reverse()) components.unshift(createComponentObject(store, components[0]));
    for (const [index, component] of components.entries()) {
      this.steps.register(component);
      this.components.push(component);
      this.inventory.add(stores[index]);
      if (options.lifetime === 'frame') this.frameComponents.add(component, stores[index]);
    }
    return components[0];
  }

  private storeOf(component: object): Store | undefined {
    const store = linkedStore(component);
    return store !== undefined && this.layout.stores.includes(store) ? store : undefined;
  }

  private afterReset(): void {
    const { state, components } = this;
    limitWorld(state, this.layout.budgets);
    for (const component of components) this.steps.register(component);
    // A disposer may already be filling the new world, and what it adds stays.
    const releaseOld = (component: object): void => {
      const record = state.components.records.get(component);
      record?.store?.detachAll((eid) => record.isOn(eid));
    };
    callAll(components, releaseOld, undefined);
  }

  /** @internal */
  requireOpen(): void {
    if (this.state.memory !== this.link) throw new UsageError('The memory has been disposed.');
  }
}

/** @internal Throws a `UsageError` unless `memory` is one, and is open. */
export function requireMemory(owner: string, memory: Memory): void {
  // Not `instanceof`: a program that both requires and imports the package has two classes.
  if (memory?.steps === undefined) throw new UsageError(`${owner} needs a memory first, from createMemory.`);
  memory.requireOpen();
}

/** Gives a world from this module's `createWorld` its budgets. A world has one memory at a time. */
export function createMemory(world: World, options: MemoryOptions): Memory {
  const context = (world as Partial<InternalWorld> | undefined)?.[$internal];
  if (context?.entityIndex.versioning) {
    throw new UsageError(
      'createMemory: versioned entity ids are too large to index a column. ' +
        'Make the world without versioning, and keep references to entities in `entityRef` fields.',
    );
  }
  const state = context && stateOf(world);
  if (state === undefined)
    throw new UsageError("createMemory needs a world first, made by the createWorld of 'stillheap/bitecs'.");
  if (state.memory !== undefined) throw new UsageError('createMemory: this world has a memory already.');
  const budgets = readBudgets(options);
  if (state.entities.highestEid > budgets.entities) {
    throw new UsageError(
      `createMemory: the world has used ids up to ${state.entities.highestEid}. Raise \`entities\`, or reset it.`,
    );
  }
  if (budgets.edges !== undefined && state.edges.liveCount > budgets.edges) {
    throw new UsageError(`createMemory: the world has ${state.edges.liveCount} edges already. Raise \`edges\`.`);
  }
  return new Memory(state, new MemoryLayout(budgets));
}
