// A hash set of integers.
import type { Allocator } from '../../allocators/allocator.js';
import { readName } from '../../heap/arguments.js';
import { bound, type ContainerOptions } from '../base/checks.js';
import { IntKeys } from './int-keys.js';
import { KeyTable } from './key-table.js';

/** A hash set of integers with a fixed capacity. */
export class IntSet extends IntKeys {
  constructor(allocator: Allocator, capacity: number, options: ContainerOptions = {}) {
    super(new KeyTable(readName('IntSet', options), allocator, capacity, 0));
  }

  /** Adds the key, if it is new. Throws a `CapacityError` when full. */
  add(key: number): void {
    bound(this?.table).add(key, true);
  }

  /** As `add`, but returns false when the key is new and there is no room. */
  tryAdd(key: number): boolean {
    return bound(this?.table).add(key, false) >= 0;
  }

  /** The keys. Allocates: in a frame, loop with `keyAt`. */
  *[Symbol.iterator](): IterableIterator<number> {
    for (let index = 0; index < this.size; index++) yield this.keyAt(index);
  }
}
