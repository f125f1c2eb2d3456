// Spawning many of an archetype, all or none.
import { requireEntityVector } from '../containers/columns/entity-vector.js';
import type { Vector } from '../containers/vectors/vector.js';
import { requireInteger } from '../heap/arguments.js';
import { outOfCapacity } from '../heap/errors.js';
import { keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';
import type { RowTemplate } from '../stores/row-template.js';
import { extendIds, peekId } from '../world/entities/entity-index.js';
import { spawnPlanned } from './spawn-many.js';
import { Spawner } from './spawner.js';

/** bitECS keeps 24 bits of an id. */
const MAX_COUNT = 0x1000000;

/** Grows `out`, if need be, and leaves its elements as they are. */
function makeRoom(out: Vector | undefined, count: number, must: boolean): boolean {
  return out === undefined || out.core.makeRoom(out.live(), count, must);
}

const canRunOut = (template: RowTemplate): boolean => template.canRunOut;

export class BatchSpawner extends Spawner {
  spawnMany(count: number, out?: Vector): void {
    this.addMany(count, out, true);
  }

  trySpawnMany(count: number, out?: Vector): boolean {
    return this.addMany(count, out, false);
  }

  private addMany(asked: number, out: Vector | undefined, must: boolean): boolean {
    const { entities, batches } = this.state;
    const count = requireInteger('spawnMany', 'count', asked, 0);
    const limit = Math.min(entities.limit, MAX_COUNT);
    const needs = this.needsOfOne();
    if (out !== undefined)
      requireEntityVector('spawnMany', out, Math.max(entities.highestEid, entities.index.aliveCount + count));
    if (entities.index.aliveCount + count > limit) {
      if (!must) return false;
      const taken = `${limit} entities, of which ${entities.index.aliveCount} are in use`;
      throw outOfCapacity('The world', `${count} more`, taken, 'entities');
    }
    if (must) needs.require(count);
    else if (!needs.isMet(count)) return false;

    // Each entity's id, and then each one's birth stamp.
    const start = batches.take(count * 2);
    const end = start + count;
    try {
      const highestEid = this.noteIds(start, end);
      const { state, plan } = this;
      if (plan !== undefined && plan.otherStores.length === 0 && highestEid <= entities.limit) {
        if (!makeRoom(out, count, must)) return false;
        state.admit(highestEid);
        spawnPlanned(state, plan, batches.ids, start, end);
      } else {
        const fits = this.templates.some(canRunOut) ? this.listsFit(start, end, out, must) : makeRoom(out, count, must);
        if (!fits || !this.addEach(start, count, out, must)) return false;
      }
    } finally {
      batches.top = start;
    }
    if (out !== undefined) {
      out.clear();
      const offset = out.extend(count);
      const { view } = out;
      const { ids } = batches;
      for (let index = 0; index < count; index++) view[offset + index] = ids[start + index];
    }
    return true;
  }

  /** Notes the ids that are next in line. Returns the highest ever, or more than any budget if one is not clean. */
  private noteIds(start: number, end: number): number {
    const { state } = this;
    const { entities } = state;
    const { index, births } = entities;
    const { ids } = state.batches;
    const { dense } = index;
    let highestEid = entities.highestEid;
    let inUse = 0;
    extendIds(index, index.aliveCount + end - start);
    const shift = index.aliveCount - start;
    let at = start | 0;
    // Unrolled, as `scatter` is.
    for (const last = (end - 3) | 0; at < last; at += 4) {
      const place = (at + shift) | 0;
      const a = (ids[at] = dense[place]);
      const b = (ids[at + 1] = dense[place + 1]);
      const c = (ids[at + 2] = dense[place + 2]);
      const d = (ids[at + 3] = dense[place + 3]);
      highestEid = Math.max(highestEid, a, b, c, d);
      inUse |= births[a] | births[b] | births[c] | births[d];
    }
    for (; at < end; at++) {
      const eid = (ids[at] = dense[at + shift]);
      highestEid = Math.max(highestEid, eid);
      inUse |= births[eid];
    }
    return inUse === 0 ? highestEid : MAX_COUNT;
  }

  /** Only a trial can tell whether the templates' lists fit, and `out` beside them. No entity is made for it. */
  private listsFit(start: number, end: number, out: Vector | undefined, must: boolean): boolean {
    const { templates } = this;
    const { batches } = this.state;
    let at = start;
    try {
      for (; at < end; at++) {
        for (let index = 0; index < templates.length; index++) {
          const template = templates[index];
          if (template.canRunOut && !template.write(template.store.prepare(batches.ids[at]), must)) return false;
        }
      }
      return out === undefined || out.core.couldMakeRoom(out.live(), end - start, must);
    } finally {
      for (at = Math.min(at, end - 1); at >= start; at--) {
        for (let index = templates.length - 1; index >= 0; index--) templates[index].store.abandon(batches.ids[at]);
      }
    }
  }

  /** A callback may throw, use up a budget or end `out`. Then the entities so far are removed again, the last first. */
  private addEach(start: number, count: number, out: Vector | undefined, must: boolean): boolean {
    const { state } = this;
    const { entities, batches } = state;
    let index = 0;
    try {
      for (; index < count; index++) {
        batches.ids[start + index] = peekId(entities.index);
        batches.ids[start + count + index] = entities.nextBirth;
        const eid = must ? this.spawn() : this.trySpawn();
        if (eid === 0) break;
        batches.ids[start + index] = eid;
        batches.ids[start + count + index] = entities.births[eid] || -1;
      }
      if (index === count && makeRoom(out, count, must)) return true;
    } catch (error) {
      // The failure that is being undone is the one to pass on.
      this.takeBack(start, count, index);
      throw error;
    }
    throwIfAny(this.takeBack(start, count, index));
    return false;
  }

  /** Returns the first error of a callback. */
  private takeBack(start: number, count: number, last: number): FirstError {
    const { state } = this;
    let first: FirstError;
    for (let index = Math.min(last, count - 1); index >= 0; index--) {
      const eid = state.batches.ids[start + index];
      try {
        if (state.entities.births[eid] === state.batches.ids[start + count + index]) state.removeEntity(eid);
      } catch (error) {
        first = keepFirst(first, error);
      }
    }
    return first;
  }
}
