// Finding the record of a component or a relation.
import type { Store } from '../../stores/store.js';
import type { Masks } from '../entities/masks.js';
import type { QueryTable } from '../queries/query-table.js';
import { ComponentRecord } from './component-record.js';
import type { RelationRecord } from './relation-record.js';

export class ComponentTable {
  readonly records = new Map<unknown, ComponentRecord>();
  readonly byId: ComponentRecord[] = [];
  /** By id, from `ANY` up. */
  readonly relations: RelationRecord[] = [];
  /** The record that was found last, and the one that followed it the time before. Ids, since storing an object costs more. */
  private previousId = 0;
  private expectedId = 0;

  constructor(
    private readonly masks: Masks,
    private readonly queries: QueryTable,
  ) {}

  /** As `records.get`. A game adds components in the same order again and again, so a guess mostly spares the lookup. */
  find(component: unknown): ComponentRecord | undefined {
    const { byId, expectedId } = this;
    if (expectedId >= byId.length) return undefined;
    const expected = byId[expectedId];
    if (expected.key !== component) return this.search(component);
    this.previousId = expectedId;
    this.expectedId = expected.nextId;
    return expected;
  }

  /** `component` must be new. */
  register(component: object, store: Store | undefined, isDirect: boolean): ComponentRecord {
    const { byId, masks, queries } = this;
    const record = new ComponentRecord(
      byId.length,
      component,
      masks.openPage(),
      store,
      queries.createList(),
      isDirect,
      queries.host,
    );
    this.records.set(component, record);
    masks.hasOwners ||= record.page.owningBits !== 0;
    byId.push(record);
    return record;
  }

  /** From now on the record is reached only through the relation. */
  turnIntoShadow(record: ComponentRecord, relation: RelationRecord, target: number): void {
    this.records.delete(record.component);
    record.key = record;
    record.page.markBits |= record.bit;
    relation.isNamed = true;
    relation.shadows.set(target, record);
  }

  private search(component: unknown): ComponentRecord | undefined {
    const record = this.records.get(component);
    if (record === undefined) return undefined;
    this.previousId = this.byId[this.previousId].nextId = record.id;
    this.expectedId = record.nextId;
    return record;
  }
}
