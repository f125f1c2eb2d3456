// Replaces what lies under a bitECS world.
import { $internal, type InternalWorld, type World, type WorldContext } from 'bitecs';
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { AdoptedWorld } from '../adopted-world.js';
import { hookComponents } from './component-hooks.js';
import { hookEntities } from './entity-hooks.js';
import { hookHierarchies } from './hierarchy-hooks.js';
import { hookQueries } from './query-hooks.js';
import { StockCall } from './stock-call.js';

const INTERNAL: typeof $internal = $internal;

type HierarchyCache = WorldContext['hierarchyQueryCache'];

/**
 * What `world[$internal]` holds. To bitECS it is a world context like any other, but its collections are views of a
 * `AdoptedWorld`, so stock calls keep the same books as ours.
 */
class Context {
  readonly stillheap: AdoptedWorld;
  private hierarchyCache: HierarchyCache;

  constructor(world: World, original: WorldContext) {
    const { hierarchyQueryCache, ...members } = original;
    this.hierarchyCache = hierarchyQueryCache;
    this.stillheap = new AdoptedWorld(world, Object.assign(this, members), original.entityIndex);
    hook(this.stillheap);
  }

  get hierarchyQueryCache(): HierarchyCache {
    return this.hierarchyCache;
  }

  /** `resetWorld` gives every member a new, empty value, and this one last. Nothing else assigns it. */
  set hierarchyQueryCache(cache: HierarchyCache) {
    const state = this.stillheap;
    this.hierarchyCache = cache;
    state.reset(state.context.entityIndex);
    hook(state);
    state.memory?.afterReset();
  }
}

function hook(state: AdoptedWorld): void {
  const call = new StockCall();
  hookEntities(state, call);
  hookQueries(state, hookComponents(state, call));
  hookHierarchies(state, call);
}

/** Puts a new, empty bitECS world on the garbage-free structures. */
export function adoptWorld(world: World): AdoptedWorld {
  const context = new Context(world, (world as InternalWorld)[$internal]);
  (world as Record<typeof $internal, object>)[$internal] = context;
  return context.stillheap;
}

/** `undefined` for a world that stock bitECS made, or one with versioned ids. */
export function stateOf(world: World): AdoptedWorld | undefined {
  return (world as Record<typeof $internal, Partial<Context> | undefined>)[INTERNAL]?.stillheap;
}

/** `stateOf` for a call that bitECS does not have, and so has no error of its own for what is not a world. */
export function checkedStateOf(owner: string, world: World): AdoptedWorld | undefined {
  const context = (world as Record<typeof $internal, Partial<Context> | undefined> | undefined)?.[INTERNAL];
  if (context === undefined) throw new UsageError(`${owner} needs a world first, not ${describeValue(world)}.`);
  return context.stillheap;
}
