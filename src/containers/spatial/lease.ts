// A block that its allocator may take back unasked, as frame memory does, and the means to tell that it has.
import type { Allocator, InspectableAllocator } from '../../allocators/allocator.js';
import { i32 } from '../../heap/element-types.js';
import { CapacityError } from '../../heap/errors.js';
import type { Tape, Tenancy, Tenant } from '../../heap/tenant.js';
import type { FrameScratch } from '../frame/frame-scratch.js';
import type { Vector } from '../vectors/vector.js';

type Lender = Allocator & Partial<Pick<InspectableAllocator, 'owns' | 'sizeOf'> & Pick<FrameScratch, 'vector'>>;

/** Far from the small numbers that most memory holds. */
const FIRST_STAMP = 0x2b5a17c3;
/** Only makes stamps differ, so that a lease does not take for its own a block that another has at the same address. */
let leaseCount = 0;

/**
 * The first word of the block is a stamp, which a later tenant of that memory overwrites. In case there is none yet, an
 * allocator that has `owns` is asked too. Frame scratch has not, but it recalls its vectors when its blocks end, so
 * one is taken with the block, as a witness.
 *
 * Where memory is rolled back, a replay must write the same bytes. There all stamps are equal, and the heap's list of
 * tenants tells a lease that another has its address.
 */
export class Lease {
  /** Where the block starts in `heap.i32`, or 0 before `take` and after `free`. */
  start = 0;
  tenancy: Tenancy | undefined = undefined;
  private readonly words: Int32Array;
  private readonly ownStamp = (FIRST_STAMP + ++leaseCount) & 0x3fffffff;
  private stamp = 0;
  private witness: Vector | undefined = undefined;
  private grantedBytes = 0;

  constructor(
    private readonly allocator: Lender,
    private readonly bytes: number,
    private readonly tenant: Tenant,
  ) {
    this.words = allocator.heap.i32;
  }

  /** Whether the block is still there. O(1). */
  get isHeld(): boolean {
    const { allocator, witness, start, stamp } = this;
    if (start === 0 || this.words[start] !== stamp || this.tenancy?.address === 0) return false;
    if (witness !== undefined)
      return witness.header !== 0 && witness.length === 1 && this.words[witness.offset] === stamp;
    return allocator.owns === undefined ? !(allocator.usedBytes < this.bytes) : allocator.owns(start * 4);
  }

  /** As `isHeld`, but it also sees through a newer block at the same address that has not been written to yet. */
  get isSurelyHeld(): boolean {
    return this.isHeld && this.measure(this.start * 4) === this.grantedBytes;
  }

  /** Takes a new block in place of one that has gone. When full, throws if `must` is set, and returns false otherwise. */
  take(must: boolean): boolean {
    const { allocator } = this;
    const address = must ? allocator.allocate(this.bytes) : allocator.tryAllocate(this.bytes);
    if (address === 0) return false;
    try {
      this.witness = allocator.vector?.(i32);
    } catch (error) {
      allocator.free(address);
      if (must || !(error instanceof CapacityError)) throw error;
      return false;
    }
    this.tenancy ??= allocator.heap.tenants?.add(this.tenant, 'lease', allocator, address);
    this.tenancy?.moveTo(address);
    this.stamp = this.tenancy?.isListed === true ? FIRST_STAMP : this.ownStamp;
    // Not by `push`, which boxes its element until V8 has optimised it: this runs only once a frame.
    if (this.witness !== undefined) this.words[this.witness.extend(1)] = this.stamp;
    this.start = address >> 2;
    this.words[this.start] = this.stamp;
    this.grantedBytes = this.measure(address);
    return true;
  }

  /** Gives the block back, unless it has gone already. */
  free(): void {
    if (this.isSurelyHeld) this.allocator.free(this.start * 4);
    this.start = 0;
    this.tenancy?.end();
  }

  saveTo(tape: Tape): void {
    tape.put(this.start);
    tape.put(this.grantedBytes);
  }

  restoreFrom(tape: Tape): void {
    this.start = tape.take() as number;
    this.grantedBytes = tape.take() as number;
    this.stamp = FIRST_STAMP;
  }

  private measure(address: number): number {
    return this.allocator.sizeOf?.(address) ?? this.bytes;
  }
}
