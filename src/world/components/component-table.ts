import { Prefab } from 'bitecs';
import { lowestBit } from '../../heap/bits.js';
import type { Store } from '../../stores/store.js';
import { ComponentRecord } from './component-record.js';
import type { EntityTable } from '../entities/entity-table.js';
import { BITS_PER_PAGE, MaskPage } from '../entities/mask-page.js';
import { QueryList } from '../queries/query-list.js';

/**
 * A world's components and its entities' masks. Pairs, of which relations make thousands, get generations of their own,
 * which are sparse JS arrays as in bitECS and which no entity without relations ever visits.
 */
export class ComponentTable {
  /** bitECS's `entityMasks`: by generation, then by entity. */
  readonly masks: (Int32Array | number[])[] = [[]];
  readonly pages: MaskPage[] = [];
  readonly records = new Map<unknown, ComponentRecord>();
  private previous: ComponentRecord | undefined = undefined;
  private pairGenerationId = 0;
  private pairBitCount = 0;

  constructor(private readonly entities: EntityTable) {}

  /** As `records.get`. A game adds components in the same order again and again, so a guess mostly spares the lookup. */
  find(component: unknown): ComponentRecord | undefined {
    const expected = this.previous?.next;
    return expected !== undefined && expected.component === component
      ? (this.previous = expected)
      : this.search(component);
  }

  pageOf(generationId: number): MaskPage | undefined {
    return this.pages.find((page) => page.generationId === generationId);
  }

  register(component: object, store: Store | undefined): ComponentRecord {
    let page = this.pages.at(-1);
    if (page === undefined || page.components.length === BITS_PER_PAGE) {
      page = new MaskPage(this.masks.length, this.entities.capacity);
      this.pages.push(page);
      this.masks.push(page.has);
    }
    const looksLikeSet =
      store === undefined && (Object(component) !== component || 'component' in component || 'data' in component);
    const isDirect = component !== Prefab && !looksLikeSet;
    const record = new ComponentRecord(component, page, store, new QueryList(this.entities), isDirect);
    // A guess must not lead to the record that this one replaces.
    if (this.records.has(component)) for (const old of this.records.values()) old.next = record;
    this.records.set(component, record);
    return record;
  }

  registerPair(): { generationId: number; bitflag: number } {
    if (this.pairBitCount === BITS_PER_PAGE) {
      this.pairGenerationId = this.masks.push([]) - 1;
      this.pairBitCount = 0;
    }
    return { generationId: this.pairGenerationId, bitflag: 1 << this.pairBitCount++ };
  }

  /** The entity's components. For a plain entity they come in order of registration, and the set is a copy. */
  listOf(eid: number): Set<object> {
    const related = this.entities.related.get(eid);
    if (related !== undefined) return related;
    const components = new Set<object>();
    for (const page of this.pages) {
      for (let bits = page.settled[eid]; bits > 0; bits &= bits - 1) components.add(page.components[lowestBit(bits)]);
    }
    return components;
  }

  grow(capacity: number): void {
    for (const page of this.pages) {
      page.grow(capacity);
      this.masks[page.generationId] = page.has;
    }
  }

  private search(component: unknown): ComponentRecord | undefined {
    const record = this.records.get(component);
    if (record === undefined) return undefined;
    if (this.previous !== undefined) this.previous.next = record;
    return (this.previous = record);
  }
}
