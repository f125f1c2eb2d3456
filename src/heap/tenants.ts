// Who holds which block of an allocator, so that they can be told when it goes.
import { AddressMap, type AddressEntry } from './address-map.js';

// Why a block has gone. Each completes "... is gone: ".
export const FREED = 'its block was freed or moved';
export const RESET = 'an allocator under it was reset';
export const REWOUND = 'an allocator under it was rewound';
export const DISPOSED = 'an allocator under it was disposed';
export const FRAME_ENDED = 'its frame has ended';

/** Where a snapshot keeps what lies outside the heap. Values are taken in the order in which they were put. */
export interface Tape {
  put(value: unknown): void;
  take(): unknown;
}

export interface Holder {
  /** Of a scope, which lends its blocks on at the same addresses. */
  readonly subtenants?: Tenants;
  /** The block at `address` has gone. Runs no code of the user's, and writes nothing to the heap. */
  lose(address: number, cause: string): void;
}

/** An allocator of this package. */
export interface Host {
  readonly tenants: Tenants;
  /** Whether `address` is in memory that it may have handed out, and has not taken back with many others. */
  covers(address: number): boolean;
}

/** What a memory keeps of the holders on its heap, for snapshots. */
export interface TenantRoll {
  /** Lists a holder, if `address` is in memory that is rolled back. */
  add(holder: Holder, address: number): void;
}

/** The blocks of one allocator that objects stand for, oldest first. It belongs to one thread. */
export class Tenants extends AddressMap<Holder> {
  /** Changes whenever every block goes at once. */
  era = 0;
  /** Cleared once a holder may have been added later than its block was allocated. */
  isInOrder = true;

  /** @param isComplete Whether it hears of every block that goes, as it cannot in front of a user's own allocator. */
  constructor(readonly isComplete = true) {
    super();
  }

  /** Whoever had the address before has lost it unheard. */
  hold(address: number, holder: Holder): void {
    const old = this.find(address);
    if (old?.value === holder) this.remove(old);
    else this.evictEntry(old, FREED);
    this.add(address, holder);
  }

  evict(address: number, cause = FREED): void {
    this.evictEntry(this.find(address), cause);
  }

  beginEra(): void {
    this.era = (this.era + 1) & 0xfffffff;
  }

  evictAll(cause: string): void {
    this.beginEra();
    while (this.newest !== undefined) this.evictEntry(this.newest, cause);
  }

  /** Evicts from the newest blocks, or the oldest, up to the first that `host` still covers. O(evicted). */
  evictUncovered(host: Pick<Host, 'covers'>, fromNewest: boolean, cause: string): void {
    for (let entry = fromNewest ? this.newest : this.oldest; entry !== undefined;) {
      const next = fromNewest ? entry.older : entry.newer;
      if (!host.covers(entry.address)) this.evictEntry(entry, cause);
      else if (this.isInOrder) return;
      entry = next;
    }
  }

  saveTo(tape: Tape): void {
    tape.put(this.count);
    for (let entry = this.oldest; entry !== undefined; entry = entry.newer) {
      tape.put(entry.address);
      tape.put(entry.value);
    }
  }

  restoreFrom(tape: Tape): void {
    this.clear();
    for (let left = tape.take() as number; left > 0; left--) this.add(tape.take() as number, tape.take() as Holder);
  }

  private evictEntry(entry: AddressEntry<Holder> | undefined, cause: string): void {
    if (entry === undefined) return;
    const { address, value } = entry;
    this.remove(entry);
    value?.lose(address, cause);
  }
}
