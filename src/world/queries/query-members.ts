// The order of a query's members.
import { grown } from '../tables/grow.js';
import { IdBuffer } from '../tables/id-buffer.js';
import type { KeyedSort } from '../tables/keyed-sort.js';

/**
 * The entities that a query lists, and those of them that are leaving. In both lists one is added at the
 * end, and the last moved into a gap. One read of `places` tells all about an entity:
 *
 *     0     not a member
 *     n     a member, at ids[n - 1]
 *     -n    leaving: leavers[n - 2] is the entity, and leavers[n - 1] what its place would be
 */
export class QueryMembers {
  /** What `query` returns. */
  readonly ids: number[] = [];
  places: Int32Array;
  leavers: Int32Array;
  /** The part of `leavers` in use: twice their number. */
  leaverWords = 0;
  /** If it is buffered: a copy of `ids`. */
  private readonly buffer: IdBuffer | undefined;

  constructor(capacity: number, buffered: boolean) {
    this.places = new Int32Array(capacity);
    this.leavers = new Int32Array(capacity * 2);
    this.buffer = buffered ? new IdBuffer() : undefined;
    this.buffer?.reserve(capacity);
  }

  get isBuffered(): boolean {
    return this.buffer !== undefined;
  }

  get result(): number[] | Uint32Array {
    return this.buffer === undefined ? this.ids : this.buffer.view(this.ids.length);
  }

  listLeavers(): number[] {
    return Array.from(this.leavers.subarray(0, this.leaverWords)).filter((_, at) => at % 2 === 0);
  }

  has(eid: number): boolean {
    return eid < this.places.length && this.places[eid] !== 0;
  }

  /** `eid` must be below the capacity, and not a member. */
  append(eid: number): void {
    const length = this.ids.push(eid | 0);
    this.places[eid] = length;
    if (this.buffer !== undefined) this.buffer.ids[length - 1] = eid;
  }

  /** `place` is the entity's, and positive. */
  startLeaving(eid: number, place: number): void {
    const { leavers, leaverWords } = this;
    leavers[leaverWords] = eid;
    leavers[leaverWords + 1] = place;
    this.places[eid] = -(this.leaverWords = leaverWords + 2);
  }

  /** `place` is the entity's, and negative. */
  stopLeaving(eid: number, place: number): void {
    const { leavers, leaverWords } = this;
    this.places[eid] = leavers[~place];
    this.leaverWords = leaverWords - 2;
    if (place + leaverWords !== 0) this.moveLastLeaver(place);
  }

  /** Takes the leavers out, in the order in which they are listed. */
  dropLeavers(): void {
    const { leavers, leaverWords } = this;
    for (let at = 0; at < leaverWords; at += 2) this.drop(leavers[at], leavers[at + 1]);
    this.leaverWords = 0;
  }

  /** Takes `count` ids from `source` as the members, none of them leaving. The array stays the same one. */
  assign(source: Int32Array, start: number, count: number): void {
    const { ids, places, leavers } = this;
    for (let at = 0; at < this.leaverWords; at += 2) places[leavers[at]] = leavers[at + 1];
    this.leaverWords = 0;
    while (ids.length > count) this.drop(ids[ids.length - 1], ids.length);
    // Most of a rollback is the same as what it replaces, so only what differs is written.
    for (let index = 0; index < ids.length; index++) {
      const old = ids[index];
      const eid = source[start + index];
      if (old === eid) continue;
      if (places[old] === index + 1) places[old] = 0;
      ids[index] = eid;
      places[eid] = index + 1;
    }
    while (ids.length < count) this.append(source[start + ids.length]);
    this.buffer?.ids.set(ids);
  }

  /** `sorted` holds the members in their new order. */
  reorder(sorted: KeyedSort): void {
    for (let index = 0; index < sorted.count; index++) this.move(sorted.itemAt(index), index + 1);
  }

  grow(capacity: number): void {
    this.places = grown(this.places, capacity);
    this.leavers = grown(this.leavers, capacity * 2);
    this.buffer?.reserve(capacity);
  }

  private drop(eid: number, place: number): void {
    // Once optimised, `pop` keeps the array's storage. Setting `length` trims it, and growing back makes garbage.
    const last = this.ids.pop() as number;
    if (last !== eid) this.move(last, place);
    this.places[eid] = 0;
  }

  private move(eid: number, place: number): void {
    const old = this.places[eid];
    if (old < 0) this.leavers[~old] = place;
    else this.places[eid] = place;
    this.ids[place - 1] = eid;
    if (this.buffer !== undefined) this.buffer.ids[place - 1] = eid;
  }

  private moveLastLeaver(place: number): void {
    const { leavers, leaverWords } = this;
    const last = leavers[leaverWords];
    leavers[~place - 1] = last;
    leavers[~place] = leavers[leaverWords + 1];
    this.places[last] = place;
  }
}
