// Lets bitECS's own calls add, remove and test pairs, which to them are components with a mask each.
import { entityExists, type ComponentData } from 'bitecs';
import { Observers } from '../../world/observers.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { PAIR_TARGET, type Pair } from '../internals.js';
import { noSuchEntity } from '../items/pairs.js';
import type { StockCall } from './stock-call.js';

const NO_QUERIES = { add: (): void => {}, forEach: (): void => {} };

/** Does the second half of adding a pair. It throws at an entity that an observer has removed, before bitECS can. */
function finishAdding(state: AdoptedWorld, call: StockCall): void {
  const { addition } = call;
  if (addition === undefined) return;
  const { subject, target, finish } = addition;
  call.addition = undefined;
  call.phase = 'free';
  finish();
  if (!state.entities.isLive(subject)) throw noSuchEntity('add', subject);
  if (typeof target === 'number' && !entityExists(state.world, target)) throw noSuchEntity('add', target);
  call.phase = 'adding';
}

function createMask(state: AdoptedWorld, call: StockCall, pair: Pair): object {
  const { pairs } = state.items;
  const read = (eid: number): boolean => {
    finishAdding(state, call);
    return call.phase === 'free' ? pairs.has(eid, pair) : call.phase === 'adding';
  };
  const add = (eid: number): void => {
    if (state.entities.isLive(eid)) state.changes.needsOf(pair, eid).require();
    call.addition = { subject: eid, target: pair[PAIR_TARGET], finish: pairs.beginAdding(eid, pair) };
    call.phase = 'adding';
    if (!state.entities.isLive(eid)) finishAdding(state, call);
  };
  const remove = (eid: number): void => {
    pairs.remove(eid, pair);
    if (!state.entities.isLive(eid)) throw noSuchEntity('remove', eid);
    call.phase = 'removing';
  };
  return new Proxy(
    {},
    { get: (_, key) => Number(read(Number(key))), set: (_, key, bit) => ((bit ? add : remove)(Number(key)), true) },
  );
}

/** Its mask has a generation below 0, which bitECS's loops over generations never reach. */
export function createPairData(state: AdoptedWorld, call: StockCall, pair: Pair): ComponentData {
  const { context } = state;
  const id = context.componentCount++;
  const mark = state.markOf(pair);
  if (mark === undefined) state.targetOf(pair);
  const observers = mark ??
    state.pairObservers.get(pair) ?? { onSet: new Observers(state), onGet: new Observers(state) };
  const { onSet, onGet } = observers;
  state.pairObservers.set(pair, observers);
  Reflect.set(context.entityMasks, ~id, createMask(state, call, pair));
  const notify = (eid: number, data: unknown): void => {
    const { phase, addition } = call;
    if (phase === 'free') return onSet.notifyWith(eid, data);
    // The calls that follow for the pair's wildcards have no data, but for a store with a field of that name.
    if (addition === undefined) return;
    Object.assign(call, { phase: 'free', addition: undefined });
    state.errors.notifyWith(onSet, eid, data);
    Object.assign(call, { phase, addition });
  };
  return {
    id,
    generationId: ~id,
    bitflag: 1,
    ref: pair,
    queries: NO_QUERIES as unknown as ComponentData['queries'],
    setObservable: { subscribe: onSet.subscribe.bind(onSet), notify },
    getObservable: { subscribe: onGet.subscribe.bind(onGet), notify: onGet.gather.bind(onGet) },
  };
}
