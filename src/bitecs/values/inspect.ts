// `inspect`: an entity as plain data.
import { entityExists, getEntityComponents, IsA, isRelation, Prefab, Wildcard } from 'bitecs';
import type { EntityId, World } from 'bitecs';
import { describeValue, requireKnownOptions, requireObject } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { linkedStore } from '../../memory/component-object.js';
import { showRow } from '../../stores/row-values.js';
import { stateOf } from '../stock/context.js';

const RELATION = Symbol.for('bitecs-relation');
const PAIR_TARGET = Symbol.for('bitecs-pairTarget');

interface Pair {
  readonly [RELATION]?: object;
  readonly [PAIR_TARGET]?: unknown;
}

type Values = Record<string, unknown>;

/** Plain components and relations have no names of their own. */
export interface InspectOptions {
  /** As in `{ Velocity }`. Any other is called "component". */
  readonly components?: Readonly<Record<string, object>>;
  /** As in `{ ChildOf }`. Any other is called "relation". */
  readonly relations?: Readonly<Record<string, object>>;
}

function readNames(options: InspectOptions): Map<unknown, string> {
  requireKnownOptions('inspect', options, ['components', 'relations']);
  const names = new Map<unknown, string>().set(IsA, 'IsA').set(Prefab, 'Prefab');
  for (const option of ['components', 'relations'] as const) {
    const named = requireObject('inspect', option, options[option] ?? {});
    if (Array.isArray(named)) throw new UsageError(`inspect takes its ${option} by name, not in an array.`);
    for (const [name, component] of Object.entries(named)) names.set(component, name);
  }
  return names;
}

const isColumn = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

/** A plain component is columns, perhaps in groups, or is itself one column of values. */
function showPlain(component: object, eid: number, outer: readonly object[] = []): Values {
  if (isColumn(component)) {
    const value = component[eid];
    return typeof value === 'object' && value !== null && !isColumn(value) ? { ...value } : { value };
  }
  const path = [...outer, component];
  const entries = Object.entries(component).flatMap(([key, member]: [string, unknown]) => {
    if (isColumn(member)) return [[key, member[eid]] as const];
    const isGroup = Object(member) === member && Object.getPrototypeOf(member) === Object.prototype;
    return isGroup && !path.includes(member as object) ? [[key, showPlain(member as object, eid, path)] as const] : [];
  });
  return Object.fromEntries(entries);
}

function showPairs(pairs: readonly Pair[], eid: number): Values {
  const targets = pairs.map((pair) => pair[PAIR_TARGET]);
  const values = pairs.map((pair) => showPlain(pair, eid));
  return values.some((value) => Object.keys(value).length > 0) ? { targets, values } : { targets };
}

/** While `onAdd` observers run, bitECS does not yet list the component that they are told of. */
function componentsOf(world: World, eid: number): Set<object & Pair> {
  const components = new Set<object>(getEntityComponents(world, eid));
  for (const { component, store } of stateOf(world)?.components.records.values() ?? []) {
    if (store?.rows.has(eid)) components.add(component);
  }
  return components;
}

/**
 * An entity's values as plain data: `{ Position: { x: 1, y: 2 }, ChildOf: { targets: [7] } }`. JS objects in fields are
 * given as they are. It allocates, so it is for tools and tests. An entity that does not exist is a `UsageError`.
 */
export function inspect(
  world: World,
  eid: EntityId,
  options: InspectOptions = {},
): Record<string, Record<string, unknown>> {
  const names = readNames(options);
  if (typeof eid !== 'number' || !entityExists(world, eid)) {
    throw new UsageError(`inspect: there is no entity ${describeValue(eid)}.`);
  }
  const shown = new Map<string, Values>();
  const show = (name: string, values: Values): void => {
    let unique = name;
    for (let count = 2; shown.has(unique); count++) unique = `${name} (${count})`;
    shown.set(unique, values);
  };
  const pairs = new Map<object, Pair[]>();
  for (const component of componentsOf(world, eid)) {
    const store = linkedStore(component);
    const relation = component[RELATION];
    if (store !== undefined) {
      if (store.rows.has(eid)) show(store.name, showRow(store, eid));
    } else if (relation === undefined) show(names.get(component) ?? 'component', showPlain(component, eid));
    // The pairs that have a wildcard are bitECS's own bookkeeping.
    else if (relation !== Wildcard && !isRelation(component[PAIR_TARGET])) {
      pairs.set(relation, [...(pairs.get(relation) ?? []), component]);
    }
  }
  for (const [relation, ofRelation] of pairs) show(names.get(relation) ?? 'relation', showPairs(ofRelation, eid));
  return Object.fromEntries(shown);
}
