// The kinds of field that hold a list.
import { isNumberArray } from '../../containers/columns/column.js';
import { VectorCore } from '../../containers/vectors/vector-core.js';
import { vectorBytes } from '../../containers/vectors/vector-header.js';
import { copyArray, copyVector, toArray } from '../../containers/vectors/vector-transfer.js';
import { describeValue } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import type { Checksum } from '../checksum.js';
import type { FieldBudgets, ListUsage } from './budgets.js';
import type { Field, FieldSite, FieldType } from './field.js';
import { requireElement, viewColumn } from './numeric.js';
import { VectorField } from './vector-access.js';

export type { VectorField };

/** @internal A column of vectors, each a header and its inline elements. */
class VectorRows<Name extends ElementName = ElementName> implements Field<VectorField<Name>> {
  readonly access: VectorField<Name>;
  protected readonly core: VectorCore;
  private readonly firstHeader: number;
  private readonly rowWords: number;

  constructor(
    site: FieldSite,
    type: ElementType<Name>,
    inline: number,
    private readonly spills: boolean,
  ) {
    const rowBytes = vectorBytes(site.name, type, inline, spills);
    this.core = new VectorCore(site.name, site.spill, type, inline, spills, rowBytes);
    this.firstHeader = site.reserveColumn(rowBytes) >> 2;
    this.rowWords = rowBytes >> 2;
    this.access = new VectorField(this.core, site.rows, this.firstHeader, this.rowWords);
  }

  initialize(row: number): void {
    this.core.initialize(this.headerOf(row));
  }

  release(row: number): void {
    this.core.release(this.headerOf(row));
  }

  hash(row: number, checksum: Checksum): void {
    const { core } = this;
    const header = this.headerOf(row);
    const start = core.start(header);
    const length = core.length(header);
    checksum.add(length);
    checksum.addElements(core.heap, core.type, start << core.type.shift, length);
  }

  show(row: number): number[] {
    return toArray(this.core, this.headerOf(row));
  }

  check(value: unknown, what: string): void {
    const { name, type, inline } = this.core;
    if (!isNumberArray(value)) throw new UsageError(`${name}: ${what} must be an array, not ${describeValue(value)}.`);
    if (!this.spills && value.length > inline) {
      throw outOfCapacity(name, `${value.length} elements`, `${inline} elements`, 'capacity');
    }
    for (let index = 0; index < value.length; index++) requireElement(name, 'the element', type, value[index]);
  }

  keep(value: ArrayLike<number>): ArrayLike<number> {
    const { name, bytes } = this.core.type;
    const kept = viewColumn(new ArrayBuffer(value.length * bytes), name, 0, value.length);
    kept.set(value);
    return kept;
  }

  makeRoom(row: number, value: ArrayLike<number>, must: boolean): boolean {
    return this.core.makeRoom(this.headerOf(row), value.length, must);
  }

  write(row: number, value: ArrayLike<number>): void {
    copyArray(this.core, this.headerOf(row), 0, value, true);
  }

  copy(row: number, source: this, sourceRow: number): void {
    copyVector(this.core, this.headerOf(row), 0, source.core, source.headerOf(sourceRow), true);
  }

  move(row: number, source: this, sourceRow: number): void {
    this.core.swapStorage(this.headerOf(row), source.headerOf(sourceRow));
  }

  private headerOf(row: number): number {
    return this.firstHeader + row * this.rowWords;
  }
}

/** @internal The column of a `smallVector`, which can tell a report how it has been used. */
class SmallVectorRows<Name extends ElementName = ElementName> extends VectorRows<Name> {
  addBudgets(budgets: FieldBudgets): void {
    budgets.addList(usageOf(this.core));
  }
}

/** @internal */
export function usageOf(core: VectorCore): ListUsage {
  return {
    name: core.name,
    elementName: core.type.name,
    inline: core.inline,
    get spillCount(): number {
      return core.spillCount;
    },
    get peakLength(): number {
      return core.peakLength;
    },
  };
}

/** The field type of a list that holds `inline` elements in its row, and spills past that. */
export function smallVector<Name extends ElementName>(
  type: ElementType<Name>,
  inline: number,
): FieldType<VectorField<Name>> {
  vectorBytes('smallVector', type, inline, true);
  return {
    label: `smallVector(${type.name}, ${inline})`,
    bind: (site: FieldSite) => new SmallVectorRows(site, type, inline, true),
  };
}

/** The field type of a list of at most `capacity` elements, all in its row. */
export function staticVector<Name extends ElementName>(
  type: ElementType<Name>,
  capacity: number,
): FieldType<VectorField<Name>> {
  vectorBytes('staticVector', type, capacity, false);
  return {
    label: `staticVector(${type.name}, ${capacity})`,
    bind: (site: FieldSite) => new VectorRows(site, type, capacity, false),
  };
}
