import { grown } from './grow.js';

/** A sparse set of entities that never allocates. Removal moves the last one into the gap, as bitECS's does. */
export class EntitySet {
  count = 0;
  ids: Int32Array;
  /** For each entity, its index in `ids` + 1, or 0. */
  private places: Int32Array;

  constructor(capacity: number) {
    this.ids = new Int32Array(capacity);
    this.places = new Int32Array(capacity);
  }

  /** Here and below, `eid` must be less than the capacity. */
  has(eid: number): boolean {
    return this.places[eid] !== 0;
  }

  /** `eid` must not be in the set. */
  add(eid: number): void {
    this.ids[this.count++] = eid;
    this.places[eid] = this.count;
  }

  /** `eid` must be in the set. */
  remove(eid: number): void {
    const { ids, places } = this;
    const place = places[eid];
    const last = ids[--this.count];
    ids[place - 1] = last;
    places[last] = place;
    places[eid] = 0;
  }

  clear(): void {
    const { ids, places, count } = this;
    for (let index = 0; index < count; index++) places[ids[index]] = 0;
    this.count = 0;
  }

  grow(capacity: number): void {
    this.ids = grown(this.ids, capacity);
    this.places = grown(this.places, capacity);
  }
}
