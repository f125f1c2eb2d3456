// Loading the columns of a plain component, or of the stores of a relation's pairs.
import type { ElementArray } from '../../containers/base/elements.js';
import { describeValue } from '../../heap/arguments.js';
import { CapacityError, UsageError } from '../../heap/errors.js';
import { requireElement } from '../../stores/fields/numeric.js';
import { elementOf, tagOf, type PlainColumn } from '../kinds/plain-columns.js';
import { isOmitted, keysFor } from '../options.js';
import { plainValueAt, type SavedColumn, type SavedTable } from '../read/saved-world.js';
import type { Loading } from './loading.js';
import { holdsNumbers, mismatch, notInGame, requireFromKey, valueOfKey } from './matching.js';

/** A member's column by its name, or `null` for a member that is left out. */
type Members = Map<string, PlainColumn | null>;

interface ColumnLoad {
  readonly columnAt: (index: number) => PlainColumn;
  values: ArrayLike<unknown>;
}

function assign(column: PlainColumn, eid: number, value: unknown): void {
  if (value === undefined && !(eid in column)) return;
  const old = typeof value === 'object' && elementOf(value) !== undefined ? (column[eid] as ElementArray) : undefined;
  const numbers = value as ElementArray;
  // Games make views of one buffer ahead, one for each entity.
  if (old !== undefined && elementOf(old) === elementOf(numbers) && old?.length === numbers.length) old.set(numbers);
  else column[eid] = value;
}

/** An array takes anything. */
function requireRoom(name: string, column: PlainColumn, saved: SavedColumn, index: number, eid: number): void {
  if (Array.isArray(column)) return;
  if (eid >= column.length) {
    throw new CapacityError(`${name} has no room for entity ${eid}: its length is ${column.length}.`);
  }
  const element = elementOf(column);
  const value = saved.values[index];
  if (saved.kind !== 'value') {
    if (element === undefined || !holdsNumbers(element, saved)) throw mismatch(name, saved, `a ${tagOf(column)}`);
  } else if (element !== undefined) requireElement(name, `entity ${eid}'s saved value`, element, value);
  else if (typeof value !== typeof column[eid]) {
    throw new UsageError(`deserialize: ${name} cannot hold ${describeValue(value)}.`);
  }
}

export class PlainLoad {
  private readonly columns: ColumnLoad[] = [];
  private readonly members = new Map<object | undefined, Members>();

  /** @param owners The component, or the store of each edge's pair. */
  constructor(
    private readonly loading: Loading,
    private readonly saved: SavedTable,
    owners: readonly (object | undefined)[],
  ) {
    const { eids } = saved;
    for (const [key, column] of saved.columns) {
      const name = `${saved.name}.${key}`;
      if (eids.length === 0 || this.isLeftOut(name, owners[0])) continue;
      const found = owners.map((owner) => this.membersOf(owner).get(name) as PlainColumn);
      if (!found.every(Boolean)) throw notInGame(name);
      const columnAt = (index: number): PlainColumn => found[found.length === 1 ? 0 : index];
      // In one typed array, what holds for the last of an ascending list holds for all.
      const start = !('targets' in saved) && column.kind !== 'value' ? eids.length - 1 : 0;
      for (let index = start; index < eids.length; index++)
        requireRoom(name, columnAt(index), column, index, eids[index]);
      this.columns.push(this.plan(name, column, columnAt));
    }
  }

  apply(): void {
    const { eids } = this.saved;
    for (const { columnAt, values } of this.columns) {
      this.loading.attempt(() => {
        for (let index = 0; index < eids.length; index++) assign(columnAt(index), eids[index], values[index]);
      });
    }
  }

  private plan(name: string, column: SavedColumn, columnAt: ColumnLoad['columnAt']): ColumnLoad {
    const { kind, values } = column;
    const load = { columnAt, values };
    if (kind === 'array' || kind === 'list')
      load.values = Array.from(values, (_, index) => plainValueAt(column, index));
    if (kind !== 'key') return load;
    const keys = keysFor(this.loading.options, name);
    requireFromKey(name, keys, values);
    this.loading.lookUps.push(() => (load.values = Array.from(values, (key) => valueOfKey(name, keys, key))));
    return load;
  }

  private isLeftOut(name: string, owner: object | undefined): boolean {
    return [...this.membersOf(owner)].some(
      ([member, column]) => column === null && `${name}.`.startsWith(`${member}.`),
    );
  }

  private membersOf(owner: object | undefined): Members {
    const { walker, options } = this.loading;
    const known = this.members.get(owner);
    if (known !== undefined) return known;
    const members: Members = new Map();
    this.members.set(owner, members);
    if (owner === undefined) return members;
    walker.walk(this.saved.name, owner, {
      isOmitted: (name, member) => isOmitted(options, name, member) && Boolean(members.set(name, null)),
      visit: (name, _key, column) => members.set(name, column),
    });
    return members;
  }
}
