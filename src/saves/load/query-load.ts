// Giving every query the members that it had in the sender, in their order.
import { outOfCapacity } from '../../heap/errors.js';
import type { QueryShape } from '../../world/queries/pair-query.js';
import type { QueryFilter } from '../../world/queries/query-filter.js';
import type { TrackedQuery } from '../../world/queries/tracked-query.js';
import { IN } from '../../world/relations/edge-table.js';
import { Stack } from '../../world/tables/stack.js';
import type { LiveTerm, QueryMeaning } from '../host.js';
import { maxQueriesOf } from '../options.js';
import type { SavedMembers, SavedQuery, SavedTerm } from '../read/saved-world.js';
import { clearRecords } from './clearing.js';
import type { Loading } from './loading.js';
import { resolveTarget } from './relation-load.js';

/** The first entity from `start` on that may be in the query wrongly, or wrongly missing. A quick look at its mask. */
function findDoubt(query: TrackedQuery, isAlive: Uint8Array, start: number): number {
  const { page, tested, wanted } = query.filter;
  if (page === undefined) return start;
  const { has } = page;
  let eid = start;
  while (eid < isAlive.length && query.placeOf(eid) > 0 === ((has[eid] & tested) === wanted && isAlive[eid] === 1))
    eid++;
  return eid;
}

/**
 * The save decides the order, and the world who belongs: what was left out or migrated may have changed that. A member
 * that does not belong is leaving, and an entity that is missing joins at the end.
 */
export class QueryLoad {
  private readonly meanings = new Map<SavedQuery, QueryMeaning>();
  private readonly neighbours = new Stack();

  constructor(private readonly loading: Loading) {
    const { save, options } = loading;
    if (save.queries.length > maxQueriesOf(options)) {
      throw outOfCapacity('A load', `${save.queries.length} queries`, `${maxQueriesOf(options)}`, 'maxQueries');
    }
  }

  /** It makes no query yet. */
  define(): void {
    const { host, save } = this.loading;
    const targets = new Map(save.lists.map(({ query, target }) => [query, target]));
    for (const query of save.queries) {
      const isPaired = query.contents === undefined;
      if (!this.canName(query.terms) || isPaired !== targets.has(query)) continue;
      const meaning = host.define(this.resolve(query.terms), targets.get(query) ?? 0);
      if (isPaired === (meaning.shape !== undefined)) this.meanings.set(query, meaning);
    }
  }

  /** All else must have been loaded. A query that the sender did not have lies dormant, as after a restore. */
  apply(): void {
    const { host } = this.loading;
    const { queries } = host.state;
    const wanted = new Map<QueryFilter, SavedQuery>();
    for (const query of queries.registered) query.isDormant = true;
    for (const [saved, meaning] of this.meanings) {
      if (saved.contents !== undefined) wanted.set(this.wake(meaning, saved.isBuffered).filter, saved);
    }
    for (const query of queries.registered) {
      const saved = wanted.get(query.filter);
      if (saved === undefined) queries.refill(query);
      else this.fill(query, saved.contents as SavedMembers, saved.terms.length > 0);
    }
    this.fillLists();
  }

  /** As asking for it would, but without filling it. */
  private wake(meaning: QueryMeaning, isBuffered: boolean): TrackedQuery {
    const { host } = this.loading;
    let { query } = meaning;
    while (query !== undefined && query.isBuffered !== isBuffered) query = query.replaced;
    if (query === undefined) return host.register(meaning, isBuffered);
    query.isDormant = false;
    query.wakingOrder = host.state.queries.takeOrder();
    return query;
  }

  private canName(terms: readonly SavedTerm[]): boolean {
    return terms.every((term) => ('terms' in term ? this.canName(term.terms) : this.loading.entries.has(term.table)));
  }

  private resolve(terms: readonly SavedTerm[]): LiveTerm[] {
    const { loading } = this;
    const { host } = loading;
    return terms.map((term): LiveTerm => {
      if (term.kind === 'operator') return { ...term, terms: this.resolve(term.terms) };
      const item = loading.entries.get(term.table)?.item as object;
      if (term.kind === 'component') return { kind: 'record', record: host.recordOf(item) };
      const relation = host.relationOf(item);
      if (term.kind !== 'pair') {
        return { kind: 'record', record: term.kind === 'subjects' ? relation.subjectMark : relation.targetMark };
      }
      const target = term.target === 0 ? 0 : resolveTarget(loading, term.table.name, relation, term.target);
      return { kind: 'pair', relation, target };
    });
  }

  private matches(filter: QueryFilter, eid: number, target: number): boolean {
    return this.loading.save.isAlive[eid] === 1 && filter.matches(eid, target);
  }

  /** A prefab's queries do not hear of what it gains, so it may be in a query that it does not match, or not in one. */
  private mayStay(filter: QueryFilter, eid: number, target: number): boolean {
    return this.matches(filter, eid, target) || (filter.isNegated && this.loading.host.state.entities.isPrefab(eid));
  }

  private mustBeIn(filter: QueryFilter, eid: number, target: number): boolean {
    return this.matches(filter, eid, target) && !this.loading.host.state.entities.isPrefab(eid);
  }

  /** A query without terms hears of no new entity. */
  private fill(query: TrackedQuery, { members, leavers }: SavedMembers, hearsOfAll: boolean): void {
    const { filter } = query;
    const { isAlive } = this.loading.save;
    query.assign(members, 0, members.length);
    for (const eid of leavers) if (!hearsOfAll || !this.mustBeIn(filter, eid, 0)) query.leave(eid);
    for (let eid = findDoubt(query, isAlive, 1); eid < isAlive.length; eid = findDoubt(query, isAlive, eid + 1)) {
      const isIn = query.placeOf(eid) > 0;
      if (isIn && !this.mayStay(filter, eid, 0)) query.leave(eid);
      else if (hearsOfAll && this.mustBeIn(filter, eid, 0)) query.enter(eid);
    }
  }

  private fillLists(): void {
    const { host, save } = this.loading;
    const { queries, entities } = host.state;
    const { lists } = queries.pairs;
    const observedOrders = this.findObservedOrders();
    clearRecords(lists.lists);
    clearRecords(lists.members);
    lists.heads.fill(0);
    lists.noteRestore();
    for (const saved of save.lists) {
      const { target } = saved;
      const shape = this.meanings.get(saved.query)?.shape;
      if (shape === undefined || target > entities.limit || lists.lists.find(shape.id, target) !== 0) continue;
      const order = observedOrders.size === 0 ? undefined : observedOrders.get(`${shape.id} ${target}`);
      const list = lists.create(shape.id, target, order ?? queries.takeOrder());
      if (saved.isBuffered) lists.setBuffered(list);
      this.fillList(list, shape, target, saved);
    }
    queries.pairs.noteRestore();
  }

  /** The observers that this process has keep their turns. */
  private findObservedOrders(): Map<string, number> {
    const { lists, observedCount } = this.loading.host.state.queries.pairs;
    const orders = new Map<string, number>();
    for (let target = 1; observedCount > 0 && target <= lists.highestTarget; target++) {
      for (let list = lists.firstOn(target); list !== 0; list = lists.nextOn(list)) {
        if (lists.queryOf(list)?.observers?.isObserved)
          orders.set(`${lists.shapeIdOf(list)} ${target}`, lists.orderOf(list));
      }
    }
    return orders;
  }

  private fillList(list: number, shape: QueryShape, target: number, { members, leavers }: SavedMembers): void {
    const { neighbours } = this;
    const { queries, edges } = this.loading.host.state;
    const { lists } = queries.pairs;
    const { filter, triggers, relationIds } = shape;
    const isNoted = triggers.length > 0;
    for (const eid of members) lists.enter(list, eid);
    for (const eid of leavers) if (!this.mustBeIn(filter, eid, target)) lists.leave(list, eid, isNoted);
    for (const eid of members) if (!this.mayStay(filter, eid, target)) lists.leave(list, eid, isNoted);
    neighbours.top = 0;
    for (const relationId of relationIds) edges.pushNeighbours(relationId, target, IN, neighbours);
    for (let at = 0; at < neighbours.top; at++) {
      if (this.mustBeIn(filter, neighbours.items[at], target)) lists.enter(list, neighbours.items[at]);
    }
  }
}
