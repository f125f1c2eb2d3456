// A world's tables together, and the beginning and end of an entity's life.
import { lowestBit } from '../heap/bits.js';
import { MAX_SMALL_INTEGER } from '../heap/arguments.js';
import { keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';
import type { Store } from '../stores/store.js';
import { Masks } from './entities/masks.js';
import { ComponentTable } from './components/component-table.js';
import { extendIds, freeId, isAlive, type EntityIndex } from './entities/entity-index.js';
import { EntityTable } from './entities/entity-table.js';
import { QueryTable } from './queries/query-table.js';

/** What a world knows of the memory that it has. */
export interface WorldMemory {
  /** The store of a component, if it is one of this memory's. */
  storeOf(component: object): Store | undefined;
  /** The world has been reset: everything that its entities owned must be released. */
  afterReset(): void;
  dispose(): void;
}

/** One world's entities, components and queries. A subclass supplies relations and prefabs. */
export abstract class WorldState {
  readonly entities: EntityTable;
  masks: Masks;
  components: ComponentTable;
  queries: QueryTable;
  memory: WorldMemory | undefined = undefined;
  /** Changes whenever a plan that was made from the components, queries or observers may be out of date. */
  version = 0;
  /** Set to 1 by all that can put an entity into a query, so that `endOwningLife` can tell whether a disposer did. */
  wasTouched = 0;

  constructor(index: EntityIndex) {
    this.entities = new EntityTable(index);
    this.masks = new Masks(this.entities);
    this.components = new ComponentTable(this.entities, this.masks);
    this.queries = new QueryTable(this.entities, this);
  }

  abstract isPrefab(eid: number): boolean;
  abstract isTarget(eid: number): boolean;
  /** The entity's list of components, for changing. */
  abstract listOf(eid: number): Set<unknown>;

  noteObservers(): void {
    for (const record of this.components.records.values()) record.queries.noteObservers();
  }

  /** Makes room for an id above any used so far. Throws a `CapacityError` if the budget does not allow it. */
  admit(eid: number): void {
    const { entities } = this;
    if (eid > entities.limit) throw entities.overBudget(eid);
    if (eid >= entities.capacity) this.grow(eid * 2);
    entities.highestEid = eid;
  }

  /** Sizes every table for `limit` entities, once. */
  reserve(limit: number): void {
    this.entities.limit = limit;
    this.grow(limit + 1);
    extendIds(this.entities.index, limit);
    if (this.entities.isIndexBorrowed) this.entities.highestEid = limit;
  }

  dropMemory(): void {
    this.memory = undefined;
    this.entities.limit = MAX_SMALL_INTEGER;
    for (const page of this.masks.pages) page.forgetStores();
    for (const record of this.components.records.values()) record.forgetStore();
    this.version++;
  }

  /** The last step of adding an entity. */
  beginLife(eid: number): void {
    const { entities } = this;
    if (entities.births[eid] !== 0 || entities.relationCounts[eid] !== 0) this.clearList(eid);
    entities.stamp(eid);
  }

  /** An `onAdd` observer of a `Not` query runs before that step, and may have removed the entity. */
  beginObservedLife(eid: number): void {
    this.beginLife(eid);
    if (!isAlive(this.entities.index, eid)) this.relate(eid);
  }

  /**
   * The last step of removing an entity: releases its rows, then frees its id. In that order, so that a disposer that
   * adds an entity cannot be given this id.
   */
  endLife(eid: number): void {
    const { pages } = this.masks;
    for (let index = 0; index < pages.length; index++) {
      const page = pages[index];
      if (((page.has[eid] | page.settled[eid]) & page.owningBits) !== 0) return this.endOwningLife(eid);
    }
    this.forget(eid);
  }

  /** Sends the entity the slow way until it is removed. */
  relate(eid: number): Set<object> {
    const components = this.components.listOf(eid);
    this.entities.relate(eid, components);
    return components;
  }

  reset(index: EntityIndex): void {
    this.entities.reset(index);
    this.masks = new Masks(this.entities);
    this.components = new ComponentTable(this.entities, this.masks);
    this.queries = new QueryTable(this.entities, this);
    this.version++;
  }

  /** Runs users' disposers, which may change the world. If one throws, the entity is still removed whole. */
  private endOwningLife(eid: number): void {
    const { entities } = this;
    const { pages } = this.masks;
    const birth = entities.births[eid];
    let first: FirstError;
    this.wasTouched = 0;
    for (let index = 0; index < pages.length; index++) {
      const page = pages[index];
      for (let left = page.owningBits; entities.births[eid] === birth;) {
        const bits = (page.has[eid] | page.settled[eid]) & left;
        if (bits === 0) break;
        left ^= bits & -bits;
        try {
          page.stores[lowestBit(bits)]?.detach(eid);
        } catch (error) {
          first = keepFirst(first, error);
        }
      }
    }
    if (entities.births[eid] === birth) {
      if (this.wasTouched !== 0) this.queries.every.leaveAll(eid);
      this.forget(eid);
    }
    // For a removal further up the stack.
    this.wasTouched = 1;
    throwIfAny(first);
  }

  private forget(eid: number): void {
    const { entities } = this;
    const { pages } = this.masks;
    for (let index = 0; index < pages.length; index++) pages[index].clear(eid);
    freeId(entities.index, eid);
    entities.erase(eid);
    if (entities.relationCounts[eid] > 0) this.forgetRelations(eid);
  }

  /** An observer or another world has used the id. It starts with an empty list all the same. */
  private clearList(eid: number): void {
    for (const page of this.masks.pages) page.settled[eid] = 0;
    this.entities.editRelated(eid)?.clear();
  }

  private forgetRelations(eid: number): void {
    for (const mask of this.masks.generations) if (mask[eid] > 0) mask[eid] = 0;
    this.entities.editRelated(eid)?.clear();
    if (!this.isTarget(eid)) this.entities.unrelate(eid);
  }

  private grow(capacity: number): void {
    this.entities.grow(capacity);
    this.masks.grow(capacity);
    for (const query of this.queries.every.withoutPairs) query.grow(capacity);
  }
}
