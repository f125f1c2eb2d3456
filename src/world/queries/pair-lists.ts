// The members of all pair queries, in typed arrays that grow with the members and not with the world.
import * as chains from '../tables/chains.js';
import { grown } from '../tables/grow.js';
import type { KeyedSort } from '../tables/keyed-sort.js';
import { Records } from '../tables/records.js';
import type { Stack } from '../tables/stack.js';
import type { PairQuery } from './pair-query.js';
import type { Committable, QueryOwner } from './tracked-query.js';

const { append, swapOut, takeOut } = chains;

//     A list:    | shape | target | (table) | members | leavers | next on target | order | count | next dirty | flags |
const MEMBERS = 3;
const LEAVERS = 4;
const NEXT_ON_TARGET = 5;
const ORDER = 6;
const COUNT = 7;
/** 0 if the list has had no leaver since the last commit, and -1 in the last that has. */
const NEXT_DIRTY = 8;
const FLAGS = 9;
const DORMANT = 1;
const BUFFERED = 2;
const LIST_WORDS = 10;
/** The shape that holds all who are linked to the target. Its list comes first among the target's. */
const NEIGHBOURS = 1;
/** In record 0. */
const FIRST_DIRTY = 3;

//     A member:  | list | entity | (table) | among members | among leavers | among the entity's departures | place |
const AS_MEMBER = 3;
const AS_LEAVER = 5;
const AS_DEPARTURE = 7;
const PLACE = 9;

/**
 * Members and leavers have the same order as in `QueryMembers`. A list outlives its target, as a query outlives the
 * entities that it names: whoever gets the id next has members in their order of arrival. It then takes 40 bytes.
 */
export class PairLists implements Committable {
  isDirty = false;
  readonly lists = new Records();
  readonly members = new Records();
  /** For each id: the first list with it as the target, and the first list that it is leaving. */
  heads: Int32Array = new Int32Array(0);
  /** The highest id that has been a target. */
  highestTarget = 0;
  /** By list. A list that only a removal has asked for has none. */
  private readonly queries: (PairQuery | undefined)[] = [undefined];

  constructor(private readonly owner: QueryOwner) {}

  create(shapeId: number, target: number, order: number): number {
    if (target * 2 >= this.heads.length) this.grow(target * 2);
    const list = this.lists.add(shapeId, target);
    const { words } = this.lists;
    words.fill(0, list + MEMBERS, list + LIST_WORDS);
    words[list + ORDER] = order;
    const first = this.neighboursOf(target);
    words[list + NEXT_ON_TARGET] = first === 0 ? this.heads[target * 2] : words[first + NEXT_ON_TARGET];
    if (first === 0) this.heads[target * 2] = list;
    else words[first + NEXT_ON_TARGET] = list;
    this.highestTarget = Math.max(this.highestTarget, target);
    if (list / LIST_WORDS === this.queries.length) this.queries.push(undefined);
    return list;
  }

  shapeIdOf(list: number): number {
    return this.lists.words[list];
  }

  targetOf(list: number): number {
    return this.lists.words[list + 1];
  }

  orderOf(list: number): number {
    return this.lists.words[list + ORDER];
  }

  /** See `TrackedQuery.isDormant`. */
  isDormant(list: number): boolean {
    return (this.lists.words[list + FLAGS] & DORMANT) !== 0;
  }

  /** A list that is new, or about to be, is not buffered. */
  setDormant(list: number, isDormant: boolean): void {
    this.lists.words[list + FLAGS] = isDormant ? DORMANT : 0;
    this.queryOf(list)?.setBuffered(false);
  }

  /** Its query gives a `Uint32Array`. */
  isBuffered(list: number): boolean {
    return this.lists.words[list + FLAGS] === BUFFERED;
  }

  setBuffered(list: number): void {
    this.lists.words[list + FLAGS] = BUFFERED;
    this.queryOf(list)?.setBuffered(true);
  }

  setOrder(list: number, order: number): void {
    this.lists.words[list + ORDER] = order;
  }

  firstOn(target: number): number {
    return target > 0 && target <= this.highestTarget ? this.heads[target * 2] : 0;
  }

  /** The target's list of `PairQueries.neighbourShape`, or 0. */
  neighboursOf(target: number): number {
    const list = this.heads[target * 2];
    return list !== 0 && this.lists.words[list] === NEIGHBOURS ? list : 0;
  }

  nextOn(list: number): number {
    return this.lists.words[list + NEXT_ON_TARGET];
  }

  queryOf(list: number): PairQuery | undefined {
    return this.queries[(list / LIST_WORDS) | 0];
  }

  /** From now on the query's array mirrors the list. */
  bind(query: PairQuery, list: number): void {
    const { ids } = query;
    const { words } = this.members;
    this.queries[(list / LIST_WORDS) | 0] = query;
    query.list = list;
    query.setBuffered(this.isBuffered(list));
    while (ids.length > this.lists.words[list + COUNT]) ids.pop();
    for (let member = this.lists.words[list + MEMBERS]; member !== 0; member = words[member + AS_MEMBER]) {
      if (words[member + PLACE] < ids.length) ids[words[member + PLACE]] = words[member + 1];
      else query.append(words[member + 1]);
    }
  }

  /** The tables have been overwritten with a copy. Every query must be bound again. */
  noteRestore(): void {
    // Not `fill`, which in Chromium makes the array's storage anew.
    for (let index = 0; index < this.queries.length; index++) this.queries[index] = undefined;
    if (this.lists.words[FIRST_DIRTY] !== 0) this.owner.markDirty(this);
  }

  pushMembers(list: number, stack: Stack): void {
    this.pushChain(this.lists.words[list + MEMBERS], AS_MEMBER, 1, stack);
  }

  pushLeavers(list: number, stack: Stack): void {
    this.pushChain(this.lists.words[list + LEAVERS], AS_LEAVER, 1, stack);
  }

  /** Pushes the lists that the entity is leaving, of those that `leave` was told to note. */
  pushDepartures(eid: number, stack: Stack): void {
    this.pushChain(this.heads[eid * 2 + 1], AS_DEPARTURE, 0, stack);
  }

  /** The entity matches now. Returns whether that is news. */
  enter(list: number, eid: number): boolean {
    const member = this.members.find(list, eid);
    if (member !== 0) return this.stopLeaving(member);
    const added = this.members.add(list, eid);
    const { words } = this.members;
    append(words, this.lists.words, list + MEMBERS, added, AS_MEMBER);
    words[added + AS_LEAVER + 1] = words[added + AS_DEPARTURE + 1] = 0;
    words[added + PLACE] = this.lists.words[list + COUNT]++;
    this.queryOf(list)?.append(eid);
    return true;
  }

  /** The entity does not match now. Returns whether that is news. */
  leave(list: number, eid: number, isNoted: boolean): boolean {
    const member = this.members.find(list, eid);
    const { words } = this.members;
    if (member === 0 || words[member + AS_LEAVER + 1] !== 0) return false;
    const lists = this.lists.words;
    append(words, lists, list + LEAVERS, member, AS_LEAVER);
    if (isNoted) append(words, this.heads, eid * 2 + 1, member, AS_DEPARTURE);
    if (lists[list + NEXT_DIRTY] === 0) {
      lists[list + NEXT_DIRTY] = lists[FIRST_DIRTY] || -1;
      lists[FIRST_DIRTY] = list;
      this.owner.markDirty(this);
    }
    return true;
  }

  isLeaving(list: number, eid: number): boolean {
    const member = this.members.find(list, eid);
    return member !== 0 && this.members.words[member + AS_LEAVER + 1] !== 0;
  }

  cancelLeaving(list: number, eid: number): void {
    const member = this.members.find(list, eid);
    if (member !== 0) this.stopLeaving(member);
  }

  commit(): void {
    const lists = this.lists.words;
    for (let list = lists[FIRST_DIRTY], next; list > 0; list = next) {
      next = lists[list + NEXT_DIRTY];
      lists[list + NEXT_DIRTY] = 0;
      while (lists[list + LEAVERS] !== 0) this.drop(list, lists[list + LEAVERS]);
    }
    lists[FIRST_DIRTY] = 0;
  }

  clear(list: number): void {
    while (this.lists.words[list + MEMBERS] !== 0) this.drop(list, this.lists.words[list + MEMBERS]);
  }

  /** `sorted` holds the members in their new order. */
  reorder(list: number, sorted: KeyedSort): void {
    const { words } = this.members;
    const query = this.queryOf(list);
    this.lists.words[list + MEMBERS] = 0;
    for (let place = 0; place < sorted.count; place++) {
      const member = this.members.find(list, sorted.itemAt(place));
      append(words, this.lists.words, list + MEMBERS, member, AS_MEMBER);
      words[member + PLACE] = place;
      if (query !== undefined) query.ids[place] = sorted.itemAt(place);
    }
  }

  grow(capacity: number): void {
    this.heads = grown(this.heads, capacity * 2);
  }

  private pushChain(first: number, link: number, word: number, stack: Stack): void {
    const { words } = this.members;
    for (let member = first; member !== 0; member = words[member + link]) stack.push(words[member + word]);
  }

  private stopLeaving(member: number): boolean {
    const { words } = this.members;
    if (words[member + AS_LEAVER + 1] === 0) return false;
    swapOut(words, this.lists.words, words[member] + LEAVERS, member, AS_LEAVER);
    this.forgetDeparture(member);
    return true;
  }

  private forgetDeparture(member: number): void {
    const { words } = this.members;
    if (words[member + AS_DEPARTURE + 1] === 0) return;
    takeOut(words, this.heads, words[member + 1] * 2 + 1, member, AS_DEPARTURE);
  }

  private drop(list: number, member: number): void {
    const { words } = this.members;
    const lists = this.lists.words;
    if (words[member + AS_LEAVER + 1] !== 0) takeOut(words, lists, list + LEAVERS, member, AS_LEAVER);
    this.forgetDeparture(member);
    const last = swapOut(words, lists, list + MEMBERS, member, AS_MEMBER);
    const place = (words[last + PLACE] = words[member + PLACE]);
    lists[list + COUNT]--;
    this.queryOf(list)?.drop(place, words[last + 1]);
    this.members.remove(member);
  }
}
