// Lets bitECS's own entity calls work on our tables.
import { Prefab, type Query } from 'bitecs';
import { isAlive, putIdBack, takeId } from '../../world/entities/entity-index.js';
import type { AdoptedWorld } from '../adopted-world.js';
import { attachAfterMask } from './component-hooks.js';
import { override } from './override.js';

/** Stands in for the `Set` of components that bitECS keeps for each entity. */
class ComponentSet {
  constructor(
    private readonly state: AdoptedWorld,
    private readonly eid: number,
  ) {}

  add(key: object): void {
    const { state, eid } = this;
    const record = state.components.records.get(key);
    const component = record?.component ?? key;
    if (record === undefined || component === Prefab) state.relate(eid);
    if (record !== undefined) {
      // For a prefab bitECS skips the queries, which is where other entities get their row.
      if (record.isOn(eid) && record.store?.rows.has(eid) === false) attachAfterMask(record, eid);
      record.page.settled[eid] |= record.bit;
    }
    state.entities.editRelated(eid)?.add(component);
  }

  delete(component: object): void {
    const record = this.state.components.records.get(component);
    this.state.entities.editRelated(this.eid)?.delete(component);
    if (record !== undefined) record.page.settled[this.eid] &= ~record.bit;
  }

  has(component: object): boolean {
    return this.state.components.listOf(this.eid).has(component);
  }

  [Symbol.iterator](): Iterator<object> {
    return this.state.components.listOf(this.eid).values();
  }
}

/** Lets stock `addEntity`, `removeEntity` and the lists of entities and of their components work on `state`. */
export function hookEntities(state: AdoptedWorld): void {
  const { context, entities } = state;

  override(context.notQueries, {
    /** The first thing that `addEntity` touches after taking an id: the place to hold it to the budget. */
    forEach(visit: (query: Query) => void): void {
      const { index } = entities;
      const eid = index.dense[index.aliveCount - 1];
      if (eid > entities.highestEid) {
        putIdBack(index);
        state.admit(eid);
        takeId(index);
      }
      for (const query of context.notQueries) visit(query);
    },
  });

  override(context.entityComponents, {
    get size(): number {
      return entities.liveCount;
    },
    has: (eid: number): boolean => entities.births[eid] > 0,
    get: (eid: number) => (entities.births[eid] > 0 ? new ComponentSet(state, eid) : undefined),
    keys: () => entities.list().values(),
    set: (eid: number): void => state.beginObservedLife(eid),
    delete(eid: number): void {
      // bitECS has just freed the id. `endLife` wants it taken until the disposers have run, and frees it again.
      if (!isAlive(entities.index, eid) && entities.index.dense[entities.index.aliveCount] === eid) {
        takeId(entities.index);
      }
      try {
        state.endLife(eid);
      } catch (error) {
        if (state.heldErrors === undefined) throw error;
        state.heldErrors.push(error);
      }
    },
  });

  override(context.entitiesWithRelations, {
    add(target: number): void {
      if (typeof target === 'number') state.relate(target);
      Set.prototype.add.call(context.entitiesWithRelations, target);
    },
  });
}
