// Listing a world's entities, oldest first.
import { grown } from '../tables/grow.js';
import { KeyedSort } from '../tables/keyed-sort.js';
import type { EntityTable } from './entity-table.js';

/** Starts from its last answer, so that only the entities born since have to be sorted. It costs a spawn nothing. */
export class BirthOrder {
  private readonly eids: number[] = [];
  /** The stamp that each entity had in the last answer. */
  private seen: Int32Array = new Int32Array(0);
  private readonly sorted = new KeyedSort();

  /** The same array each time. O(highest id). */
  list(entities: EntityTable): readonly number[] {
    const { eids, sorted } = this;
    const { births, highestEid } = entities;
    const seen = (this.seen = grown(this.seen, entities.capacity));
    if (eids.length === entities.liveCount && this.isUnchanged(births, highestEid)) return eids;
    let oldCount = 0;
    for (let index = 0; index < eids.length; index++) {
      const eid = eids[index];
      if (seen[eid] === births[eid]) eids[oldCount++] = eid;
      else seen[eid] = 0;
    }
    sorted.clear();
    for (let eid = 1; eid <= highestEid; eid++) {
      if (births[eid] === seen[eid]) continue;
      sorted.push(entities.seniorityOf(eid), eid);
      seen[eid] = births[eid];
    }
    sorted.sort();
    while (eids.length > oldCount + sorted.count) eids.pop();
    while (eids.length < oldCount + sorted.count) eids.push(0);
    // Merged from the end. Only a restore brings back entities that are older than some of those listed.
    for (let newCount = sorted.count, at = eids.length - 1; newCount > 0; at--) {
      const eid = sorted.itemAt(newCount - 1);
      const isOlder = oldCount > 0 && entities.seniorityOf(eid) < entities.seniorityOf(eids[oldCount - 1]);
      eids[at] = isOlder ? eids[--oldCount] : sorted.itemAt(--newCount);
    }
    return eids;
  }

  private isUnchanged(births: Int32Array, highestEid: number): boolean {
    const { seen } = this;
    for (let eid = 1; eid <= highestEid; eid++) if (births[eid] !== seen[eid]) return false;
    return true;
  }
}
