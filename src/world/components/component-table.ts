// Finding a component's record.
import { lowestBit } from '../../heap/bits.js';
import type { Store } from '../../stores/store.js';
import { ComponentRecord } from './component-record.js';
import type { EntityTable } from '../entities/entity-table.js';
import type { Masks } from '../entities/masks.js';
import { QueryList } from '../queries/query-list.js';

/** A world's components. */
export class ComponentTable {
  readonly records = new Map<unknown, ComponentRecord>();
  private previous: ComponentRecord | undefined = undefined;

  constructor(
    private readonly entities: EntityTable,
    private readonly masks: Masks,
  ) {}

  /** As `records.get`. A game adds components in the same order again and again, so a guess mostly spares the lookup. */
  find(component: unknown): ComponentRecord | undefined {
    const expected = this.previous?.next;
    return expected !== undefined && expected.component === component
      ? (this.previous = expected)
      : this.search(component);
  }

  register(component: object, store: Store | undefined, isDirect: boolean): ComponentRecord {
    const record = new ComponentRecord(component, this.masks.openPage(), store, new QueryList(this.entities), isDirect);
    // A guess must not lead to the record that this one replaces.
    if (this.records.has(component)) for (const old of this.records.values()) old.next = record;
    this.records.set(component, record);
    return record;
  }

  /** The entity's components. For a plain entity they come in order of registration, and the set is a copy. */
  listOf(eid: number): Set<object> {
    const related = this.entities.related.get(eid);
    if (related !== undefined) return related;
    const components = new Set<object>();
    for (const page of this.masks.pages) {
      for (let bits = page.settled[eid]; bits > 0; bits &= bits - 1) components.add(page.components[lowestBit(bits)]);
    }
    return components;
  }

  private search(component: unknown): ComponentRecord | undefined {
    const record = this.records.get(component);
    if (record === undefined) return undefined;
    if (this.previous !== undefined) this.previous.next = record;
    return (this.previous = record);
  }
}
