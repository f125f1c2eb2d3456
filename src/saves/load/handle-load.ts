// Finding or making a handle for each key, in one table.
import type { HandleTable } from '../../handles/handle-table.js';
import { describeValue } from '../../heap/arguments.js';
import { alreadyDisposed, outOfCapacity, UsageError } from '../../heap/errors.js';
import { fieldsOf } from '../kinds/store-fields.js';
import { keysFor } from '../options.js';
import type { Loading } from './loading.js';
import { requireFromKey, valueOfKey } from './matching.js';

/** A key gets the live handle that has it. Failing that, a new one to what `fromKey` returns. */
export class HandleLoad {
  private readonly live = new Map<unknown, number>();
  /** By key. The load holds one reference to each while it lasts. */
  private readonly handles = new Map<unknown, number>();
  /** By key: the first field that has it, and then its value. */
  private readonly missing = new Map<unknown, { readonly field: string; value: unknown }>();

  constructor(
    private readonly loading: Loading,
    private readonly table: HandleTable<unknown>,
  ) {
    for (const { handle, value } of table.report()) this.live.set(table.keyOf?.(value), handle);
    loading.lookUps.push(() => {
      for (const [key, entry] of this.missing) {
        entry.value = valueOfKey(entry.field, keysFor(loading.options, entry.field), key);
      }
    });
  }

  add(field: string, keys: ArrayLike<unknown>): void {
    const { table, live, missing } = this;
    for (const key of new Set(Array.from(keys))) {
      if (key === undefined) continue;
      if (table.isDisposed) throw alreadyDisposed(table.name);
      if (table.keyOf === undefined) {
        throw new UsageError(
          `deserialize: ${field} has keys, so ${table.name} needs a \`keyOf\`. Or list it in \`omit\`.`,
        );
      }
      if (typeof key !== 'string' && typeof key !== 'number') {
        throw new UsageError(`deserialize: ${field} has ${describeValue(key)} where a handle's key belongs.`);
      }
      if (live.has(key)) this.handles.set(key, live.get(key) as number);
      else if (!missing.has(key)) {
        requireFromKey(field, keysFor(this.loading.options, field), [key]);
        missing.set(key, { field, value: undefined });
      }
    }
  }

  /** The handles that only the old world holds make room for new ones. */
  requireRoom(): void {
    const { table } = this;
    if (table.liveCount + this.missing.size <= table.capacity) return;
    const kept = new Set(this.handles.values());
    const references = this.countReferences();
    const staying = table.report().filter(({ handle, count }) => kept.has(handle) || count !== references.get(handle));
    const needed = staying.length + this.missing.size;
    if (needed > table.capacity) throw outOfCapacity(table.name, `${needed} handles`, `${table.capacity}`, 'capacity');
  }

  /** Before the old world lets go of them. */
  retain(): void {
    for (const handle of this.handles.values()) this.table.tryRetain(handle);
  }

  /** After it has. */
  create(): void {
    for (const [key, { value }] of this.missing) {
      this.loading.attempt(() => this.handles.set(key, this.table.create(value)));
    }
  }

  handleOf(key: unknown): number {
    return this.handles.get(key) ?? 0;
  }

  release(): void {
    for (const handle of this.handles.values()) this.loading.attempt(() => this.table.release(handle));
  }

  private countReferences(): Map<unknown, number> {
    const { layout, state } = this.loading.host;
    const counts = new Map<unknown, number>();
    for (const store of layout.stores) {
      for (const { table, values } of fieldsOf(store)) {
        for (let eid = 1; table === this.table && eid <= state.entities.highestEid; eid++) {
          const handle = store.rows.has(eid) ? values.show(store.rows.rowOf(eid)) : 0;
          counts.set(handle, (counts.get(handle) ?? 0) + 1);
        }
      }
    }
    return counts;
  }
}
