// All that a world consists of, and the size of it.
import type { Store } from '../stores/store.js';
import type { ComponentRecord } from './components/component-record.js';
import { ComponentTable } from './components/component-table.js';
import type { RelationRecord, RelationRules } from './components/relation-record.js';
import type { EntityIndex } from './entities/entity-index.js';
import { EntityTable } from './entities/entity-table.js';
import { Masks } from './entities/masks.js';
import { HeldErrors } from './observers.js';
import type { IdOrder } from './queries/id-order.js';
import { QueryTable } from './queries/query-table.js';
import { Depths } from './relations/depths.js';
import { ANY, EdgeTable } from './relations/edge-table.js';
import { IdStack } from './tables/id-stack.js';
import { KeyedSort } from './tables/keyed-sort.js';

/** What a world knows of the memory that it has. */
export interface WorldMemory {
  /** The store of a component, if it is one of this memory's. */
  storeOf(component: object): Store | undefined;
  /** The world has been reset: everything that its entities owned must be released. */
  afterReset(): void;
  dispose(): void;
}

export class WorldTables {
  readonly entities: EntityTable;
  masks!: Masks;
  edges!: EdgeTable;
  queries!: QueryTable;
  components!: ComponentTable;
  memory: WorldMemory | undefined = undefined;
  /** Set by a memory with `queryOrder: byId`. */
  idOrder: IdOrder | undefined = undefined;
  /** Changes whenever a plan that was made from the components, queries or observers may be out of date. */
  version = 0;
  /** Set to 1 by all that can put an entity into a query, so that a removal can tell whether a callback did. */
  wasTouched = 0;
  /** Observers and the like that are running. See `CallbackHost`. */
  callbackDepth = 0;
  /** The edges to make room for once there is a relation. */
  reservedEdges = 0;
  readonly errors = new HeldErrors();
  /** Scratch for a sort during which no callback runs. */
  readonly sorted = new KeyedSort();
  /** The entities of the batches that are under way. */
  readonly batches = new IdStack();

  constructor(index: EntityIndex) {
    this.entities = new EntityTable(index);
    this.createTables();
  }

  /** Makes room for an id above any used so far. Throws a `CapacityError` if the budget does not allow it. */
  admit(eid: number): void {
    const { entities } = this;
    if (eid > entities.limit) throw entities.overBudget(eid);
    if (eid >= entities.capacity) this.grow(eid * 2);
    entities.highestEid = eid;
  }

  /** Registers a relation and the components that are its marks. The first must be the one that stands for `ANY`. */
  addRelation(relation: object, rules: RelationRules, subjectMark: object, targetMark: object): RelationRecord {
    const { edges, components } = this;
    while (edges.heads.length < ANY) edges.addRelation();
    const id = edges.addRelation();
    const recordOf = (mark: object): ComponentRecord => {
      const record = components.records.get(mark) ?? components.register(mark, undefined, true);
      record.page.markBits |= record.bit;
      record.isDirect = true;
      return record;
    };
    components.relations[id] = {
      id,
      relation,
      rules,
      subjectMark: recordOf(subjectMark),
      targetMark: recordOf(targetMark),
      depths: new Depths(this.entities, edges, id),
      isNamed: false,
      watchers: new Map(),
      shadows: new Map(),
    };
    this.grow(this.entities.capacity);
    this.version++;
    return components.relations[id];
  }

  reset(index: EntityIndex): void {
    const { peakCount } = this.edges;
    this.entities.reset(index);
    this.createTables();
    this.edges.peakCount = peakCount;
    this.version++;
  }

  private createTables(): void {
    this.masks = new Masks(this.entities);
    this.edges = new EdgeTable(this.entities);
    this.queries = new QueryTable(this.entities, this.masks, this.edges, this);
    this.components = new ComponentTable(this.masks, this.queries);
  }

  grow(capacity: number): void {
    const { edges, reservedEdges } = this;
    const { lists } = this.queries.pairs;
    this.entities.grow(capacity);
    this.masks.grow(capacity);
    this.queries.grow(capacity);
    if (edges.heads.length === 0) return;
    edges.grow(capacity);
    lists.grow(capacity);
    this.components.relations.forEach(({ depths }) => depths.grow(capacity));
    if (this.memory === undefined) return;
    // One more, because a new exclusive target is added before the old one goes.
    edges.records.reserve(reservedEdges + 1);
    // Removals list each end of an edge under the other, in a list for each entity.
    lists.members.reserve(reservedEdges * 2);
    lists.lists.reserve(capacity);
  }
}
