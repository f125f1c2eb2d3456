// A number for each member of a query, in memory that follows how many members it has had.

/** With fewer than one id in this many, a hash table takes at most half the memory of a word for each id. */
const SPARSE_RATIO = 32;
const GOLDEN_RATIO = 0x1e3779b9;

/** Starts as a hash table of (entity, place) pairs. Once the query is large it is indexed by entity, which is quicker. */
export class Places {
  places: Int32Array = new Int32Array(0);
  isIndexed = false;
  private shift = 0;

  /** 0 for an entity that is not a member. */
  placeOf(eid: number): number {
    return this.isIndexed === true ? this.places[eid] : this.places[this.probe(eid) + 1];
  }

  /** 0 ends its membership. */
  setPlace(eid: number, place: number): void {
    if (this.isIndexed === true) this.places[eid] = place;
    else this.setHashed(eid, place);
  }

  /** Makes room for `room` members, a power of two, with ids below `capacity`. `members` keep their places. */
  protected arrange(members: readonly number[], room: number, capacity: number): void {
    const isIndexed = room * SPARSE_RATIO >= capacity;
    const length = isIndexed ? capacity : room * 4;
    if (isIndexed === this.isIndexed && length === this.places.length) return;
    const places = members.map((eid) => this.placeOf(eid));
    this.places = new Int32Array(length);
    this.isIndexed = isIndexed;
    this.shift = Math.clz32(room);
    for (let index = 0; index < places.length; index++) this.setPlace(members[index], places[index]);
  }

  private home(eid: number): number {
    return (Math.imul(eid, GOLDEN_RATIO) >>> this.shift) << 1;
  }

  /** Where the entity's pair is, or would go. Only a game that has cut a query's array short can fill the table. */
  private probe(eid: number): number {
    const { places } = this;
    const mask = places.length - 1;
    let at = this.home(eid);
    for (let left = mask; left > 0 && places[at + 1] !== 0 && places[at] !== eid; left -= 2) at = (at + 2) & mask;
    return at;
  }

  private setHashed(eid: number, place: number): void {
    const { places } = this;
    const mask = places.length - 1;
    let gap = this.probe(eid);
    places[gap] = eid;
    places[gap + 1] = place;
    if (place !== 0) return;
    // Those that were pushed past the gap move back, so that no search stops short of them.
    for (let at = (gap + 2) & mask; places[at + 1] !== 0; at = (at + 2) & mask) {
      if (((at - this.home(places[at])) & mask) < ((at - gap) & mask)) continue;
      places[gap] = places[at];
      places[gap + 1] = places[at + 1];
      places[(gap = at) + 1] = 0;
    }
  }
}
