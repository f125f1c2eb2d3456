import { EntitySet } from './entity-set.js';
import { Observers } from './observers.js';
import type { QueryFilter } from './query-filter.js';
import { QueryMembers } from './query-members.js';
import type { WorldState } from './world-state.js';

/**
 * One registered query. As in bitECS, an entity that stops matching is only marked as leaving, and stays listed until
 * removals are committed; if it matches again before that, it keeps its place.
 */
export class TrackedQuery {
  readonly members: QueryMembers;
  readonly leaving: EntitySet;
  readonly onAdd: Observers;
  readonly onRemove: Observers;
  isObserved = false;
  /** `removeQuery` has been called. bitECS then goes on updating it for components, but not for removed entities. */
  isRemoved = false;
  /** The terms still lead to this query: it has been neither removed nor replaced by a buffered one. */
  isCurrent = true;
  /** The world has been rolled back to before this query was first asked for. See `QueryTable.wake`. */
  isDormant = false;
  /** It is in the table's list of queries to commit. */
  isDirty = false;
  private readonly needsPair: boolean;

  constructor(
    private readonly state: WorldState,
    readonly filter: QueryFilter,
    buffered: boolean,
  ) {
    this.needsPair = filter.needsPair;
    // Relations make queries by the thousand, so those grow as they need to.
    const capacity = this.needsPair ? 0 : state.entities.capacity;
    this.members = new QueryMembers(capacity, buffered);
    this.leaving = new EntitySet(capacity);
    const onChange = (): void => {
      this.isObserved = !this.onAdd.isEmpty || !this.onRemove.isEmpty;
      state.version++;
    };
    this.onAdd = new Observers(onChange);
    this.onRemove = new Observers(onChange);
  }

  /** The entity matches now. */
  enter(eid: number): void {
    if (!this.members.has(eid)) this.add(eid);
    else if (this.leaving.has(eid)) this.leaving.remove(eid);
    else return;
    if (this.isObserved) this.onAdd.notify(eid);
  }

  /** The entity does not match now. */
  leave(eid: number): void {
    if (!this.members.has(eid) || this.leaving.has(eid)) return;
    this.markLeaving(eid);
    if (this.isObserved) this.onRemove.notify(eid);
  }

  isLeaving(eid: number): boolean {
    return this.members.has(eid) && this.leaving.has(eid);
  }

  markLeaving(eid: number): void {
    this.leaving.add(eid);
    if (!this.isDirty) this.state.queries.markDirty(this);
  }

  cancelLeaving(eid: number): void {
    if (this.isLeaving(eid)) this.leaving.remove(eid);
  }

  add(eid: number): void {
    if (eid >= this.members.places.length) this.grow(eid * 2);
    this.members.add(eid);
    if (this.needsPair) this.state.entities.tie(eid, 1);
  }

  remove(eid: number): void {
    this.members.remove(eid);
    if (this.needsPair) this.state.entities.tie(eid, -1);
  }

  commit(): void {
    const { ids, count } = this.leaving;
    for (let index = 0; index < count; index++) this.remove(ids[index]);
    this.leaving.clear();
  }

  clear(): void {
    const { ids } = this.members;
    this.leaving.clear();
    while (ids.length > 0) this.remove(ids[ids.length - 1]);
  }

  grow(capacity: number): void {
    this.members.grow(capacity);
    this.leaving.grow(capacity);
  }
}
