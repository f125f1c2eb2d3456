// The order of a query's members.
import { grown } from '../tables/grow.js';
import { IdBuffer } from '../tables/id-buffer.js';
import type { KeyedSort } from '../tables/keyed-sort.js';
import { QUERIES_PER_WORD, type Listings } from './listings.js';
import { Places } from './places.js';

const FIRST_ROOM = 16;
const NO_IDS = new Int32Array(0);

/**
 * The entities that a query lists, and those of them that are leaving. In both lists one is added at the
 * end, and the last moved into a gap. Its place tells all about an entity:
 *
 *     0     not a member
 *     n     a member, at ids[n - 1]
 *     -n    leaving: leavers[n - 2] is the entity, and leavers[n - 1] what its place would be
 *
 * Like `ids`, its tables grow only when it has more members than ever before.
 */
export class QueryMembers extends Places {
  /** What `query` returns. */
  readonly ids: number[] = [];
  leavers: Int32Array = new Int32Array(FIRST_ROOM * 2);
  /** The part of `leavers` in use: twice their number. */
  leaverWords = 0;
  /** How many members the tables can hold: always more than it has. */
  room = FIRST_ROOM;
  /** It is indexed and has no buffer, so the `Quickly` calls will do. They are what the others then come to. */
  isQuick = false;
  /** Its bit in `listings`. */
  readonly word: number;
  readonly bit: number;
  /** If it is buffered: a copy of `ids`. */
  readonly buffer: IdBuffer | undefined;
  private capacity = 0;

  constructor(
    readonly listings: Listings,
    readonly index: number,
    buffered: boolean,
  ) {
    super();
    this.word = (index / QUERIES_PER_WORD) | 0;
    this.bit = 1 << (index % QUERIES_PER_WORD);
    this.buffer = buffered ? new IdBuffer() : undefined;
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
    return (this.placeOf(eid) ?? 0) !== 0;
  }

  /** `eid` must be below the capacity, and not a member. */
  append(eid: number): void {
    const { ids, listings } = this;
    const length = ids.push(eid | 0);
    this.setPlace(eid, length);
    listings.add(eid, this.word, this.bit);
    if (this.buffer !== undefined) this.buffer.ids[length - 1] = eid;
    if (length === this.room) this.enlarge();
  }

  appendQuickly(eid: number): void {
    const { ids, places, room, listings, word, bit } = this;
    if ((listings.words[eid * listings.stride + word] & bit) === 0) listings.add(eid, word, bit);
    if ((places[eid] = ids.push(eid | 0)) === room) this.enlarge();
  }

  /** `place` is the entity's, and positive. */
  startLeaving(eid: number, place: number): void {
    const { leavers, leaverWords } = this;
    leavers[leaverWords] = eid | 0;
    leavers[leaverWords + 1] = place;
    this.setPlace(eid, -(this.leaverWords = leaverWords + 2));
  }

  /** `place` is the entity's, and negative. */
  stopLeaving(eid: number, place: number): void {
    const { leavers, leaverWords } = this;
    this.setPlace(eid, leavers[~place]);
    this.leaverWords = leaverWords - 2;
    if (place + leaverWords !== 0) this.moveLastLeaver(place);
  }

  /** Takes the leavers out, in the order in which they are listed. */
  dropLeavers(): void {
    const { leavers, leaverWords, ids, places } = this;
    this.leaverWords = 0;
    if (this.isQuick === false) {
      for (let at = 0; at < leaverWords; at += 2) this.drop(leavers[at], leavers[at + 1]);
    } else if (leaverWords === ids.length * 2) {
      let left = ids.length;
      // Unrolled, as `scatter` is.
      for (; left >= 4; left -= 4) {
        places[ids.pop() as number] = 0;
        places[ids.pop() as number] = 0;
        places[ids.pop() as number] = 0;
        places[ids.pop() as number] = 0;
      }
      for (; left > 0; left--) places[ids.pop() as number] = 0;
    } else {
      // `drop`, written out so that nothing is read twice.
      for (let at = 0; at < leaverWords; at += 2) {
        const eid = leavers[at];
        const last = ids.pop() as number;
        if (last !== eid) {
          const place = leavers[at + 1];
          const old = places[last];
          if (old < 0) leavers[~old] = place;
          else places[last] = place;
          ids[place - 1] = last;
        }
        places[eid] = 0;
      }
    }
  }

  /** Takes `count` ids from `source` as the members, none of them leaving. The array stays the same one. */
  assign(source: Int32Array, start: number, count: number): void {
    const { ids, leavers, listings } = this;
    for (let at = 0; at < this.leaverWords; at += 2) this.setPlace(leavers[at], leavers[at + 1]);
    this.leaverWords = 0;
    while (ids.length > count) this.drop(ids[ids.length - 1], ids.length);
    // Most of a rollback is the same as what it replaces, so only what differs is written.
    if (this.isIndexed === true) this.overwriteIndexed(source, start);
    else {
      for (let index = 0; index < ids.length; index++)
        if (ids[index] !== source[start + index]) this.setPlace(ids[index], 0);
      for (let index = 0; index < ids.length; index++) {
        const eid = source[start + index];
        if (ids[index] === eid) continue;
        this.setPlace((ids[index] = eid), index + 1);
        listings.add(eid, this.word, this.bit);
      }
    }
    while (ids.length < count) this.append(source[start + ids.length]);
    this.buffer?.ids.set(ids);
  }

  clear(): void {
    this.assign(NO_IDS, 0, 0);
  }

  /** `sorted` holds the members in their new order. */
  reorder(sorted: KeyedSort): void {
    for (let index = 0; index < sorted.count; index++) this.move(sorted.itemAt(index), index + 1);
  }

  /** Makes room for ids below `capacity`. */
  grow(capacity: number): void {
    this.capacity = Math.max(capacity, this.capacity);
    this.arrange(this.ids, this.room, this.capacity);
    this.isQuick = this.isIndexed && this.buffer === undefined;
    // Whole, since workers may hold its buffer.
    this.buffer?.reserve(capacity);
  }

  private overwriteIndexed(source: Int32Array, start: number): void {
    const { ids, places, listings, word, bit } = this;
    const { words, stride } = listings;
    for (let index = 0; index < ids.length; index++) {
      const old = ids[index];
      const eid = source[start + index];
      if (old === eid) continue;
      if (places[old] === index + 1) places[old] = 0;
      if ((words[eid * stride + word] & bit) === 0) listings.add(eid, word, bit);
      ids[index] = eid;
      places[eid] = index + 1;
    }
  }

  private enlarge(): void {
    this.room *= 2;
    this.leavers = grown(this.leavers, this.room * 2);
    this.grow(this.capacity);
  }

  private drop(eid: number, place: number): void {
    // Once optimised, `pop` keeps the array's storage. Setting `length` trims it, and growing back makes garbage.
    const last = this.ids.pop() as number;
    if (last !== eid) this.move(last, place);
    this.setPlace(eid, 0);
  }

  private move(eid: number, place: number): void {
    const old = this.placeOf(eid);
    if (old < 0) this.leavers[~old] = place;
    else this.setPlace(eid, place);
    this.ids[place - 1] = eid;
    if (this.buffer !== undefined) this.buffer.ids[place - 1] = eid;
  }

  private moveLastLeaver(place: number): void {
    const { leavers, leaverWords } = this;
    const last = leavers[leaverWords];
    leavers[~place - 1] = last;
    leavers[~place] = leavers[leaverWords + 1];
    this.setPlace(last, place);
  }
}
