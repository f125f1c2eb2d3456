// Reference-counted handles to shared resources.
import { describeValue, MAX_SMALL_INTEGER, readName, requireFunction, requireInteger } from '../heap/arguments.js';
import { disposeSymbol } from '../heap/disposable.js';
import {
  alreadyDisposed,
  CapacityError,
  combineErrors,
  outOfCapacity,
  refuseUnbound,
  UsageError,
} from '../heap/errors.js';
import { hashKey } from './hash-key.js';
import { SlotQueue } from './slot-queue.js';

export interface HandleTableOptions<Value> {
  /** The most handles alive at once. */
  readonly capacity: number;
  /** Called once for each value, when its count reaches zero. It may use the table, and it may throw. */
  readonly dispose?: (value: Value) => void;
  /** What a value is called on every machine, such as its file. Checksums and saved games then go by it. */
  readonly keyOf?: (value: Value) => string | number;
  /** With `capacity`, it decides the handle numbers: tables that differ in either refuse each other's handles. */
  readonly name?: string;
  /** @internal The greatest handle, one less than a power of two. Lowering it brings exhaustion within a test's reach. */
  readonly maxHandle?: number;
}

/** A live handle, as `report` lists it. */
export interface HeldHandle<Value> {
  readonly handle: number;
  readonly count: number;
  readonly value: Value;
}

/** One strong reference, released when it is disposed. */
export interface ScopedHandle<Value> extends Disposable {
  readonly handle: number;
  readonly value: Value;
}

const MAX_CAPACITY = 0x1000000;

/**
 * Reference-counted values behind integer handles. Every call is O(1) but for `report` and `dispose`.
 *
 * A handle has 30 bits: a slot in the low ones, a generation in the rest. No number is issued twice, so a slot whose
 * generations are spent is retired. There are at least twice as many slots as `capacity`, so that however many handles
 * stay alive, over half of the slots wear out before the table does: it issues at least 2^29 handles.
 *
 * The numbers run in a circle from a hash of the name and capacity. So tables keep far apart at no cost in bits or
 * time, and a table's numbers depend on nothing but its own options and calls.
 */
export class HandleTable<Value> {
  readonly name: string;
  readonly capacity: number;
  /** @internal The serial of the next handle. Rollback rewinds it, which it cannot do to the handles themselves. */
  nextSerial = 1;
  /** @internal */
  isDisposed = false;
  /** @internal See `CallbackHost`. */
  callbackDepth = 0;
  /** @internal */
  readonly keyOf: ((value: unknown) => string | number) | undefined;
  private readonly disposeValue: ((value: Value) => void) | undefined;
  private readonly maxHandle: number;
  private readonly slotMask: number;
  private readonly firstHandle: number;
  /** Each slot's live handle, or else the next that it will issue. */
  private readonly handles: Int32Array;
  private readonly counts: Int32Array;
  private readonly serials: Int32Array;
  private readonly values: (Value | undefined)[];
  private readonly freeSlots: SlotQueue;
  /** Dead, with the disposer still to run. Queued so that a long chain of releases needs no stack. */
  private readonly dyingSlots: SlotQueue;
  private live = 0;
  private peak = 0;
  private isBurying = false;

  constructor(options: HandleTableOptions<Value>) {
    this.name = readName('HandleTable', options, ['capacity', 'dispose', 'keyOf'], 'maxHandle');
    this.capacity = requireInteger(this.name, 'capacity', options.capacity, 1, MAX_CAPACITY);
    if (options.dispose !== undefined) requireFunction(this.name, 'dispose', options.dispose);
    this.disposeValue = options.dispose;
    if (options.keyOf !== undefined) requireFunction(this.name, 'keyOf', options.keyOf);
    this.keyOf = options.keyOf as typeof this.keyOf;
    this.maxHandle = options.maxHandle ?? MAX_SMALL_INTEGER;
    const slotCount = 2 << (32 - Math.clz32(this.capacity - 1));
    this.slotMask = slotCount - 1;
    this.handles = new Int32Array(slotCount);
    this.counts = new Int32Array(slotCount);
    this.serials = new Int32Array(slotCount);
    this.values = Array.from({ length: slotCount }, () => undefined);
    const links = new Int32Array(slotCount);
    this.freeSlots = new SlotQueue(links);
    this.dyingSlots = new SlotQueue(links);
    this.firstHandle = hashKey(this.name, `${this.name} ${this.capacity} handles`) & this.maxHandle;
    for (let index = 0; index < slotCount; index++) this.offer((this.firstHandle + index) & this.maxHandle);
  }

  get liveCount(): number {
    return this.live;
  }

  /** The greatest `liveCount` so far. */
  get peakCount(): number {
    return this.peak;
  }

  /** A new handle to `value`, with a count of 1. Throws a `CapacityError` when full; the value is then not disposed. */
  create(value: Value): number {
    const handle = this.tryCreate(value);
    if (handle === 0) throw this.explainFull();
    return handle;
  }

  /** As `create`, but returns 0 when full. */
  tryCreate(value: Value): number {
    // `keyOf` may use the table, so it runs before anything is read.
    const keyHash = this.keyOf === undefined || this.isDisposed ? 0 : this.hashValue(value);
    if (this.isDisposed) throw alreadyDisposed(this.name);
    if (this.live === this.capacity || this.freeSlots.isEmpty) return 0;
    const slot = this.freeSlots.take();
    this.values[slot] = value;
    this.counts[slot] = 1;
    this.serials[slot] = keyHash || this.nextSerial;
    this.nextSerial = this.nextSerial === MAX_SMALL_INTEGER ? 1 : this.nextSerial + 1;
    this.peak = Math.max(this.peak, ++this.live);
    return this.handles[slot];
  }

  /** Whether the handle still has its value. False for 0 and for any number that this table did not issue. */
  isAlive(handle: number): boolean {
    if (typeof handle !== 'number') return false;
    const slot = handle & this.slotMask;
    return this.handles[slot] === handle && this.counts[slot] > 0;
  }

  /** The handle's value. A dead handle is a `UsageError`. */
  get(handle: number): Value {
    if (this === undefined) refuseUnbound();
    return this.values[this.slotOf(handle)] as Value;
  }

  /** Adds one to the count, and returns the handle. A dead handle is a `UsageError`. */
  retain(handle: number): number {
    if (this === undefined) refuseUnbound();
    const slot = this.slotOf(handle);
    if (this.counts[slot] === MAX_SMALL_INTEGER) {
      throw new UsageError(`${this.name}: handle ${handle} is held ${MAX_SMALL_INTEGER} times. A release is missing.`);
    }
    this.counts[slot]++;
    return handle;
  }

  /** Retains the handle if it is alive, and says whether it was: the way from a weak reference to a strong one. */
  tryRetain(handle: number): boolean {
    return this.isAlive(handle) && this.retain(handle) !== 0;
  }

  /**
   * Takes one from the count. At zero the handle dies and its value is disposed: at once or, inside a disposer, when
   * that returns. A dead handle is a `UsageError`. What a disposer throws is passed on once all have run.
   */
  release(handle: number): void {
    if (this === undefined) refuseUnbound();
    const slot = this.slotOf(handle);
    if (--this.counts[slot] > 0) return;
    this.live--;
    this.dyingSlots.add(slot);
    if (this.isBurying) return;
    const errors = this.bury();
    if (errors !== undefined) throw combineErrors(this.name, errors);
  }

  /** Retains the handle until the result is disposed, for `using`. Allocates. */
  scoped(handle: number): ScopedHandle<Value> {
    let held = this.retain(handle);
    const release = (): void => {
      const releasing = held;
      held = 0;
      if (releasing !== 0) this.release(releasing);
    };
    return { handle, value: this.get(handle), [disposeSymbol]: release };
  }

  /** Every handle that is still held, with its count and value. O(capacity); allocates. */
  report(): HeldHandle<Value>[] {
    const held: HeldHandle<Value>[] = [];
    for (let index = 0; index <= this.slotMask; index++) {
      const slot = (this.firstHandle + index) & this.slotMask;
      const handle = this.handles[slot];
      if (this.counts[slot] > 0) held.push({ handle, count: this.counts[slot], value: this.get(handle) });
    }
    return held;
  }

  /** Kills every handle, whatever its count, and disposes its value. The table cannot be used afterwards. */
  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    // Disposers may still release the handles that their values hold, so these stay alive until all have run.
    const held = this.report();
    for (const { handle } of held) this.counts[handle & this.slotMask] = MAX_SMALL_INTEGER >> 1;
    // If a disposer has called this, other values may be waiting for theirs.
    let errors = this.bury();
    for (const { value } of held) errors = this.runDisposer(value, errors);
    for (const { handle } of held) this.values[handle & this.slotMask] = undefined;
    this.counts.fill(0);
    this.live = 0;
    if (errors !== undefined) throw combineErrors(this.name, errors);
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  /** @internal The hash of its key, or else `nextSerial` as it was made: from 1 to 2^30 - 1. 0 for a dead handle. */
  serialOf(handle: number): number {
    return this.isAlive(handle) ? this.serials[handle & this.slotMask] : 0;
  }

  private slotOf(handle: number): number {
    if (!this.isAlive(handle)) throw this.explainDead(handle);
    return handle & this.slotMask;
  }

  /** Makes `handle` the next that its slot issues. Null is passed over. */
  private offer(handle: number): void {
    if (handle === 0) return this.offerSuccessor(0);
    this.handles[handle & this.slotMask] = handle;
    this.freeSlots.add(handle & this.slotMask);
  }

  /** Offers the slot's next generation, unless that would pass where the circle began. */
  private offerSuccessor(handle: number): void {
    const { maxHandle, slotMask } = this;
    if (((handle - this.firstHandle) & maxHandle) < maxHandle - slotMask)
      this.offer((handle + slotMask + 1) & maxHandle);
  }

  /** Recycles the dying slots and runs their disposers. Returns what they threw. */
  private bury(): unknown[] | undefined {
    let errors: unknown[] | undefined;
    this.isBurying = true;
    try {
      while (!this.dyingSlots.isEmpty) {
        const slot = this.dyingSlots.take();
        const value = this.values[slot] as Value;
        this.values[slot] = undefined;
        this.offerSuccessor(this.handles[slot]);
        errors = this.runDisposer(value, errors);
      }
    } finally {
      this.isBurying = false;
    }
    return errors;
  }

  private hashValue(value: Value): number {
    this.callbackDepth++;
    try {
      return hashKey(this.name, this.keyOf?.(value));
    } finally {
      this.callbackDepth--;
    }
  }

  private runDisposer(value: Value, errors: unknown[] | undefined): unknown[] | undefined {
    this.callbackDepth++;
    try {
      this.disposeValue?.(value);
    } catch (error) {
      (errors ??= []).push(error);
    } finally {
      this.callbackDepth--;
    }
    return errors;
  }

  private explainFull(): CapacityError {
    if (this.live === this.capacity || !this.dyingSlots.isEmpty) {
      return outOfCapacity(this.name, 'another handle', `${this.capacity} handles`, 'capacity');
    }
    return new CapacityError(`${this.name} has used up its handle numbers, and never reuses one. Make a new table.`);
  }

  private explainDead(handle: number): UsageError {
    if (this.isDisposed) return alreadyDisposed(this.name);
    if (handle === 0) return new UsageError(`${this.name}: the handle is null (0).`);
    return new UsageError(`${this.name}: handle ${describeValue(handle)} is stale, or is not from this table.`);
  }
}
