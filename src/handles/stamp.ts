// A number kept on a user's object, where only this file can see it.

/** A constructor that returns an object makes it the `this` of a subclass, whose private fields it then gets. */
// oxlint-disable-next-line no-extraneous-class
class Adopter {
  constructor(item: object) {
    return item;
  }
}

/** An object's slot in the first pool that had it. No property shows, no proxy trap fires, and no copy has it. */
export class Stamp extends Adopter {
  #slot = 0;

  /** False if the object has a stamp already, or is frozen and the engine minds that. */
  static write(item: object, slot: number): boolean {
    try {
      new Stamp(item).#slot = slot;
      return true;
    } catch {
      return false;
    }
  }

  /** 0 for what has no stamp, which is slow: to ask first would be a second look-up for all that have one. */
  static read(item: object): number {
    try {
      return (item as Stamp).#slot;
    } catch {
      return 0;
    }
  }
}
