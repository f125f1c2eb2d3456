// A hash map with integer keys.
import type { Allocator } from '../../allocators/allocator.js';
import { readName } from '../../heap/arguments.js';
import type { ElementType } from '../../heap/element-types.js';
import { bound, type ContainerOptions } from '../base/checks.js';
import { Elements, requireElementType } from '../base/elements.js';
import { IntKeys } from './int-keys.js';
import { KeyTable } from './key-table.js';
import { giving, takingAt } from '../base/staging.js';

/** A hash map from integers to numbers of one element type, with a fixed capacity. */
export class IntMap extends IntKeys {
  /** The key's value, or 0 if it is absent. `has` and `indexOf` tell the two apart. */
  readonly get: (key: number) => number;
  /** Adds or replaces the key's value. Throws a `CapacityError` when the key is new and there is no room. */
  readonly set: (key: number, value: number) => void;
  /** As `set`, but returns false when there is no room. */
  readonly trySet: (key: number, value: number) => boolean;
  /** The value of an entry. Out of range is a `UsageError`. */
  readonly valueAt: (index: number) => number;
  private readonly values: Elements;
  private readonly start: number;

  constructor(allocator: Allocator, type: ElementType, capacity: number, options: ContainerOptions = {}) {
    const name = readName('IntMap', options);
    requireElementType(name, type);
    super(new KeyTable(name, allocator, capacity, type.bytes));
    const { table } = this;
    const values = new Elements(allocator.heap, type);
    this.values = values;
    this.start = table.valuesAddress >> type.shift;
    this.get = giving(values, (key) => this.load(table.indexOf(key)));
    this.set = takingAt(values, (key) => void this.store(table.add(key, true)));
    this.trySet = takingAt(values, (key) => this.store(table.add(key, false)));
    this.valueAt = giving(values, (index) => this.load(table.requireIndex(index)));
  }

  override delete(key: number): boolean {
    const index = bound(this?.table).remove(key);
    if (index >= 0) this.values.copy(this.start + index, this.start + this.size);
    return index >= 0;
  }

  /** Each `[key, value]`. Allocates: in a frame, loop with `keyAt` and `valueAt`. */
  *[Symbol.iterator](): IterableIterator<[number, number]> {
    for (let index = 0; index < this.size; index++) yield [this.keyAt(index), this.valueAt(index)];
  }

  private load(index: number): void {
    if (index < 0) this.values.staged = 0;
    else this.values.load(this.start + index);
  }

  private store(index: number): boolean {
    if (index >= 0) this.values.store(this.start + index);
    return index >= 0;
  }
}
