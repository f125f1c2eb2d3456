// What saving and loading need of the API that a world is used through.
import type { MemoryLayout } from '../memory/layout.js';
import type { Store } from '../stores/store.js';
import type { ComponentRecord } from '../world/components/component-record.js';
import type { RelationRecord } from '../world/components/relation-record.js';
import type { QueryShape } from '../world/queries/pair-query.js';
import type { TrackedQuery } from '../world/queries/tracked-query.js';
import type { WorldState } from '../world/world-state.js';
import type { Operator } from './format/codes.js';

/** A term of a query, in this world's terms. A target of 0 is that of a pair query, and one below 0 a label. */
export type LiveTerm =
  | { readonly kind: 'record'; readonly record: ComponentRecord }
  | { readonly kind: 'pair'; readonly relation: RelationRecord; readonly target: number }
  | { readonly kind: 'operator'; readonly operator: Operator; readonly terms: readonly LiveTerm[] };

/** What some terms mean: a shape for pair queries, or else a query once it has been asked for. */
export interface QueryMeaning {
  readonly shape: QueryShape | undefined;
  readonly query: TrackedQuery | undefined;
}

export interface KnownQuery {
  readonly terms: readonly LiveTerm[];
  readonly meaning: QueryMeaning;
}

export interface SaveHost {
  readonly state: WorldState;
  readonly layout: MemoryLayout;
  /** The layout's stores, less those that a hot reload has replaced. */
  readonly stores: readonly Store[];
  /** The API's own component and relations. */
  readonly prefab: object;
  readonly any: object;
  readonly isA: object;
  isRelation(value: unknown): boolean;
  /** The live entities, oldest first. */
  listBirths(): readonly number[];
  /** Each list of terms that the world has been asked about. */
  listQueries(): readonly KnownQuery[];
  findRelation(relation: object): RelationRecord | undefined;
  /** These two register it if need be. */
  recordOf(component: object): ComponentRecord;
  relationOf(relation: object): RelationRecord;
  /** The edge table's target for an entity or any other value, or 0 if the relation cannot have it. */
  targetOf(relation: RelationRecord, value: unknown): number;
  /** Where a pair's values are, if its relation has any. */
  storeOf(relation: RelationRecord, target: number): object | undefined;
  /** `target` is that of a pair query, or 0. It registers no query. */
  define(terms: readonly LiveTerm[], target: number): QueryMeaning;
  /** Makes a new query for a meaning that has no shape. */
  register(meaning: QueryMeaning, isBuffered: boolean): TrackedQuery;
}
