// A save that has been read and found consistent, and is tied to no world yet.
import type { ElementType } from '../../heap/element-types.js';
import type { ColumnKind, Operator } from '../format/codes.js';

/** One field: a value for each entity of its table. Numbers are in a typed array, and each array or list is one. */
export interface SavedColumn {
  readonly kind: ColumnKind;
  readonly element?: ElementType;
  /** Of each array. */
  readonly length?: number;
  readonly values: ArrayLike<unknown>;
}

/** A component or a relation. A migration changes it in place. */
export interface SavedTable {
  name: string;
  isRemoved: boolean;
  /** A component's holders, ascending, or the subject of each of a relation's edges, oldest first. */
  eids: Int32Array;
  readonly columns: Map<string, SavedColumn>;
}

export interface SavedComponent extends SavedTable {
  /** For pooled rows: each holder's, then free ones in the order of their reuse. They are 0 up to their number. */
  rows: readonly number[];
}

/** A target that is not an entity: a text, or the key of an object. */
export interface SavedLabel {
  readonly isKey: boolean;
  readonly value: unknown;
}

export type SavedTarget = number | SavedLabel;

export interface SavedRelation extends SavedTable {
  readonly targets: readonly SavedTarget[];
  /** For subjects and for targets: the entities whose wildcard mark is the opposite of what their edges imply. */
  readonly oddMarks: readonly [Int32Array, Int32Array];
  /** If its depths are tracked: the entities of its hierarchy, in the order in which they joined. */
  readonly hierarchy: Int32Array | undefined;
}

/** A prefab's component, which has a place among the edges. */
export interface SavedContent {
  readonly prefab: number;
  readonly component: SavedComponent;
}

export type SavedTerm =
  | { readonly kind: 'component'; readonly table: SavedComponent }
  | { readonly kind: 'subjects' | 'targets'; readonly table: SavedRelation }
  | { readonly kind: 'pair'; readonly table: SavedRelation; readonly target: SavedTarget }
  | { readonly kind: 'operator'; readonly operator: Operator; readonly terms: readonly SavedTerm[] };

/** Every leaver is a member. */
export interface SavedMembers {
  readonly members: Int32Array;
  readonly leavers: Int32Array;
}

export interface SavedQuery {
  readonly terms: readonly SavedTerm[];
  readonly isBuffered: boolean;
  /** A pair query has its members in lists instead. */
  readonly contents: SavedMembers | undefined;
}

export interface SavedList extends SavedMembers {
  readonly query: SavedQuery;
  readonly isBuffered: boolean;
  readonly target: number;
}

export interface SavedRegion {
  name: string;
  readonly address: number;
  readonly bytes: number;
  /** The rest is zeros. */
  readonly start: Uint8Array;
}

export interface SavedWorld {
  readonly version: number;
  /** Every id that has been used: the live ones, then the free ones in the order of their reuse. */
  readonly ids: Int32Array;
  /** The live ones, oldest first. */
  readonly births: Int32Array;
  /** By id. */
  readonly isAlive: Uint8Array;
  /** Those that have been related to an entity in this life. */
  readonly related: Int32Array;
  readonly components: SavedComponent[];
  readonly relations: SavedRelation[];
  /** Oldest first. A relation stands for the next of its edges. */
  readonly edgeOrder: (SavedRelation | SavedContent)[];
  readonly queries: SavedQuery[];
  readonly lists: SavedList[];
  regions: SavedRegion[];
}

/** A value as a game would write it: a boolean for a flag, and an array for a list. */
export function plainValueAt({ kind, values }: SavedColumn, index: number): unknown {
  if (kind === 'bool') return values[index] !== 0;
  return kind === 'array' || kind === 'list' ? Array.from(values[index] as ArrayLike<number>) : values[index];
}

/** The column's type, for errors. */
export function describeColumn({ kind, element, length }: SavedColumn): string {
  if (kind === 'number') return `${element?.name}`;
  if (kind === 'array') return `fixedArray(${element?.name}, ${length})`;
  if (kind === 'list') return `a list of ${element?.name}`;
  return { bool: 'bool', text: 'text', entity: 'entityRef', value: 'plain data', key: 'keys' }[kind];
}
