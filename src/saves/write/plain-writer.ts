// Writing the columns of a plain component, or of the stores of a relation's pairs.
import type { ElementArray } from '../../containers/base/elements.js';
import { f64 } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import { ColumnWalker, elementOf, isColumn, type ColumnVisitor, type PlainColumn } from '../kinds/plain-columns.js';
import { isOmitted, keysFor } from '../options.js';
import type { Writing } from './writing.js';

export class PlainWriter implements ColumnVisitor {
  private readonly walker = new ColumnWalker('serialize');
  private eids: Int32Array;
  private count = 0;
  private stores: readonly (object | undefined)[] | undefined = undefined;

  constructor(private readonly writing: Writing) {
    this.eids = writing.eids;
  }

  /** @param stores For a relation: where each of the `count` values is. The first of them is `component`. */
  write(name: string, component: object, eids: Int32Array, count: number, stores?: (object | undefined)[]): void {
    this.eids = eids;
    this.count = count;
    this.stores = stores;
    if (count > 0) this.walker.walk(name, component, this);
  }

  isOmitted(name: string, member: unknown): boolean {
    return isOmitted(this.writing.options, name, member);
  }

  visit(name: string, key: string, first: PlainColumn): void {
    const { writing, eids, count } = this;
    const keys = keysFor(writing.options, name);
    if (keys === undefined && this.writeIfNumeric(name, key, first)) return;
    writing.out.beginColumn(key, keys === undefined ? 'value' : 'key');
    for (let index = 0; index < count; index++) {
      const value = this.columnAt(name, first, index)[eids[index]];
      if (keys === undefined) writing.values.write(name, value);
      else writing.writeKey(name, value, keys);
    }
  }

  private writeIfNumeric(name: string, key: string, first: PlainColumn): boolean {
    const { eids, count, stores } = this;
    const { out } = this.writing;
    const element = elementOf(first);
    if (element === undefined) return this.writeIfNumbers(name, key, first);
    out.beginColumn(key, 'number', element);
    // A component's values are all in one column, and its holders ascend.
    const step = stores === undefined ? count : 1;
    for (let end = step; end <= count; end += step) {
      const column = this.columnAt(name, first, end - 1);
      if (eids[end - 1] >= column.length || elementOf(column) !== element) {
        throw new UsageError(`serialize: ${name} has no ${element.name} for entity ${eids[end - 1]}. Is it too short?`);
      }
      out.gather(column as ElementArray, element, eids, end - step, end);
    }
    return true;
  }

  private writeIfNumbers(name: string, key: string, first: PlainColumn): boolean {
    const { eids, count } = this;
    const { out } = this.writing;
    for (let index = 0; index < count; index++) {
      if (typeof this.columnAt(name, first, index)[eids[index]] !== 'number') return false;
    }
    out.beginColumn(key, 'number', f64);
    const at = out.take(count * f64.bytes);
    for (let index = 0; at >= 0 && index < count; index++) {
      out.view.setFloat64(at + index * f64.bytes, this.columnAt(name, first, index)[eids[index]] as number, true);
    }
    return true;
  }

  private columnAt(name: string, first: PlainColumn, index: number): PlainColumn {
    if (this.stores === undefined) return first;
    const column = this.walker.follow(this.stores[index]);
    if (isColumn(column)) return column;
    throw new UsageError(`serialize: ${name} is not an array in every pair of its relation.`);
  }
}
