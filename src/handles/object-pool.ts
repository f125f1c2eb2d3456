// Lending JS objects and taking them back.
import { readName, requireFunction, requireInteger } from '../heap/arguments.js';
import { disposeSymbol } from '../heap/disposable.js';
import { alreadyDisposed, combineErrors, outOfCapacity, refuseUnbound, UsageError } from '../heap/errors.js';
import { Stamp } from './stamp.js';

export interface ObjectPoolOptions<Item extends object> {
  /** The most objects that can be out at once. */
  readonly capacity: number;
  /** How many the constructor makes; by default all. `acquire` makes the rest, one at a time, when none is idle. */
  readonly initialCount?: number;
  /** Makes one object. */
  readonly create: () => Item;
  /** Puts a released object back to its defaults. */
  readonly reset?: (item: Item) => void;
  /** Destroys an object for good. It is called once for each object made. */
  readonly dispose?: (item: Item) => void;
  readonly name?: string;
}

/** The most entries that a `Map` holds. */
const MAX_CAPACITY = 0x1000000;

/** A limited number of JavaScript objects, lent out and taken back in O(1). */
export class ObjectPool<Item extends object> {
  readonly name: string;
  readonly capacity: number;
  /** @internal For the report. */
  readonly initialCount: number;
  /** @internal */
  isDisposed = false;
  /** @internal See `CallbackHost`. */
  callbackDepth = 0;
  private readonly options: ObjectPoolOptions<Item>;
  /** A slot is empty until its first use, and between a `reset` that threw and its next. */
  private readonly items: (Item | undefined)[] = [];
  private readonly slots = new Map<Item, number>();
  /** Whether every object bears its slot, so that `release` need not look in `slots`. */
  private isStamped = true;
  private readonly isLent: Uint8Array;
  private readonly idleSlots: Int32Array;
  private idleCount = 0;
  private peak = 0;

  /** If `create` throws, the objects made so far are disposed and the error is passed on. */
  constructor(options: ObjectPoolOptions<Item>) {
    this.name = readName('ObjectPool', options, ['capacity', 'initialCount', 'create', 'reset', 'dispose']);
    this.capacity = requireInteger(this.name, 'capacity', options.capacity, 1, MAX_CAPACITY);
    this.initialCount = requireInteger(
      this.name,
      'initialCount',
      options.initialCount ?? this.capacity,
      0,
      this.capacity,
    );
    requireFunction(this.name, 'create', options.create);
    if (options.reset !== undefined) requireFunction(this.name, 'reset', options.reset);
    if (options.dispose !== undefined) requireFunction(this.name, 'dispose', options.dispose);
    this.options = options;
    this.isLent = new Uint8Array(this.capacity);
    this.idleSlots = new Int32Array(this.capacity);
    try {
      for (let slot = 0; slot < this.capacity; slot++) {
        if (slot < this.initialCount) this.createItem(slot);
        this.idleSlots[this.capacity - 1 - slot] = slot;
      }
    } catch (error) {
      this.discard(0, this.items.length, [error]);
    }
    this.idleCount = this.capacity;
  }

  /** Objects that are lent out. */
  get liveCount(): number {
    return this.isDisposed ? 0 : this.capacity - this.idleCount;
  }

  /** Objects that exist, lent out or idle. */
  get createdCount(): number {
    return this.slots.size;
  }

  /** The greatest `liveCount` so far. */
  get peakCount(): number {
    return this.peak;
  }

  /** Lends an object, making it if none is idle. O(1). Throws a `CapacityError` when all are out. */
  acquire(): Item {
    const item = this.tryAcquire();
    if (item === undefined) throw outOfCapacity(this.name, 'another object', `${this.capacity} objects`, 'capacity');
    return item;
  }

  /** As `acquire`, but returns `undefined` when all are out. */
  tryAcquire(): Item | undefined {
    if (this.isDisposed === true) throw alreadyDisposed(this.name);
    if (this.idleCount === 0) return undefined;
    const slot = this.idleSlots[--this.idleCount];
    const item = this.items[slot] ?? this.fillSlot(slot);
    this.isLent[slot] = 1;
    const liveCount = this.capacity - this.idleCount;
    if (liveCount > this.peak) this.peak = liveCount;
    return item;
  }

  /**
   * Resets an object and takes it back. O(1). A second release or a foreign object is a `UsageError`.
   * If `reset` throws, the object is disposed, the error is passed on, and a later `acquire` makes a replacement.
   */
  release(item: Item): void {
    if (this === undefined) refuseUnbound();
    if (this.isDisposed === true) return;
    let slot = this.isStamped === true ? Stamp.read(item) : this.findLent(item);
    // The stamp may be another pool's.
    if (this.items[slot] !== item || this.isLent[slot] === 0) slot = this.findLent(item);
    this.isLent[slot] = 0;
    if (this.options.reset === undefined) this.idleSlots[this.idleCount++] = slot;
    else this.resetItem(item, slot);
  }

  /** @internal Whether the next `count` objects exist already, as far as there is room for them. */
  hasReady(count: number): boolean {
    for (let at = Math.max(0, this.idleCount - count); at < this.idleCount; at++) {
      if (this.items[this.idleSlots[at]] === undefined) return false;
    }
    return true;
  }

  /** Whether the object is one of this pool's, lent out or not. O(1). */
  owns(item: Item): boolean {
    return this.slots.has(item);
  }

  /** Disposes every object, lent out or not, even if some disposers throw. After it, `release` does nothing. */
  dispose(): void {
    this.isDisposed = true;
    this.discard(0, this.items.length, []);
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  private findLent(item: Item): number {
    const slot = this.slots.get(item);
    if (slot === undefined) throw new UsageError(`${this.name}: the object did not come from this pool.`);
    if (this.isLent[slot] === 0) throw new UsageError(`${this.name}: the object was already released.`);
    return slot;
  }

  private resetItem(item: Item, slot: number): void {
    this.callbackDepth++;
    try {
      this.options.reset?.(item);
    } catch (error) {
      this.discard(slot, slot + 1, [error]);
    } finally {
      this.callbackDepth--;
      this.idleSlots[this.idleCount++] = slot;
    }
  }

  private createItem(slot: number): Item {
    let item: Item;
    this.callbackDepth++;
    try {
      item = this.options.create();
    } finally {
      this.callbackDepth--;
    }
    if (Object(item) !== item || this.slots.has(item)) {
      throw new UsageError(`${this.name}: create must return a new object each time.`);
    }
    this.isStamped &&= Stamp.write(item, slot);
    this.slots.set(item, slot);
    this.items[slot] = item;
    if (this.isDisposed) this.discard(slot, slot + 1, [alreadyDisposed(this.name)]);
    return item;
  }

  private fillSlot(slot: number): Item {
    try {
      return this.createItem(slot);
    } catch (error) {
      // To the bottom of the stack, so that the sound objects are lent before `create` is tried again.
      this.idleSlots.copyWithin(1, 0, this.idleCount++)[0] = slot;
      throw error;
    }
  }

  /** Disposes the objects in a run of slots. Then throws `errors` and what the disposers threw, if there is any. */
  private discard(startSlot: number, endSlot: number, errors: unknown[]): void {
    for (let slot = startSlot; slot < endSlot; slot++) {
      const item = this.items[slot];
      if (item === undefined) continue;
      this.items[slot] = undefined;
      this.slots.delete(item);
      this.callbackDepth++;
      try {
        this.options.dispose?.(item);
      } catch (error) {
        errors.push(error);
      } finally {
        this.callbackDepth--;
      }
    }
    if (errors.length > 0) throw combineErrors(this.name, errors);
  }
}
