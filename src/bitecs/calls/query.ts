// bitECS's query calls, without the garbage.
import * as stock from 'bitecs';
import type { QueryModifier, QueryOptions, QueryResult, QueryTerm, World } from 'bitecs';
import { UsageError } from '../../heap/errors.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { HIERARCHY_DEPTH, HIERARCHY_RELATION, MODIFIER_TYPE, type Term } from '../internals.js';
import { sortByDepth, trackDepths } from '../terms/hierarchy.js';
import type { Entry } from '../terms/query-cache.js';
import type { Definition } from '../terms/query-registry.js';
import { stateOf } from '../stock/context.js';

type Modifier = QueryModifier | QueryOptions;

const BUFFERED = 1;
const NESTED = 2;
const NOBODY: readonly number[] = Object.freeze([]);

function flagOf(modifier: Modifier | undefined): number {
  const type = (modifier as { [MODIFIER_TYPE]?: string } | undefined)?.[MODIFIER_TYPE];
  if (type === undefined) return 0;
  return type === 'buffer' ? BUFFERED : NESTED;
}

function applyOptions(flags: number, modifier: Modifier | undefined): number {
  if (modifier === undefined) return flags;
  const { buffered = (flags & BUFFERED) !== 0, commit = (flags & NESTED) === 0 } = modifier as QueryOptions;
  return (buffered ? BUFFERED : 0) | (commit ? 0 : NESTED);
}

/** As in bitECS, option objects count only where there is no `asBuffer` or `isNested`. */
const readModifiers = (a: Modifier | undefined, b: Modifier | undefined, c: Modifier | undefined): number => {
  return flagOf(a) | flagOf(b) | flagOf(c) || applyOptions(applyOptions(applyOptions(0, a), b), c);
};

/**
 * The entities that match `terms`, after committing removals unless `isNested` is passed. The first call with some
 * terms registers the query; later ones are O(terms) and return the same array, which changes as the world does.
 * With `Hierarchy`, each call also sorts it, in O(members) if little has changed.
 */
export function query(world: World, terms: readonly QueryTerm[], ...modifiers: Modifier[]): QueryResult;
// A query runs a few times a frame, so it may never be optimised, and then a rest parameter allocates on every call.
export function query(world: World, terms: readonly QueryTerm[], a?: Modifier, b?: Modifier, c?: Modifier) {
  const state = stateOf(world);
  if (state === undefined || !Array.isArray(terms)) return askStock(world, terms, a, b, c);
  const entry = state.registry.entryOf(terms);
  const found = entry.definition.query;
  const flags = a === undefined && b === undefined && c === undefined ? 0 : readModifiers(a, b, c);
  const isUsual =
    found !== undefined && found.isDormant === false && entry.hierarchyAt < 0 && state.idOrder === undefined;
  if (!isUsual || ((flags & BUFFERED) !== 0 && !found.isBuffered)) {
    return queryInSteps(state, terms, entry, flags);
  }
  const { queries } = state;
  if ((flags & NESTED) === 0 && queries.dirtyCount > 0) queries.commit();
  return found.result;
}

/** A pair query, a hierarchy, or a query that has to be registered. */
const queryInSteps = (
  state: AdoptedWorld,
  terms: readonly Term[],
  entry: Entry<Definition>,
  flags: number,
): QueryResult => {
  const { registry } = state;
  const { target } = registry.cache;
  const isBuffered = (flags & BUFFERED) !== 0;
  if ((flags & NESTED) === 0) state.queries.commit();
  const hierarchy = entry.hierarchyAt < 0 ? undefined : terms[entry.hierarchyAt];
  const depths = hierarchy && trackDepths(state, registry, hierarchy[HIERARCHY_RELATION]);
  const depth = hierarchy?.[HIERARCHY_DEPTH];
  if (depths !== undefined && depth !== undefined) {
    const level = depths.listLevel(depth, state.sorted);
    return level.length > 0 || isBuffered ? level : NOBODY;
  }
  const { idOrder } = state;
  const found = registry.open(entry.definition, target, isBuffered && idOrder === undefined);
  if (idOrder !== undefined) return idOrder.list(found, depths, (flags & NESTED) !== 0, isBuffered);
  if (depths !== undefined) sortByDepth(state, found, depths);
  return found.result;
};

function askStock(world: World, terms: readonly QueryTerm[], ...modifiers: (Modifier | undefined)[]): QueryResult {
  if (!Array.isArray(terms)) throw new UsageError('query needs its terms in an array, as in query(world, [Position]).');
  return stock.query(world, terms as QueryTerm[], ...modifiers.filter((modifier) => modifier !== undefined));
}

/** Takes the entities that no longer match out of every query's array. O(removals). */
export function commitRemovals(world: World): void {
  const state = stateOf(world);
  if (state === undefined) stock.commitRemovals(world);
  else state.queries.commit();
}
