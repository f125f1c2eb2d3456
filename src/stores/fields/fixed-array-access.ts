// The calls of a field that holds a fixed number of numbers.
import { badIndex } from '../../containers/base/checks.js';
import type { ElementArray } from '../../containers/base/elements.js';
import { givingAtPair, Pair, takingAtPair } from '../../containers/base/staging.js';
import { isNumberArray } from '../../containers/columns/column.js';
import { describeValue } from '../../heap/arguments.js';
import type { ElementArrays, ElementName } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { FieldSite } from './field.js';

/** Throws a `UsageError` unless `value` is an array or a typed array of just that length. */
export function requireLength(name: string, what: string, value: unknown, length: number): ArrayLike<number> {
  if (isNumberArray(value) && value.length === length) return value;
  const found = isNumberArray(value) ? `one of ${value.length}` : describeValue(value);
  throw new UsageError(`${name}: ${what} must be an array of ${length} numbers, not ${found}.`);
}

/**
 * The same number of numbers for each entity, such as a vector or a matrix. An entity that lacks the component, an
 * index out of range and an array of another length are each a `UsageError`.
 */
export class FixedArrayField<Name extends ElementName = ElementName> {
  /** This column alone, its rows end to end: an entity's element `i` is `view[offset(eid) + i]`. It never changes. */
  readonly view: ElementArrays[Name];
  /** The numbers in each row. */
  readonly length: number;
  readonly get: (eid: number, index: number) => number;
  readonly set: (eid: number, index: number, value: number) => void;
  private readonly name: string;
  private readonly rows: FieldSite['rows'];
  /** `view` again. One line of code stays fast for four kinds of typed array, so each half has its own lines. */
  private readonly narrowView: ElementArray;
  private readonly isWide: boolean;

  /** @internal */
  constructor(name: string, view: ElementArray, length: number, rows: FieldSite['rows']) {
    this.view = view as ElementArrays[Name];
    this.length = length;
    this.name = name;
    this.rows = rows;
    this.narrowView = view;
    this.isWide = view.BYTES_PER_ELEMENT >= 4;
    const stage = { staged: 0.5 };
    const get = Pair.of((eid, index: number) => {
      const at = this.locate(eid, index);
      stage.staged = this.isWide ? this.view[at] : this.narrowView[at];
    });
    const set = Pair.of((eid, index: number) => {
      const at = this.locate(eid, index);
      if (this.isWide) this.view[at] = stage.staged;
      else this.narrowView[at] = stage.staged;
    });
    this.get = givingAtPair(stage, get);
    this.set = takingAtPair(stage, set);
  }

  /** Where the entity's numbers start in `view`: its row times `length`. */
  offset(eid: number): number {
    return this.rows.rowOf(eid) * this.length;
  }

  /** Overwrites the entity's numbers. */
  copyFrom(eid: number, source: ArrayLike<number>): void {
    this.view.set(requireLength(this.name, 'the source', source, this.length), this.offset(eid));
  }

  /** Writes the entity's numbers into `out`, and returns it. */
  copyTo<Out extends { [index: number]: number; readonly length: number }>(eid: number, out: Out): Out {
    const { view, narrowView, length } = this;
    const start = this.offset(eid);
    requireLength(this.name, 'out', out, length);
    if (this.isWide === false) for (let index = 0; index < length; index++) out[index] = narrowView[start + index];
    else if (Array.isArray(out)) for (let index = 0; index < length; index++) out[index] = view[start + index];
    else for (let index = 0; index < length; index++) out[index] = view[start + index];
    return out;
  }

  /** A copy of the numbers. Allocates. */
  toArray(eid: number): number[] {
    const start = this.offset(eid);
    return Array.from(this.view.subarray(start, start + this.length));
  }

  private locate(eid: number, index: number): number {
    if (index >>> 0 === index && index < this.length) return this.offset(eid) + index;
    throw badIndex(this.name, index, this.length);
  }
}
