// What saving and loading ask of bitECS: its terms, its pairs, and its own component and relations.
import { IsA, Prefab, Wildcard } from 'bitecs';
import type { MemoryLayout } from '../../memory/layout.js';
import type { Operator } from '../../saves/format/codes.js';
import type { KnownQuery, LiveTerm, QueryMeaning, SaveHost } from '../../saves/host.js';
import type { Store } from '../../stores/store.js';
import type { ComponentRecord } from '../../world/components/component-record.js';
import type { RelationRecord } from '../../world/components/relation-record.js';
import type { TrackedQuery } from '../../world/queries/tracked-query.js';
import { ANY } from '../../world/relations/edge-table.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { isRelation, OPERATOR_TERMS, OPERATOR_TYPE, RELATION_DATA, type Relation, type Term } from '../internals.js';
import type { Definition, QueryRegistry } from '../terms/query-registry.js';

export class BitecsSaveHost implements SaveHost {
  readonly prefab: object = Prefab;
  readonly any: object = Wildcard;
  readonly isA: object = IsA;
  readonly isRelation = isRelation;
  private queries: KnownQuery[] = [];
  /** What `queries` was made from. */
  private registry: QueryRegistry | undefined = undefined;
  private definitionCount = 0;
  private relationCount = 0;

  constructor(
    readonly state: AdoptedWorld,
    readonly layout: MemoryLayout,
    readonly stores: readonly Store[],
  ) {}

  listBirths(): readonly number[] {
    return this.state.birthOrder.list(this.state.entities);
  }

  listQueries(): readonly KnownQuery[] {
    const { registry, components } = this.state;
    const isCurrent =
      this.definitionCount === registry.definitions.size && this.relationCount === components.relations.length;
    if (this.registry !== registry || !isCurrent) this.readQueries();
    return this.queries;
  }

  findRelation(relation: object): RelationRecord | undefined {
    return this.state.relations.get(relation);
  }

  recordOf(component: object): ComponentRecord {
    return this.state.recordOf(component);
  }

  relationOf(relation: object): RelationRecord {
    return this.state.relationOf(relation);
  }

  targetOf({ relation }: RelationRecord, value: unknown): number {
    if (typeof value === 'number' && !hasStore(relation)) return value;
    if (value === undefined || value === null) return 0;
    const pair = (relation as Relation)(value);
    return this.state.markOf(pair) === undefined ? this.state.targetOf(pair) : 0;
  }

  storeOf({ relation }: RelationRecord, target: number): object | undefined {
    return hasStore(relation) ? (relation as Relation)(this.state.edges.valueAt(target)) : undefined;
  }

  define(terms: readonly LiveTerm[], target: number): QueryMeaning {
    const [first] = terms;
    const isNeighbours = terms.length === 1 && first.kind === 'pair' && first.relation.id === ANY && first.target === 0;
    if (isNeighbours) return this.neighbours();
    const { state } = this;
    const { onNewQuery } = state;
    // A query that has the sender's order is not late.
    state.onNewQuery = undefined;
    try {
      // Only a malformed save has a term for the target of a query that has none. Any id will do for that.
      return state.registry.entryOf(this.toTerms(terms, target || 1)).definition;
    } finally {
      state.onNewQuery = onNewQuery;
    }
  }

  register(meaning: QueryMeaning, isBuffered: boolean): TrackedQuery {
    return this.state.registry.register(meaning as Definition, 0, isBuffered) as TrackedQuery;
  }

  /** Removals use this shape whether or not the game has asked for it. */
  private neighbours(): QueryMeaning {
    return { shape: this.state.queries.pairs.neighbourShape, query: undefined };
  }

  private readQueries(): void {
    const { registry, components } = this.state;
    const relation = components.relations.at(ANY);
    this.queries = relation ? [{ terms: [{ kind: 'pair', relation, target: 0 }], meaning: this.neighbours() }] : [];
    for (const [key, meaning] of registry.definitions) this.queries.push({ terms: this.parseKey(key), meaning });
    this.registry = registry;
    this.definitionCount = registry.definitions.size;
    this.relationCount = components.relations.length;
  }

  /** The registry's description of some terms, such as `2:0,3,Not(4,5)`. */
  private parseKey(key: string): LiveTerm[] {
    const { byId, relations } = this.state.components;
    const open: LiveTerm[][] = [[]];
    for (const [token, operator, id, target] of key.matchAll(/(\w+)\(|\)|(\d+)(?::(-?\d+))?/g)) {
      if (token === ')') open.shift();
      else if (operator !== undefined) {
        open.unshift([]);
        open[1].push({ kind: 'operator', operator: operator as Operator, terms: open[0] });
      } else if (target === undefined) open[0].push({ kind: 'record', record: byId[Number(id)] });
      else open[0].push({ kind: 'pair', relation: relations[Number(id)], target: Number(target) });
    }
    return open[0];
  }

  private toTerms(terms: readonly LiveTerm[], target: number): Term[] {
    return terms.map((term) => {
      if (term.kind === 'record') return term.record.component;
      if (term.kind === 'pair')
        return (term.relation.relation as Relation)(this.state.edges.valueAt(term.target || target));
      return { [OPERATOR_TYPE]: term.operator, [OPERATOR_TERMS]: this.toTerms(term.terms, target) };
    });
  }
}

function hasStore(relation: object): boolean {
  return Boolean((relation as Relation)[RELATION_DATA].initStore);
}
