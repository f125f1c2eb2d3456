import { grown } from './grow.js';

function createBuffer(length: number): Uint32Array {
  // Shared where possible, as bitECS's is, so that workers can read it.
  const Memory = typeof SharedArrayBuffer === 'undefined' ? ArrayBuffer : SharedArrayBuffer;
  return new Uint32Array(new Memory(length * Uint32Array.BYTES_PER_ELEMENT));
}

/** The entities that a query lists, in bitECS's order: added at the end, and the last moved into a gap. */
export class QueryMembers {
  /** What `query` returns. */
  readonly ids: number[] = [];
  /** For each entity, its index in `ids` + 1, or 0. */
  places: Int32Array;
  /** For `asBuffer`: a copy of `ids`, and a view of it for each length that has been asked for. */
  private buffer: Uint32Array | undefined;
  private views: (Uint32Array | undefined)[] = [];

  constructor(capacity: number, buffered: boolean) {
    this.places = new Int32Array(capacity);
    this.buffer = buffered ? createBuffer(capacity) : undefined;
  }

  get isBuffered(): boolean {
    return this.buffer !== undefined;
  }

  get result(): number[] | Uint32Array {
    if (this.buffer === undefined) return this.ids;
    const length = this.ids.length;
    while (this.views.length <= length) this.views.push(undefined);
    return (this.views[length] ??= this.buffer.subarray(0, length));
  }

  has(eid: number): boolean {
    return eid < this.places.length && this.places[eid] !== 0;
  }

  /** `eid` must be below the capacity, and not a member. */
  add(eid: number): void {
    const length = this.ids.push(eid | 0);
    this.places[eid] = length;
    if (this.buffer !== undefined) this.buffer[length - 1] = eid;
  }

  /** `eid` must be a member. */
  remove(eid: number): void {
    const { ids, places } = this;
    const place = places[eid];
    // Once optimised, `pop` keeps the array's storage. Setting `length` trims it, and growing back makes garbage.
    const last = ids.pop() as number;
    if (last !== eid) {
      ids[place - 1] = last;
      places[last] = place;
      if (this.buffer !== undefined) this.buffer[place - 1] = last;
    }
    places[eid] = 0;
  }

  /** Takes `count` ids from `source` as the members. The array stays the same one. */
  assign(source: Int32Array, start: number, count: number): void {
    const { ids, places } = this;
    while (ids.length > count) this.remove(ids[ids.length - 1]);
    // Nearly all of a rollback is the same as what it replaces, so only what differs is written.
    for (let index = 0; index < ids.length; index++) {
      const old = ids[index];
      const eid = source[start + index];
      if (old === eid) continue;
      if (places[old] === index + 1) places[old] = 0;
      this.place(eid, index);
    }
    while (ids.length < count) this.add(source[start + ids.length]);
  }

  sort(compare?: (a: number, b: number) => number): void {
    this.ids.sort(compare).forEach((eid, index) => this.place(eid, index));
  }

  grow(capacity: number): void {
    this.places = grown(this.places, capacity);
    if (this.buffer === undefined || this.buffer.length >= capacity) return;
    this.buffer = createBuffer(capacity);
    this.buffer.set(this.ids);
    this.views = [];
  }

  private place(eid: number, index: number): void {
    this.ids[index] = eid;
    this.places[eid] = index + 1;
    if (this.buffer !== undefined) this.buffer[index] = eid;
  }
}
