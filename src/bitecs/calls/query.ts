// bitECS's query calls, without the garbage.
import * as stock from 'bitecs';
import type { QueryModifier, QueryOptions, QueryResult, QueryTerm, World } from 'bitecs';
import { UsageError } from '../../heap/errors.js';
import { HIERARCHY_TYPE, MODIFIER_TYPE } from '../internals.js';
import { stateOf } from '../stock/context.js';

type Modifier = QueryModifier | QueryOptions;

const BUFFERED = 1;
const NESTED = 2;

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
 */
export function query(world: World, terms: readonly QueryTerm[], ...modifiers: Modifier[]): QueryResult;
// A query runs a few times a frame, so it may never be optimised, and then a rest parameter allocates on every call.
export function query(world: World, terms: readonly QueryTerm[], a?: Modifier, b?: Modifier, c?: Modifier) {
  const state = stateOf(world);
  const found = state?.cache.find(terms);
  if (state === undefined || found === undefined || found.isCurrent === false) return askStock(world, terms, a, b, c);
  const { queries } = state;
  const flags = a === undefined && b === undefined ? 0 : readModifiers(a, b, c);
  if ((flags & BUFFERED) !== 0 && !found.isBuffered) return askStock(world, terms, a, b, c);
  if ((flags & NESTED) === 0 && queries.dirtyCount > 0) queries.commit();
  if (found.isDormant === true) queries.wake(found);
  return found.result;
}

function askStock(world: World, terms: readonly QueryTerm[], ...modifiers: (Modifier | undefined)[]): QueryResult {
  if (!Array.isArray(terms)) throw new UsageError('query needs its terms in an array, as in query(world, [Position]).');
  const result = stock.query(world, terms as QueryTerm[], ...modifiers.filter((modifier) => modifier !== undefined));
  const state = stateOf(world);
  if (state?.lastResolved !== undefined && !terms.some((term) => HIERARCHY_TYPE in term)) {
    state.cache.remember(terms, state.lastResolved);
  }
  return result;
}

/** Takes the entities that no longer match out of every query's array. O(removals). */
export function commitRemovals(world: World): void {
  const state = stateOf(world);
  if (state === undefined) stock.commitRemovals(world);
  else state.queries.commit();
}
