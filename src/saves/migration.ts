// Bringing a save of an older version of a game up to date, before it is loaded.
import { describeValue, requireFunction } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { plainValueAt, type SavedTable, type SavedWorld } from './read/saved-world.js';

/**
 * What `migrate` is given. A name is that of a component or a relation, or of a field as in `'Health.hp'`. Changing what
 * the save does not have does nothing, so one list of steps serves saves of any age.
 */
export interface Migration {
  /** The `version` that the save was written with. */
  readonly version: number;
  /** `to` is the new name of the component or relation, or that of the field alone, as in `'points'`. */
  rename(name: string, to: string): void;
  /** Drops a component, a relation, a field or an allocator. */
  remove(name: string): void;
  /** Gives a field new values, of any type that the game's field takes. For a field that is new, `value` is undefined. */
  convert<Value = number>(field: string, change: (value: Value, eid: number) => unknown): void;
  /** Gives entities a component that nobody has in the save. Its fields have their defaults until `convert` sets them. */
  add(component: string, eids: ArrayLike<number>): void;
  /** Who has a component, in ascending order. */
  entitiesWith(component: string): number[];
  /** One value of a component's field, or `undefined`. O(log holders). */
  get<Value = number>(field: string, eid: number): Value | undefined;
}

function indexIn(ascending: Int32Array, eid: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < eid) low = middle + 1;
    else high = middle;
  }
  return ascending[low] === eid ? low : -1;
}

function requireName(call: string, name: unknown): void {
  if (typeof name === 'string' && name !== '') return;
  throw new UsageError(`${call} takes names as the save has them, such as 'Health.hp', not ${describeValue(name)}.`);
}

export class SaveMigration implements Migration {
  readonly version: number;

  constructor(private readonly save: SavedWorld) {
    this.version = save.version;
  }

  rename(name: string, to: string): void {
    requireName('rename', to);
    const [table, key] = this.locate('rename', name);
    if (table === undefined || name === to) return;
    if (key === undefined) {
      const other = this.tables.find((each) => each.name === to);
      if (other !== undefined && other.eids.length > 0) throw new UsageError(`rename: the save has ${to} already.`);
      if (other !== undefined) other.isRemoved = true;
      table.name = to;
      return;
    }
    const column = table.columns.get(key);
    const newKey = to.startsWith(`${table.name}.`) ? to.slice(table.name.length + 1) : to;
    if (column === undefined || newKey === key) return;
    if (table.columns.has(newKey)) throw new UsageError(`rename: the save has ${table.name}.${newKey} already.`);
    table.columns.delete(key);
    table.columns.set(newKey, column);
  }

  remove(name: string): void {
    const [table, key] = this.locate('remove', name);
    this.save.regions = this.save.regions.filter((region) => region.name !== name);
    if (key !== undefined) table?.columns.delete(key);
    else if (table !== undefined) table.isRemoved = true;
  }

  convert<Value>(field: string, change: (value: Value, eid: number) => unknown): void {
    requireFunction('convert', 'the second argument', change);
    const [table, key] = this.locate('convert', field);
    if (table === undefined) return;
    if (key === undefined) throw new UsageError(`convert needs a field, as in '${field}.x'.`);
    const old = table.columns.get(key);
    const values = Array.from(table.eids, (eid, index) => change((old && plainValueAt(old, index)) as Value, eid));
    table.columns.set(key, { kind: old?.kind === 'key' ? 'key' : 'value', values });
  }

  add(component: string, eids: ArrayLike<number>): void {
    const { components, isAlive } = this.save;
    requireName('add', component);
    const holders = [...new Set(Array.from(eids))];
    for (const eid of holders) {
      if (typeof eid === 'number' && isAlive[eid] === 1) continue;
      throw new UsageError(`add: the save has no entity ${describeValue(eid)}.`);
    }
    const old = this.tables.find(({ name }) => name === component);
    if (old !== undefined && old.eids.length > 0) throw new UsageError(`add: the save has ${component} already.`);
    if (old !== undefined) old.isRemoved = true;
    components.push({
      name: component,
      isRemoved: false,
      eids: Int32Array.from(holders).sort(),
      rows: [],
      columns: new Map(),
    });
  }

  entitiesWith(component: string): number[] {
    requireName('entitiesWith', component);
    return [...new Set(this.tables.find(({ name }) => name === component)?.eids)].sort((a, b) => a - b);
  }

  get<Value>(field: string, eid: number): Value | undefined {
    const [table, key] = this.locate('get', field);
    if (table !== undefined && 'targets' in table) throw new UsageError(`get: ${table.name} is a relation.`);
    const column = table?.columns.get(key as string);
    const index = table === undefined ? -1 : indexIn(table.eids, eid);
    return column === undefined || index < 0 ? undefined : (plainValueAt(column, index) as Value);
  }

  private get tables(): SavedTable[] {
    return [...this.save.components, ...this.save.relations].filter(({ isRemoved }) => !isRemoved);
  }

  /** A component's name may have a dot too, so the longest that fits is the one. */
  private locate(call: string, path: string): [SavedTable | undefined, string | undefined] {
    requireName(call, path);
    const table = this.tables
      .filter(({ name }) => path === name || path.startsWith(`${name}.`))
      .sort((a, b) => b.name.length - a.name.length)
      .at(0);
    return [table, table === undefined || table.name === path ? undefined : path.slice(table.name.length + 1)];
  }
}
