// The marks that bitECS puts on terms, pairs and relations. It does not export them, but takes them from the registry.
import type * as stock from 'bitecs';

export type EntityIndex = stock.WorldContext['entityIndex'];

export const OPERATOR_TYPE: unique symbol = Symbol.for('bitecs-opType');
export const OPERATOR_TERMS: unique symbol = Symbol.for('bitecs-opTerms');
export const MODIFIER_TYPE: unique symbol = Symbol.for('bitecs-modifierType');
export const HIERARCHY_RELATION: unique symbol = Symbol.for('bitecs-hierarchyRel');
export const HIERARCHY_DEPTH: unique symbol = Symbol.for('bitecs-hierarchyDepth');
export const RELATION: unique symbol = Symbol.for('bitecs-relation');
export const PAIR_TARGET: unique symbol = Symbol.for('bitecs-pairTarget');
export const RELATION_DATA: unique symbol = Symbol.for('bitecs-relationData');

export interface RelationData {
  readonly initStore: (() => object) | undefined;
  readonly exclusiveRelation: boolean;
  readonly autoRemoveSubject: boolean;
  /** bitECS's types leave the world out, but it passes it. */
  readonly onTargetRemoved: ((world: stock.World, subject: number, target: number) => void) | undefined;
}

export type Relation = ((target: unknown) => Pair) & { readonly [RELATION_DATA]: RelationData };

/** What `ChildOf(parent)` gives: the same object each time. */
export interface Pair {
  readonly [RELATION]: Relation;
  readonly [PAIR_TARGET]: unknown;
}

/** A component, a pair, an operator or a `Hierarchy`. */
export interface Term extends Partial<Pair> {
  readonly [OPERATOR_TYPE]?: string;
  readonly [OPERATOR_TERMS]?: readonly Term[];
  readonly [HIERARCHY_RELATION]?: unknown;
  readonly [HIERARCHY_DEPTH]?: number;
}

export function isPair(item: unknown): item is Pair {
  return (item as Term | undefined)?.[RELATION] !== undefined;
}

export function isRelation(value: unknown): value is Relation {
  return typeof value === 'function' && RELATION_DATA in value;
}

/** The value if it could be an entity's id, which has 24 bits, and otherwise 0. */
export function asEntity(value: unknown): number {
  return typeof value === 'number' && (value & 0xffffff) === value ? value | 0 : 0;
}
