// One query: its members, its filter and its observers.
import type { CallbackHost } from '../../heap/callback-host.js';
import type { MaskPage } from '../entities/mask-page.js';
import { Observers } from '../observers.js';
import type { Listings } from './listings.js';
import type { QueryFilter } from './query-filter.js';
import { QueryMembers } from './query-members.js';

/** What has leavers to take out at the next commit. */
export interface Committable {
  /** It is in the table's list. */
  isDirty: boolean;
  commit(): void;
}

/** What a query tells its table. */
export interface QueryOwner {
  readonly host: CallbackHost;
  /** It has leavers to commit. */
  markDirty(query: Committable): void;
  /** An observer has come or gone. */
  noteObservers(): void;
}

/**
 * One registered query. An entity that stops matching is only marked as leaving, and stays listed until
 * removals are committed; if it matches again before that, it keeps its place.
 */
export class TrackedQuery extends QueryMembers implements Committable {
  readonly onAdd: Observers;
  readonly onRemove: Observers;
  isObserved = false;
  /** It has been removed, and is still updated for components, but not for removed entities. */
  isRemoved = false;
  /** The world has been rolled back to before this query was first asked for. See `QueryTable.wake`. */
  isDormant = false;
  /** The `order` that it would have if it had been made when it last woke. It takes that with its first observer. */
  wakingOrder = 0;
  /** The query with the same terms whose place it took. While it is dormant, that has not happened yet. */
  replaced: TrackedQuery | undefined = undefined;
  isDirty = false;
  /** The filter's, nearer to hand. */
  readonly tested: number;
  readonly wanted: number;
  /** The filter's page, if it has one and the query `isQuick`. */
  quickPage: MaskPage | undefined = undefined;

  constructor(
    readonly owner: QueryOwner,
    readonly filter: QueryFilter,
    /** Its place among all queries, pair queries included, in order of registration. */
    public order: number,
    listings: Listings,
    index: number,
    buffered: boolean,
  ) {
    super(listings, index, buffered);
    this.tested = filter.tested;
    this.wanted = filter.wanted;
    const onChange = (): void => {
      if (!this.isObserved) this.order = this.wakingOrder;
      this.isObserved = !this.onAdd.isEmpty || !this.onRemove.isEmpty;
      owner.noteObservers();
    };
    this.onAdd = new Observers(owner.host, onChange);
    this.onRemove = new Observers(owner.host, onChange);
  }

  /** The query that its terms lead to, if any that is not dormant. */
  get awake(): TrackedQuery | undefined {
    return this.isDormant ? this.replaced?.awake : this;
  }

  /** The entity matches now. Returns whether that is news. The caller tells the observers. */
  enter(eid: number): boolean {
    const place = this.placeOf(eid);
    if (place > 0) return false;
    if (place < 0) this.stopLeaving(eid, place);
    else this.append(eid);
    return true;
  }

  /** The entity does not match now. Returns whether that is news. */
  leave(eid: number): boolean {
    const place = this.placeOf(eid);
    if (!(place > 0)) return false;
    this.startLeaving(eid, place);
    this.owner.markDirty(this);
    return true;
  }

  /** `enter`, with a short way for the usual cases: a newcomer, and the last to have left. */
  enterQuickly(eid: number): void {
    const { places, leaverWords } = this;
    const place = this.isQuick === true ? places[eid] : 1;
    if (place === 0) this.appendQuickly(eid);
    else if (place + leaverWords === 0) {
      places[eid] = this.leavers[leaverWords - 1];
      this.leaverWords = leaverWords - 2;
    } else this.enter(eid);
  }

  /** `place` is the entity's, and positive. */
  leaveQuickly(eid: number, place: number): void {
    const { leavers, leaverWords } = this;
    leavers[leaverWords] = eid | 0;
    leavers[leaverWords + 1] = place;
    this.places[eid] = -2 - leaverWords;
    this.leaverWords = leaverWords + 2;
    if (leaverWords === 0) this.owner.markDirty(this);
  }

  /** The entity has gained or lost a component on `page`, where it now has `mask`. Nobody is listening. */
  retest(eid: number, page: MaskPage, mask: number, isLoss: boolean): void {
    if (this.quickPage !== page) return this.retestInSteps(eid, isLoss);
    if ((mask & this.tested) === this.wanted) return this.enterQuickly(eid);
    const place = this.places[eid];
    if (place > 0) this.leaveQuickly(eid, place);
    else if (place < 0 && isLoss === true) this.retestInSteps(eid, isLoss);
  }

  /** As in bitECS, a leaver that loses a component goes to the end of the leavers. */
  private retestInSteps(eid: number, isLoss: boolean): void {
    if (isLoss === true) this.cancelLeaving(eid);
    if (this.filter.matches(eid)) this.enter(eid);
    else this.leave(eid);
  }

  cancelLeaving(eid: number): void {
    const place = this.placeOf(eid);
    if (place < 0) this.stopLeaving(eid, place);
  }

  override grow(capacity: number): void {
    super.grow(capacity);
    this.quickPage = this.isQuick ? this.filter.page : undefined;
  }

  commit(): void {
    this.dropLeavers();
  }
}
