// Giving an entity its rows in several numeric stores at once.
import { NumericColumns } from './numeric-columns.js';
import { takeEntityRow, takeEntityRows } from './rows.js';
import type { Store } from './store.js';

/**
 * One or more numeric stores of a heap, attached together as one list of writes to its words.
 */
export class NumericStores {
  private readonly words: Int32Array;
  /** Where each store's row table starts. */
  readonly tables: number[] = [];
  readonly numbers: NumericColumns;

  /** @param overrides Other defaults, for some of their columns. */
  constructor(stores: readonly Store[], overrides: readonly NumericColumns[]) {
    const { heap } = stores[0].numbers;
    this.words = heap.i32;
    this.numbers = new NumericColumns(heap);
    for (const { rows, numbers } of stores) {
      this.tables.push(rows.start);
      this.numbers.include(numbers);
    }
    for (const numbers of overrides) this.numbers.include(numbers);
  }

  attach(eid: number): void {
    const { words, tables } = this;
    for (let index = 0; index < tables.length; index++) takeEntityRow(words, tables[index], eid);
    this.numbers.writeDefaults(eid);
  }

  attachAll(eids: Int32Array, start: number, end: number): void {
    const { words, tables } = this;
    for (let index = 0; index < tables.length; index++) takeEntityRows(words, tables[index], eids, start, end);
    this.numbers.writeAllDefaults(eids, start, end);
  }
}
