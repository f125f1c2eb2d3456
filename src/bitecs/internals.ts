// What is assumed of bitECS's internals, and the check that it holds.
import * as stock from 'bitecs';
import { UsageError } from '../heap/errors.js';

export type EntityIndex = stock.WorldContext['entityIndex'];

// bitECS does not export these, but takes them from the global registry.
export const OPERATOR_TYPE: unique symbol = Symbol.for('bitecs-opType');
export const OPERATOR_TERMS: unique symbol = Symbol.for('bitecs-opTerms');
export const MODIFIER_TYPE: unique symbol = Symbol.for('bitecs-modifierType');
export const HIERARCHY_TYPE: unique symbol = Symbol.for('bitecs-hierarchyType');
const IS_PAIR: unique symbol = Symbol.for('bitecs-isPairComponent');
const RELATION: unique symbol = Symbol.for('bitecs-relation');
const PAIR_TARGET: unique symbol = Symbol.for('bitecs-pairTarget');

export function isPair(component: object): boolean {
  return IS_PAIR in component;
}

/** The target of a pair, if it is an entity. */
export function pairTarget(pair: unknown): number | undefined {
  const target = (pair as { [PAIR_TARGET]?: unknown } | undefined)?.[PAIR_TARGET];
  return typeof target === 'number' ? target : undefined;
}

/** The entity that `item` inherits from, if it is `IsA(entity)`. */
export function inheritedTarget(item: unknown): number | undefined {
  return (item as { [RELATION]?: unknown } | undefined)?.[RELATION] === stock.IsA ? pairTarget(item) : undefined;
}

const CONTEXT =
  'entityIndex:Object entityMasks:Array entityComponents:Map bitflag:Number componentMap:Map componentCount:Number ' +
  'queries:Set queriesHashMap:Map notQueries:Set dirtyQueries:Set entitiesWithRelations:Set hierarchyData:Map ' +
  'hierarchyActiveRelations:Set hierarchyQueryCache:Map';
const ENTITY_INDEX =
  'aliveCount:Number dense:Array sparse:Array maxId:Number versioning:Boolean versionBits:Number entityMask:Number ' +
  'versionShift:Number versionMask:Number';
const COMPONENT =
  'id:Number generationId:Number bitflag:Number ref:Object queries:Set setObservable:Object getObservable:Object';
const QUERY =
  'add:Function remove:Function has:Function sparse:Array dense:Array reset:Function sort:Function ' +
  'allComponents:Array orComponents:Array notComponents:Array masks:Object notMasks:Object orMasks:Object ' +
  'hasMasks:Object generations:Array toRemove:Object addObservable:Object removeObservable:Object queues:Object';

function unsupported(difference: string): UsageError {
  return new UsageError(
    `stillheap works on the internals of bitECS 0.4.0, and those of the installed bitECS differ: ${difference}. ` +
      'Install bitecs@0.4.0.',
  );
}

function requireShape(what: string, value: object | undefined, shape: string): void {
  const expected = shape.split(' ');
  const found = Object.entries(value ?? {}).map(
    ([key, member]) => `${key}:${Object.prototype.toString.call(member).slice(8, -1)}`,
  );
  const missing = expected.find((member) => !found.includes(member));
  if (missing !== undefined) throw unsupported(`${what} has no ${missing}`);
  const extra = found.find((member) => !expected.includes(member));
  if (extra !== undefined) throw unsupported(`${what} has an unknown ${extra}`);
}

/** Tries bitECS on a spare world, and throws a `UsageError` unless it is built as the rest of this folder assumes. */
export function requireKnownInternals(): void {
  const world = stock.createWorld() as stock.InternalWorld;
  const context = world[stock.$internal];
  requireShape('a world', context, CONTEXT);
  requireShape('an entity index', context.entityIndex, ENTITY_INDEX);
  requireShape('a component', stock.registerComponent(world, {}), COMPONENT);
  requireShape('a query', stock.registerQuery(world, []), QUERY);
  if (!(
    OPERATOR_TERMS in stock.Not() &&
    MODIFIER_TYPE in stock.asBuffer &&
    isPair(stock.createRelation<object>()(1))
  )) {
    throw unsupported('its query terms are marked in another way');
  }
  let lastAssigned: PropertyKey | undefined;
  world[stock.$internal] = new Proxy(context, { set: (_, key) => Boolean((lastAssigned = key)) });
  stock.resetWorld(world);
  if (lastAssigned !== 'hierarchyQueryCache') throw unsupported('resetWorld works in another order');
}
