// A world: its tables, and the beginning and end of an entity's life.
import { lowestBit } from '../heap/bits.js';
import { keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';
import * as rows from '../stores/rows.js';
import { Cascade } from './changes/cascade.js';
import { Relating } from './changes/relating.js';
import { freeId, isAlive, peekId, takeId } from './entities/entity-index.js';
import { ENDING, RELATED } from './entities/entity-table.js';
import { WorldTables } from './world-tables.js';

const { dropEntityRow } = rows;

export class WorldState extends WorldTables {
  readonly relating = new Relating(this);
  readonly cascade: Cascade = new Cascade(this, this.relating);

  createEntity(): number {
    const { entities, queries } = this;
    const eid = queries.newborn.all.length === 0 ? entities.reuseId() : 0;
    return eid === 0 ? this.createInSteps() : eid;
  }

  private createInSteps(): number {
    const { entities } = this;
    const eid = peekId(entities.index);
    if (eid > entities.highestEid) this.admit(eid);
    takeId(entities.index);
    this.beginLife(eid);
    return eid;
  }

  /** For an id that has just been taken. Observers of negated queries find it a whole entity, to change as they like. */
  beginLife(eid: number): void {
    const { entities, queries } = this;
    if (entities.births[eid] !== 0) this.clearOldLife(eid);
    entities.stamp(eid);
    if (queries.newborn.all.length > 0) queries.announce(queries.forNewborn, eid, 'entityAdded');
  }

  /** Does nothing if there is no such entity. The usual case is written out. */
  removeEntity(eid: number): void {
    const { entities, masks, queries } = this;
    const { births, status, index } = entities;
    if (typeof eid !== 'number' || !(births[eid] > 0) || status[eid] !== 0 || entities.isIndexBorrowed === true) {
      return this.removeInSteps(eid);
    }
    if (queries.every.observedCount > 0) return this.removeObserved(eid);
    const { has, settled, heapWords, tableStarts, numericBits, owningBits } = masks.first;
    const mask = has[eid] | settled[eid];
    if ((mask & owningBits) !== 0 || masks.further[eid] !== 0) {
      queries.leaveAll(eid);
      return this.releaseRows(eid);
    }
    const { dense, sparse } = index;
    const place = sparse[eid];
    const lastPlace = index.aliveCount - 1;
    const last = dense[lastPlace];
    births[eid] = has[eid] = settled[eid] = 0;
    dense[place] = last;
    sparse[last] = place;
    dense[lastPlace] = eid | 0;
    sparse[eid] = index.aliveCount = lastPlace;
    entities.liveCount--;
    for (let bits = mask & numericBits; bits !== 0; bits &= bits - 1) {
      dropEntityRow(heapWords, tableStarts[31 - Math.clz32(bits & -bits)], eid);
    }
    queries.leaveAll(eid);
  }

  /**
   * The last step of removing an entity: removes its edges, releases its rows, then frees its id. In that order, so
   * that a callback that adds an entity cannot be given this id.
   */
  endLife(eid: number): void {
    if (this.entities.status[eid] > 0) this.endRelatedLife(eid);
    else this.releaseRows(eid);
  }

  /** Another world has removed the entity that had the id. It starts with an empty list of components all the same. */
  private clearOldLife(eid: number): void {
    for (const page of this.masks.pages) page.settled[eid] = 0;
    const outer = this.errors.open();
    this.relating.removeAll(eid);
    this.entities.status[eid] = 0;
    this.errors.close(outer);
  }

  private removeObserved(eid: number): void {
    this.queries.announce(this.queries.every, eid, 'entityRemoved');
    this.endLife(eid);
  }

  private removeInSteps(eid: number): void {
    const { entities, errors } = this;
    if (!isAlive(entities.index, eid)) return;
    // It is on an index that other worlds use.
    if (!(entities.status[eid] > 0)) return this.removeObserved(eid);
    const outer = errors.open();
    try {
      if (this.cascade.run(eid)) this.endLife(eid);
    } catch (error) {
      errors.hold(error);
    }
    errors.close(outer);
  }

  private endRelatedLife(eid: number): void {
    const { entities, errors } = this;
    // With no edge left it has nobody to tell.
    if (entities.status[eid] === RELATED) {
      this.queries.pairs.retire(eid);
      return this.releaseRows(eid);
    }
    const birth = entities.births[eid];
    const outer = errors.open();
    this.wasTouched = 0;
    this.relating.removeAll(eid);
    try {
      if (entities.births[eid] === birth) {
        if (this.wasTouched !== 0) this.queries.leaveAll(eid);
        this.releaseRows(eid);
      }
    } catch (error) {
      errors.hold(error);
    }
    this.wasTouched = 1;
    errors.close(outer);
  }

  private releaseRows(eid: number): void {
    if (this.masks.hasOwners === true && this.masks.isOwner(eid)) this.releaseOwnedRows(eid);
    else this.forget(eid);
  }

  /** Runs users' disposers, which may change the world. If one throws, the entity is still removed whole. */
  private releaseOwnedRows(eid: number): void {
    const { entities } = this;
    const { pages } = this.masks;
    const birth = entities.births[eid];
    let first: FirstError;
    this.wasTouched = 0;
    entities.status[eid] |= ENDING;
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
      if (this.wasTouched !== 0) this.queries.leaveAll(eid);
      this.forget(eid);
    }
    // For a removal further up the stack.
    this.wasTouched = 1;
    throwIfAny(first);
  }

  private forget(eid: number): void {
    const { entities } = this;
    this.masks.clear(eid);
    freeId(entities.index, eid);
    entities.erase(eid);
  }
}
