// One query: its members, its filter and its observers.
import { Observers } from '../observers.js';
import type { QueryFilter } from './query-filter.js';
import { QueryMembers } from './query-members.js';
import type { EntityTable } from '../entities/entity-table.js';

/** What a query tells its table. */
export interface QueryOwner {
  /** It has leavers to commit. */
  markDirty(query: TrackedQuery): void;
  /** An observer has come or gone. */
  noteObservers(): void;
}

/**
 * One registered query. An entity that stops matching is only marked as leaving, and stays listed until
 * removals are committed; if it matches again before that, it keeps its place.
 */
export class TrackedQuery extends QueryMembers {
  readonly onAdd: Observers;
  readonly onRemove: Observers;
  isObserved = false;
  /** It has been removed, and is still updated for components, but not for removed entities. */
  isRemoved = false;
  /** The terms still lead to this query: it has been neither removed nor replaced by a buffered one. */
  isCurrent = true;
  /** The world has been rolled back to before this query was first asked for. See `QueryTable.wake`. */
  isDormant = false;
  /** It is in the table's list of queries to commit. */
  isDirty = false;

  constructor(
    private readonly entities: EntityTable,
    private readonly owner: QueryOwner,
    readonly filter: QueryFilter,
    buffered: boolean,
  ) {
    // Relations make queries by the thousand, so those grow as they need to.
    super(filter.needsPair ? 0 : entities.capacity, buffered);
    const onChange = (): void => {
      this.isObserved = !this.onAdd.isEmpty || !this.onRemove.isEmpty;
      owner.noteObservers();
    };
    this.onAdd = new Observers(onChange);
    this.onRemove = new Observers(onChange);
  }

  /** The entity matches now. Returns whether that is news. The caller tells the observers. */
  enter(eid: number): boolean {
    const place = this.places[eid];
    if (place > 0) return false;
    if (place < 0) this.stopLeaving(eid, place);
    else this.add(eid);
    return true;
  }

  /** The entity does not match now. Returns whether that is news. */
  leave(eid: number): boolean {
    const place = this.places[eid];
    if (!(place > 0)) return false;
    if (this.leaverWords === 0) this.owner.markDirty(this);
    this.startLeaving(eid, place);
    return true;
  }

  cancelLeaving(eid: number): void {
    const place = this.places[eid];
    if (place < 0) this.stopLeaving(eid, place);
  }

  /** `eid` must not be a member. */
  add(eid: number): void {
    if (eid >= this.places.length) this.grow(eid * 2);
    this.append(eid);
    if (this.filter.needsPair === true) this.entities.countRelation(eid, 1);
  }

  commit(): void {
    if (this.filter.needsPair) {
      for (let at = 0; at < this.leaverWords; at += 2) this.entities.countRelation(this.leavers[at], -1);
    }
    this.dropLeavers();
  }

  clear(): void {
    if (this.filter.needsPair) for (const eid of this.ids) this.entities.countRelation(eid, -1);
    this.assign(this.places, 0, 0);
  }
}
