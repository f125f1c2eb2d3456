// From bitECS's terms to a world's queries.
import { registerQuery } from 'bitecs';
import type { PairQuery, QueryShape } from '../../world/queries/pair-query.js';
import { QueryFilter, type BitTerm, type PairTerm, type Role } from '../../world/queries/query-filter.js';
import type { QueryList } from '../../world/queries/query-list.js';
import type { TrackedQuery } from '../../world/queries/tracked-query.js';
import { ANY } from '../../world/relations/edge-table.js';
import type { BitecsWorld } from '../bitecs-world.js';
import { HIERARCHY_RELATION, isPair, OPERATOR_TERMS, OPERATOR_TYPE, RELATION, type Term } from '../internals.js';
import { findTarget, QueryCache, type Entry } from './query-cache.js';

const ROLES: Readonly<Record<string, Role | undefined>> = { And: 'all', Not: 'none', Or: 'any' };
/** bitECS takes an operator inside another for a component, which no entity has. So does this. */
const NOBODY_HAS = {};

/** What some terms mean, in whatever order they are written. */
export interface Definition {
  readonly filter: QueryFilter;
  readonly triggers: readonly QueryList[];
  /** For pair queries, which share a definition. */
  readonly shape: QueryShape | undefined;
  /** For any other, while it is registered. */
  query: TrackedQuery | undefined;
}

export class QueryRegistry {
  readonly cache = new QueryCache<Definition>();
  /** By the description of their terms, which a save reads back. */
  readonly definitions = new Map<string, Definition>();

  constructor(private readonly state: BitecsWorld) {}

  /** Registers the terms' components if need be, but no query. It sets `cache.target`. */
  entryOf(terms: readonly Term[]): Entry<Definition> {
    return this.cache.find(terms) ?? this.cache.remember(terms, this.define(terms));
  }

  /** The query, registered if need be. As in bitECS, it is made anew when a buffer is first asked for. */
  open(definition: Definition, target: number, isBuffered: boolean): TrackedQuery | PairQuery {
    const { queries } = this.state;
    const { shape, query } = definition;
    const found = shape === undefined ? query?.awake : queries.pairs.queryOf(shape, target);
    if (found !== undefined && (found.isBuffered || !isBuffered)) return found;
    // An undone frame may have made the very query that is wanted.
    let dormant = query;
    while (dormant?.isDormant && dormant.isBuffered !== isBuffered) dormant = dormant.replaced;
    if (!dormant?.isDormant) return this.register(definition, target, isBuffered);
    queries.wake(dormant);
    return dormant;
  }

  register(definition: Definition, target: number, isBuffered: boolean): TrackedQuery | PairQuery {
    const { queries } = this.state;
    const { shape, filter, triggers } = definition;
    if (shape === undefined) {
      const replaced = definition.query;
      return (definition.query = Object.assign(queries.add(filter, triggers, isBuffered), { replaced }));
    }
    const query = queries.pairs.queryOf(shape, target);
    queries.pairs.refill(query.list);
    if (isBuffered) queries.pairs.lists.setBuffered(query.list);
    return query;
  }

  private define(all: readonly Term[]): Definition {
    const terms = all.filter((term) => !(HIERARCHY_RELATION in term));
    const target = findTarget(terms);
    const key = this.describe(terms, target);
    if (!this.definitions.has(key)) this.state.onNewQuery?.(terms);
    const definition = this.definitions.get(key) ?? this.create(terms, target, key === `${ANY}:0`);
    this.definitions.set(key, definition);
    return definition;
  }

  /** Two lists of terms have one description where bitECS would give them one query, their targets apart. */
  private describe(terms: readonly Term[], target: number): string {
    const describeTerm = (term: Term): string => {
      if (OPERATOR_TYPE in term) return `${term[OPERATOR_TYPE]}(${this.describe(term[OPERATOR_TERMS] ?? [], target)})`;
      const leaf = this.resolve(term, target);
      return 'page' in leaf ? `${leaf.id}` : `${leaf.relationId}:${leaf.target}`;
    };
    return terms.map(describeTerm).sort().join();
  }

  private resolve(term: Term, target: number) {
    const { state } = this;
    if (!isPair(term)) return state.recordOf(term);
    const own = state.markOf(term) ?? state.targetOf(term);
    if (typeof own !== 'number') return own;
    return { relationId: state.relationOf(term[RELATION]).id, target: own === target ? 0 : own };
  }

  private create(terms: readonly Term[], target: number, isNeighbours: boolean): Definition {
    const { world, masks, edges, queries, components } = this.state;
    const bits: BitTerm[] = [];
    const pairs: PairTerm[] = [];
    const triggers = new Set<QueryList>();
    const take = (term: Term, role: Role | undefined): void => {
      for (const inner of term[OPERATOR_TERMS] ?? []) take(inner, undefined);
      const leaf = this.resolve(OPERATOR_TYPE in term ? NOBODY_HAS : term, target);
      if ('page' in leaf) {
        triggers.add(leaf.queries);
        if (role !== undefined) bits.push({ role, page: leaf.page, bit: leaf.bit, queries: leaf.queries });
        return;
      }
      if (role !== undefined) pairs.push({ role, ...leaf });
      components.relations[leaf.relationId].isNamed = true;
      if (leaf.target === 0) return;
      const { watchers } = components.relations[leaf.relationId];
      const list = watchers.get(leaf.target) ?? queries.createList();
      watchers.set(leaf.target, list);
      triggers.add(list);
    };
    for (const term of terms) {
      const role = ROLES[term[OPERATOR_TYPE] ?? 'And'];
      // It throws its error for an operator that a query cannot have.
      if (role === undefined) registerQuery(world, [term]);
      for (const leaf of term[OPERATOR_TERMS] ?? [term]) take(leaf, role);
    }
    const filter = new QueryFilter(bits, pairs, masks, edges);
    let shape: QueryShape | undefined;
    if (target !== 0)
      shape = isNeighbours ? queries.pairs.neighbourShape : queries.pairs.addShape(filter, [...triggers]);
    return { filter, triggers: [...triggers], shape, query: undefined };
  }
}
