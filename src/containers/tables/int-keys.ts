// The calls that the map and the set share.
import { disposeSymbol } from '../../heap/disposable.js';
import { bound } from '../base/checks.js';
import type { KeyTable } from './key-table.js';

/**
 * What `IntMap` and `IntSet` share: a fixed number of signed 32-bit keys, with O(1) expected time for each call. Any
 * other key is a `UsageError`. Entries have the indices 0 to `size - 1`; deleting one moves the last into its place.
 */
export abstract class IntKeys {
  readonly capacity: number;
  /** @internal */
  protected readonly table: KeyTable;

  /** @internal */
  constructor(table: KeyTable) {
    this.table = table;
    this.capacity = table.capacity;
  }

  get size(): number {
    return this.table.size;
  }

  has(key: number): boolean {
    return bound(this?.table).indexOf(key) >= 0;
  }

  /** The index of the key's entry, or -1. `delete` invalidates it. */
  indexOf(key: number): number {
    return bound(this?.table).indexOf(key);
  }

  /** The key of an entry. Out of range is a `UsageError`. */
  keyAt(index: number): number {
    return bound(this?.table).keyAt(index);
  }

  /** Removes the key, and says whether it was there. */
  delete(key: number): boolean {
    return bound(this?.table).remove(key) >= 0;
  }

  /** O(size). */
  clear(): void {
    bound(this?.table).clear();
  }

  /** Frees the memory. Any later call but `dispose` is a `UsageError`. */
  dispose(): void {
    bound(this?.table).block.free();
  }

  [disposeSymbol](): void {
    this.dispose();
  }
}
