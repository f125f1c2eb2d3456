import { NumericColumns } from './numeric-columns.js';
import { countTaken } from './rows.js';
import type { Store } from './store.js';

/**
 * The quick way to attach stores of one heap that are only numbers, by entity: what `attach` would do to each, as one
 * list of writes to the heap's words. It cannot fail.
 */
export class BareStores {
  private readonly words: Int32Array;
  /** Where each store's row table starts. */
  private readonly tables: number[] = [];
  private readonly numbers: NumericColumns;

  /** `undefined` if none of the stores is bare. */
  static among(stores: readonly (Store | undefined)[]): BareStores | undefined {
    const bare = stores.filter((store): store is Store => store?.isBare === true);
    return bare.length === 0 ? undefined : new BareStores(bare);
  }

  private constructor(stores: readonly Store[]) {
    const { heap } = stores[0].numbers;
    this.words = heap.i32;
    this.numbers = new NumericColumns(heap);
    for (const { rows, numbers } of stores) {
      this.tables.push(rows.start);
      this.numbers.include(numbers);
    }
  }

  attach(eid: number): void {
    const { words, tables } = this;
    for (let index = 0; index < tables.length; index++) {
      const start = tables[index];
      if (words[start + eid] === 0) countTaken(words, start);
      words[start + eid] = eid + 1;
    }
    this.numbers.writeDefaults(eid);
  }
}
