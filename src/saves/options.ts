// The options that saving and loading share, and their checks, which make no garbage.
import type { Allocator } from '../allocators/allocator.js';
import { describeValue, requireFunction, requireInteger, requireObject } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { linkedStore } from '../memory/component-object.js';
import type { SaveHost } from './host.js';
import { fieldsOf } from './kinds/store-fields.js';
import type { Migration } from './migration.js';

/** How the JS objects of one field travel. A key is any plain data: a name, a number, or an object of them. */
export interface SaveKeys {
  /** A `handle` field has none here: it uses the `keyOf` of its table. */
  keyOf?(value: unknown): unknown;
  /** Returns the value for a key. For a `pooled` field it is given the entity's new object, to fill in. */
  fromKey?(key: unknown, item?: unknown): unknown;
}

/** One object serves both `serialize` and `deserialize`. */
export interface SaveOptions {
  /** Names for the components that the memory did not declare, as in `{ Velocity }`. */
  readonly components?: Readonly<Record<string, object>>;
  /** Names for relations, as in `{ ChildOf }`. `IsA` needs none. */
  readonly relations?: Readonly<Record<string, object>>;
  /** By field, as in `'Sprite.mesh'`, or by relation for targets that are objects. */
  readonly keys?: Readonly<Record<string, SaveKeys>>;
  /** Allocators of your own on `memory.heap`, to travel byte for byte. */
  readonly allocators?: readonly Allocator[];
  /** Components, fields, relations and allocators to leave out, as themselves or by name. */
  readonly omit?: readonly (object | string)[];
  /** Leaves out every plain component and relation that has no name, such as a library's own. */
  readonly omitUnnamed?: boolean;
  /** The game's own version, which is stored in the save. Default 0. */
  readonly version?: number;
  /** Called for a save of a lower `version`, before it is matched against the game. */
  readonly migrate?: (save: Migration) => void;
  /** The most queries that a save may have, since loading makes each. Default 1,000. */
  readonly maxQueries?: number;
}

const KNOWN = [
  'components',
  'relations',
  'keys',
  'allocators',
  'omit',
  'omitUnnamed',
  'version',
  'migrate',
  'maxQueries',
];
export const NO_OPTIONS: SaveOptions = {};
export const NOTHING: readonly never[] = [];
const DEFAULT_MAX_QUERIES = 1000;

export function maxQueriesOf(options: SaveOptions): number {
  return options.maxQueries ?? DEFAULT_MAX_QUERIES;
}

export function isOmitted({ omit }: SaveOptions, name: string | undefined, thing: unknown): boolean {
  return omit !== undefined && (omit.includes(name as string) || omit.includes(thing as object));
}

export function keysFor({ keys }: SaveOptions, name: string): SaveKeys | undefined {
  return keys !== undefined && Object.hasOwn(keys, name) ? keys[name] : undefined;
}

export function checkOptions(caller: string, host: SaveHost, options: SaveOptions): void {
  for (const key in requireObject(caller, 'options', options)) {
    if (!KNOWN.includes(key)) throw new UsageError(`${caller} has no option ${key}. It has ${KNOWN.join(', ')}.`);
  }
  const { components, relations, keys, allocators = NOTHING, omit = NOTHING, omitUnnamed = false } = options;
  requireInteger(caller, 'version', options.version ?? 0, 0);
  requireInteger(caller, 'maxQueries', maxQueriesOf(options), 0);
  if (options.migrate !== undefined) requireFunction(caller, 'migrate', options.migrate);
  if (typeof omitUnnamed !== 'boolean') throw new UsageError(`${caller}: omitUnnamed must be true or false.`);
  if (!Array.isArray(omit) || !Array.isArray(allocators)) {
    throw new UsageError(`${caller}: omit and allocators must be arrays.`);
  }
  if (components !== undefined) checkNamed(caller, host, 'components', components);
  if (relations !== undefined) checkNamed(caller, host, 'relations', relations);
  if (keys !== undefined) checkKeys(caller, host, options, keys);
  for (let index = 0; index < omit.length; index++) {
    const item = omit[index];
    if (typeof item === 'string' ? isKnownName(host, options, item) : Object(item) === item) continue;
    throw unknownName(caller, 'omit', item);
  }
  for (let index = 0; index < allocators.length; index++) {
    if (allocators[index]?.heap === host.layout.heap) continue;
    throw new UsageError(`${caller}: \`allocators\` takes only allocators on memory.heap.`);
  }
}

function checkNamed(caller: string, host: SaveHost, option: string, named: Readonly<Record<string, object>>): void {
  if (Array.isArray(requireObject(caller, option, named))) {
    throw new UsageError(`${caller} takes its ${option} by name, as in { Name }, not in an array.`);
  }
  for (const name in named) {
    const item = named[name];
    if (Object(item) === item && host.isRelation(item) === (option === 'relations')) continue;
    throw new UsageError(`${caller}: ${name} does not belong in \`${option}\`: it is ${describeItem(host, item)}.`);
  }
}

function describeItem(host: SaveHost, item: unknown): string {
  return host.isRelation(item) ? 'a relation' : describeValue(item);
}

function checkKeys(caller: string, host: SaveHost, options: SaveOptions, keys: Record<string, SaveKeys>): void {
  for (const name in requireObject(caller, 'keys', keys)) {
    if (!isKnownName(host, options, name)) throw unknownName(caller, 'keys', name);
    for (const call in requireObject(caller, name, keys[name])) {
      if ((call === 'keyOf' || call === 'fromKey') && typeof keys[name][call] === 'function') continue;
      throw new UsageError(`${caller}: the keys of ${name} take the functions keyOf and fromKey. ${call} is not one.`);
    }
  }
}

function unknownName(caller: string, option: string, name: unknown): UsageError {
  return new UsageError(`${caller}: \`${option}\` has ${describeValue(name)}, which names nothing in this world.`);
}

function isKnownName({ layout }: SaveHost, options: SaveOptions, name: string): boolean {
  const { stores, userRegions } = layout;
  for (let index = 0; index < stores.length; index++) {
    const fields = fieldsOf(stores[index]);
    if (stores[index].name === name) return true;
    for (let at = 0; at < fields.length; at++) if (fields[at].name === name) return true;
  }
  for (let index = 0; index < userRegions.length; index++) if (userRegions[index].name === name) return true;
  return isWithin(options.components, name) || isWithin(options.relations, name);
}

/** Whether it is one of the names, or that of a field of one. */
function isWithin(named: SaveOptions['components'], name: string): boolean {
  for (const outer in named) {
    if (linkedStore(named[outer]) !== undefined || !name.startsWith(outer)) continue;
    if (name.length === outer.length || name[outer.length] === '.') return true;
  }
  return false;
}
