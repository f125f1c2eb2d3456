// The kinds of field that hold a list.
import { VectorCore, vectorBytes } from '../../containers/vectors/vector-core.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import type { Checksum } from '../checksum.js';
import type { FieldBudgets, ListUsage } from './budgets.js';
import type { Field, FieldSite, FieldType } from './field.js';
import { VectorField } from './vector-access.js';

export type { VectorField };

/** @internal A column of vectors, each a header and its inline elements. */
class VectorRows<Name extends ElementName = ElementName> implements Field<VectorField<Name>> {
  readonly access: VectorField<Name>;
  protected readonly core: VectorCore;
  private readonly firstHeader: number;
  private readonly rowWords: number;

  constructor(site: FieldSite, type: ElementType<Name>, inline: number, spills: boolean) {
    const rowBytes = vectorBytes(site.name, type, inline, spills);
    this.core = new VectorCore(site.name, site.spill, type, inline, spills);
    this.firstHeader = site.reserveColumn(rowBytes) >> 2;
    this.rowWords = rowBytes >> 2;
    this.access = new VectorField(this.core, site.rows, this.firstHeader, this.rowWords);
  }

  initialize(row: number): void {
    this.core.initialize(this.firstHeader + row * this.rowWords);
  }

  release(row: number): void {
    this.core.release(this.firstHeader + row * this.rowWords);
  }

  hash(row: number, checksum: Checksum): void {
    const { core } = this;
    const header = this.firstHeader + row * this.rowWords;
    const start = core.start(header);
    const length = core.length(header);
    checksum.add(length);
    checksum.addBytes(core.heap.u8, start << core.type.shift, (start + length) << core.type.shift);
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
  return { bind: (site: FieldSite) => new SmallVectorRows(site, type, inline, true) };
}

/** The field type of a list of at most `capacity` elements, all in its row. */
export function staticVector<Name extends ElementName>(
  type: ElementType<Name>,
  capacity: number,
): FieldType<VectorField<Name>> {
  vectorBytes('staticVector', type, capacity, false);
  return { bind: (site: FieldSite) => new VectorRows(site, type, capacity, false) };
}
