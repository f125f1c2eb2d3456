// `compareSaves`: where two saved worlds differ.
import { requireInteger, requireKnownOptions } from '../heap/arguments.js';
import type { SaveBytes } from './read/envelope.js';
import { parseSave } from './read/parse.js';
import { plainValueAt } from './read/saved-world.js';
import type {
  SavedMembers,
  SavedRelation,
  SavedTable,
  SavedTarget,
  SavedTerm,
  SavedWorld,
} from './read/saved-world.js';

/** One way in which two saves differ. */
export interface SaveDifference {
  /** The entity; 0 for what is no one entity's, such as the order of a query. */
  readonly eid: number;
  /** The component or relation, if it is about one. */
  readonly component: string | undefined;
  readonly field: string | undefined;
  /** The two values; `true` and `false` for whether an entity is alive, or has a component; lists for an order. */
  readonly a: unknown;
  readonly b: unknown;
  /** As in `Position.x of entity 7: 1.5 and 2`. */
  readonly message: string;
}

export interface CompareOptions {
  /** The most differences to list. Default 100. */
  readonly limit?: number;
}

type Differences = Generator<SaveDifference>;

const MAX_SHOWN = 80;

/** Every NaN is the same, and 0 is not -0. */
function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  const [first, second] = [a, b] as Record<string, unknown>[];
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && isSame(first[key], second[key]));
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return `[${Object.values(value).map(show).join(', ')}]`;
  const entries = Object.entries(value).map(([key, member]) => `${key}: ${show(member)}`);
  return `{ ${entries.join(', ')} }`;
}

function differ(
  about: string,
  eid: number,
  a: unknown,
  b: unknown,
  component?: string,
  field?: string,
): SaveDifference {
  const shown = [a, b].map(show).map((text) => (text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}...` : text));
  return { eid, component, field, a, b, message: `${about}: ${shown.join(' and ')}` };
}

function onlyIn(about: string, eid: number, isInFirst: boolean, component?: string): SaveDifference {
  const message = `${about} only in the ${isInFirst ? 'first' : 'second'} save`;
  return { eid, component, field: undefined, a: isInFirst, b: !isInFirst, message };
}

function* compareOrder(about: string, a: ArrayLike<unknown>, b: ArrayLike<unknown>, component?: string): Differences {
  let place = 0;
  while (place < a.length && a[place] === b[place]) place++;
  if (place === a.length && place === b.length) return;
  const message = `${about}, at place ${place}: ${show(a[place])} and ${show(b[place])}`;
  yield { eid: 0, component, field: undefined, a: Array.from(a), b: Array.from(b), message };
}

/** Each key of either map, with what each has for it. */
function* pairUp<Key, Value>(a: Map<Key, Value>, b: Map<Key, Value>): Generator<[Key, Value?, Value?]> {
  for (const key of new Set([...a.keys(), ...b.keys()])) yield [key, a.get(key), b.get(key)];
}

function byName<Named extends { readonly name: string }>(list: readonly Named[]): Map<string, Named> {
  return new Map(list.map((each) => [each.name, each]));
}

const valueOfTarget = (target: SavedTarget): unknown => (typeof target === 'number' ? target : target.value);

/** By entity: its rows in the table's columns. */
function rowsByEntity(table: SavedTable | undefined): Map<number, number[]> {
  const rows = new Map<number, number[]>();
  for (const [row, eid] of table?.eids.entries() ?? [])
    rows
      .set(eid, rows.get(eid) ?? [])
      .get(eid)
      ?.push(row);
  return rows;
}

function* compareRows(eid: number, a: SavedTable, rowOfA: number, b: SavedTable, rowOfB: number): Differences {
  const to = 'targets' in a ? ` to ${show(valueOfTarget((a as SavedRelation).targets[rowOfA]))}` : '';
  for (const [key, inA, inB] of pairUp(a.columns, b.columns)) {
    const [first, second] = [inA && plainValueAt(inA, rowOfA), inB && plainValueAt(inB, rowOfB)];
    if (!isSame(first, second)) yield differ(`${a.name}.${key} of entity ${eid}${to}`, eid, first, second, a.name, key);
  }
}

/** An entity that is alive in only one has been listed already. */
function* compareEntities(a: SavedWorld, b: SavedWorld): Differences {
  const isInBoth = (eid: number): boolean => a.isAlive[eid] === 1 && b.isAlive[eid] === 1;
  for (let eid = 1; eid <= Math.max(a.ids.length, b.ids.length); eid++) {
    if ((a.isAlive[eid] ?? 0) !== (b.isAlive[eid] ?? 0))
      yield onlyIn(`Entity ${eid} is alive`, eid, a.isAlive[eid] === 1);
  }
  for (const [name, inA, inB] of pairUp(byName(a.components), byName(b.components))) {
    for (const [eid, rowsOfA, rowsOfB] of pairUp(rowsByEntity(inA), rowsByEntity(inB))) {
      if (inA && inB && rowsOfA && rowsOfB) yield* compareRows(eid, inA, rowsOfA[0], inB, rowsOfB[0]);
      else if (isInBoth(eid)) yield onlyIn(`Entity ${eid} has ${name}`, eid, rowsOfA !== undefined, name);
    }
  }
  for (const [name, inA, inB] of pairUp(byName(a.relations), byName(b.relations))) {
    for (const [eid, rowsOfA = [], rowsOfB = []] of pairUp(rowsByEntity(inA), rowsByEntity(inB))) {
      const first = rowsOfA.map((row) => valueOfTarget(inA?.targets[row] as SavedTarget));
      const second = rowsOfB.map((row) => valueOfTarget(inB?.targets[row] as SavedTarget));
      if (inA && inB && isSame(first, second)) {
        for (const [index, row] of rowsOfA.entries()) yield* compareRows(eid, inA, row, inB, rowsOfB[index]);
      } else if (isInBoth(eid)) yield differ(`The targets of ${name} of entity ${eid}`, eid, first, second, name);
    }
  }
}

function describeTerms(terms: readonly SavedTerm[], target: number): string {
  const describe = (term: SavedTerm): string => {
    if (term.kind === 'operator') return `${term.operator}(${describeTerms(term.terms, target)})`;
    const { name } = term.table;
    if (term.kind === 'pair') return `${name}(${show(term.target === 0 ? target : valueOfTarget(term.target))})`;
    return { component: name, subjects: `${name}(Wildcard)`, targets: `Wildcard(${name})` }[term.kind];
  };
  return terms.map(describe).sort().join(', ');
}

function queriesOf({ queries, lists }: SavedWorld): Map<string, SavedMembers> {
  const found = new Map<string, SavedMembers>();
  for (const { terms, contents } of queries) if (contents !== undefined) found.set(describeTerms(terms, 0), contents);
  for (const list of lists) found.set(describeTerms(list.query.terms, list.target), list);
  return found;
}

/** A query that only one has made is no difference yet: it may be one that only draws. */
function* compareOrders(a: SavedWorld, b: SavedWorld): Differences {
  yield* compareOrder('The order of ids', a.ids, b.ids);
  yield* compareOrder('The order of births', a.births, b.births);
  for (const [terms, inA, inB] of pairUp(queriesOf(a), queriesOf(b))) {
    if (inA === undefined || inB === undefined) continue;
    yield* compareOrder(`The order of the query [${terms}]`, inA.members, inB.members);
    yield* compareOrder(`The removals that wait in the query [${terms}]`, inA.leavers, inB.leavers);
  }
  for (const [name, inA, inB] of pairUp(byName(a.components), byName(b.components))) {
    if (inA && inB && inA.rows.length * inB.rows.length > 0)
      yield* compareOrder(`The rows of ${name}`, inA.rows, inB.rows, name);
  }
  for (const [name, inA, inB] of pairUp(byName(a.relations), byName(b.relations))) {
    if (inA === undefined || inB === undefined) continue;
    yield* compareOrder(`The order of the edges of ${name}`, inA.eids, inB.eids, name);
    for (const side of [0, 1])
      yield* compareOrder(`The wildcards of ${name}`, inA.oddMarks[side], inB.oddMarks[side], name);
    if (inA.hierarchy && inB.hierarchy)
      yield* compareOrder(`The hierarchy of ${name}`, inA.hierarchy, inB.hierarchy, name);
  }
}

function* compareWorlds(a: SavedWorld, b: SavedWorld): Differences {
  yield* compareEntities(a, b);
  const regionsOf = ({ regions }: SavedWorld) =>
    new Map(regions.map((each) => [`${each.name} at ${each.address}`, each]));
  for (const [name, inA, inB] of pairUp(regionsOf(a), regionsOf(b))) {
    yield* compareOrder(`The bytes of the allocator ${name}`, inA?.start ?? [], inB?.start ?? []);
  }
  yield* compareOrders(a, b);
}

/**
 * Lists the entities, components and fields in which two results of `serialize` differ, and after them the orders that
 * do. It needs no world, so it can run on a server or in a tool. It allocates. A bad save is a `UsageError`.
 */
export function compareSaves(a: SaveBytes, b: SaveBytes, options: CompareOptions = {}): SaveDifference[] {
  requireKnownOptions('compareSaves', options, ['limit']);
  const limit =
    options.limit === Infinity ? Infinity : requireInteger('compareSaves', 'limit', options.limit ?? 100, 1);
  const differences: SaveDifference[] = [];
  for (const difference of compareWorlds(parseSave('compareSaves', a), parseSave('compareSaves', b))) {
    if (differences.push(difference) === limit) break;
  }
  return differences;
}
