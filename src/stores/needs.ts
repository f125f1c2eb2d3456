// Checking that every budget has room before anything changes.
import { alreadyDisposed, outOfCapacity } from '../heap/errors.js';

/** Pooled rows, an object pool, or a world's edges. */
export interface Supply {
  readonly name: string;
  readonly capacity: number;
  readonly liveCount: number;
  /** The option that raises its capacity, if that is not `capacity`. */
  readonly option?: string;
  readonly isDisposed?: boolean;
  /** Whether it can give that many without running code of the user's. */
  hasReady?(count: number): boolean;
}

/** What a change would take from each supply, summed first so that the change happens whole or not at all. */
export class Needs {
  // Both only grow, so that a reused needs allocates nothing.
  private readonly supplies: Supply[] = [];
  private readonly amounts: number[] = [];
  private count = 0;

  clear(): void {
    this.count = 0;
  }

  /** Counts `rowCount` more rows of a store; a negative count gives rows back. */
  add(store: { readonly supplies: readonly Supply[] }, rowCount = 1): void {
    for (let index = 0; index < store.supplies.length; index++) {
      const supply = store.supplies[index];
      let at = 0;
      while (at < this.count && this.supplies[at] !== supply) at++;
      if (at === this.count) {
        this.supplies[at] = supply;
        this.amounts[at] = 0;
        this.count++;
      }
      this.amounts[at] += rowCount;
    }
  }

  /** @param times How often the change is to be made. */
  isMet(times = 1): boolean {
    return this.findShortage(times) < 0;
  }

  /** Whether the change would run no code of the user's. */
  isReady(): boolean {
    for (let at = 0; at < this.count; at++) if (this.supplies[at].hasReady?.(this.amounts[at]) === false) return false;
    return true;
  }

  /** Throws a `CapacityError` that names the first supply to fall short. */
  require(times = 1): void {
    const at = this.findShortage(times);
    if (at < 0) return;
    const { name, capacity, liveCount, option = 'capacity' } = this.supplies[at];
    throw outOfCapacity(
      name,
      `${this.amounts[at] * times} more`,
      `${capacity}, of which ${liveCount} are in use`,
      option,
    );
  }

  private findShortage(times: number): number {
    for (let at = 0; at < this.count; at++) {
      const supply = this.supplies[at];
      const amount = this.amounts[at] * times;
      if (supply.isDisposed === true && amount > 0) throw alreadyDisposed(supply.name);
      if (supply.liveCount + amount > supply.capacity) return at;
    }
    return -1;
  }
}
