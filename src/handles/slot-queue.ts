// The order in which a handle table reuses its slots.

/** A first-in, first-out queue of slot numbers, threaded through `links`. Queues can share links, but not a slot. */
export class SlotQueue {
  private readonly links: Int32Array;
  private first = -1;
  private last = -1;

  constructor(links: Int32Array) {
    this.links = links;
  }

  get isEmpty(): boolean {
    return this.first < 0;
  }

  add(slot: number): void {
    this.links[slot] = -1;
    if (this.first < 0) this.first = slot;
    else this.links[this.last] = slot;
    this.last = slot;
  }

  /** The oldest slot. The queue must not be empty. */
  take(): number {
    const slot = this.first;
    this.first = this.links[slot];
    return slot;
  }
}
