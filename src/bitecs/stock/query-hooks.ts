// Lets bitECS's own query calls work on our tables. To them a query is a view of one of ours.
import type { Query } from 'bitecs';
import { PairQuery } from '../../world/queries/pair-query.js';
import type { TrackedQuery } from '../../world/queries/tracked-query.js';
import { Stack } from '../../world/tables/stack.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { OPERATOR_TERMS, OPERATOR_TYPE, type Term } from '../internals.js';
import { reorder } from '../terms/hierarchy.js';
import type { Definition } from '../terms/query-registry.js';
import { override } from './override.js';

/** bitECS's key for a query, such as `3-not(4,5)`, is all that some of its calls give. */
function parseTerms(key: string, componentsById: readonly unknown[]): Term[] {
  const open: Term[][] = [[]];
  for (const [token] of key.matchAll(/\w+\(|\)|\d+/g)) {
    if (token === ')') open.shift();
    else if (!token.endsWith('(')) open[0].push(componentsById[Number(token)] as Term);
    else {
      open.unshift([]);
      open[1].push({ [OPERATOR_TYPE]: token[0].toUpperCase() + token.slice(1, -1), [OPERATOR_TERMS]: open[0] });
    }
  }
  return open[0];
}

function createView(state: AdoptedWorld, query: TrackedQuery | PairQuery): object {
  const { pairs } = state.queries;
  const isPaired = query instanceof PairQuery;
  const observers = () => (isPaired ? pairs.observersOf(query) : query);
  const listLeavers = (): number[] => {
    if (!isPaired) return query.listLeavers();
    const leavers = new Stack();
    pairs.lists.pushLeavers(query.list, leavers);
    return leavers.items;
  };
  return {
    get dense(): number[] | Uint32Array {
      return state.idOrder === undefined ? query.result : state.idOrder.listForOthers(query);
    },
    get sparse(): number[] {
      const places: number[] = [];
      for (const [place, eid] of query.ids.entries()) places[eid] = place;
      return places;
    },
    has: (eid: number): boolean => (isPaired ? pairs.lists.members.find(query.list, eid) !== 0 : query.has(eid)),
    // bitECS fills a query that it has registered, which has been done by then.
    add(): void {},
    sort(compare?: (a: number, b: number) => number): void {
      const members = Array.from(state.idOrder?.listForOthers(query) ?? query.ids);
      state.sorted.clear();
      for (const eid of members.sort(compare)) state.sorted.push(0, eid);
      if (state.idOrder === undefined) reorder(state, query);
      else state.idOrder.noteSorted(query);
    },
    toRemove: {
      get dense(): number[] {
        return listLeavers();
      },
      has: (eid: number): boolean => (isPaired ? pairs.lists.isLeaving(query.list, eid) : query.placeOf(eid) < 0),
    },
    get addObservable() {
      return observers().onAdd;
    },
    get removeObservable() {
      return observers().onRemove;
    },
  };
}

export function hookQueries(state: AdoptedWorld, componentsById: readonly unknown[]): void {
  const { context, queries, registry } = state;
  const meanings = new Map<string, { readonly definition: Definition; readonly target: number }>();
  const views = new Map<TrackedQuery | PairQuery, object>();
  const meaningOf = (key: string) => {
    const meaning = meanings.get(key) ?? {
      definition: registry.entryOf(parseTerms(key, componentsById)).definition,
      target: registry.cache.target,
    };
    meanings.set(key, meaning);
    return meaning;
  };

  override(context.queries, { add(): void {} });
  override(context.queriesHashMap, {
    /** A pair query is always found, because registering it here does not go through the whole world. */
    get(key: string): object | undefined {
      const { definition, target } = meaningOf(key);
      if (
        definition.shape === undefined &&
        definition.query?.awake === undefined &&
        (definition.query?.isBuffered ?? true)
      )
        return undefined;
      const query = registry.open(definition, target, false);
      if (!views.has(query)) views.set(query, createView(state, query));
      return views.get(query);
    },
    set(key: string, stockQuery: Query): void {
      const { definition, target } = meaningOf(key);
      override(stockQuery, createView(state, registry.register(definition, target, 'buffer' in stockQuery.dense)));
    },
    delete(key: string): void {
      const { definition, target } = meaningOf(key);
      const { shape, query } = definition;
      if (shape !== undefined) queries.pairs.lists.setDormant(queries.pairs.listOf(shape, target), true);
      if (query !== undefined) query.isRemoved = queries.hasStrays = true;
      definition.query = undefined;
      state.version++;
    },
  });
  override(context.dirtyQueries, {
    get size(): number {
      return queries.dirtyCount;
    },
    forEach: (): void => queries.commit(),
  });
}
