// `inspect`: an entity as plain data.
import { $internal, entityExists, getEntityComponents, IsA, isRelation, Prefab, Wildcard } from 'bitecs';
import type { EntityId, World } from 'bitecs';
import { describeValue, requireKnownOptions, requireObject } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { linkedStore } from '../../memory/component-object.js';
import { showRow } from '../../stores/row-values.js';
import { isPair, PAIR_TARGET, RELATION, type Pair } from '../internals.js';
import { stateOf } from '../stock/context.js';
import { showPlain } from './plain-components.js';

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
    for (const [name, item] of Object.entries(named)) {
      if (Object(item) !== item) {
        throw new UsageError(`inspect: ${name} does not belong in \`${option}\`: it is ${describeValue(item)}.`);
      }
      names.set(item, name);
    }
  }
  return names;
}

function showPairs(pairs: readonly Pair[], eid: number): Values {
  const targets = pairs.map((pair) => pair[PAIR_TARGET]);
  const values = pairs.map((pair) => showPlain(pair, eid));
  return values.some((value) => Object.keys(value).length > 0) ? { targets, values } : { targets };
}

/** While `onAdd` observers run, bitECS does not yet list the component that they are told of. */
function componentsOf(world: World, eid: number): Set<object> {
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
  if (!($internal in Object(world))) throw new UsageError(`inspect needs a world, not ${describeValue(world)}.`);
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
    if (store !== undefined) {
      if (store.rows.has(eid)) show(store.name, showRow(store, eid));
    } else if (!isPair(component)) show(names.get(component) ?? 'component', showPlain(component, eid));
    // The pairs that have a wildcard are bitECS's own bookkeeping.
    else if (component[RELATION] !== (Wildcard as unknown) && !isRelation(component[PAIR_TARGET])) {
      pairs.set(component[RELATION], [...(pairs.get(component[RELATION]) ?? []), component]);
    }
  }
  for (const [relation, ofRelation] of pairs) show(names.get(relation) ?? 'relation', showPairs(ofRelation, eid));
  return Object.fromEntries(shown);
}
