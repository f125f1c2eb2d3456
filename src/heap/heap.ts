// One fixed buffer, its typed views, and the regions cut from it.
import { AddressMap } from './address-map.js';
import { alignUp, readName, requireObject } from './arguments.js';
import { outOfCapacity, UsageError } from './errors.js';
import {
  borrowRange,
  createRange,
  HEADER_BYTES,
  isSharedBuffer,
  type BorrowedHeapOptions,
  type NewHeapOptions,
} from './heap-buffer.js';
import { Tenants, type Host, type TenantRoll } from './tenants.js';

export { MAX_HEAP_BYTES } from './heap-buffer.js';

export type HeapOptions = NewHeapOptions | BorrowedHeapOptions;

const NEW_OPTIONS = ['bytes', 'shared'];
const BORROWED_OPTIONS = ['buffer', 'byteOffset', 'bytes', 'shared'];

/** What `Heap.attach` needs. It survives `postMessage`. */
export interface HeapDescriptor {
  readonly name: string;
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
  readonly bytes: number;
  /** Marks a heap that is already set up. */
  readonly existing: true;
}

/** Anything that counts its bytes against a limit. */
export interface ByteBudget {
  readonly name: string;
  readonly usedBytes: number;
  readonly peakBytes: number;
  readonly capacityBytes: number;
  /** @internal */
  readonly tenancy?: { readonly isOver: boolean };
}

/** A run of a heap. Only a restore takes one back. */
export interface Region {
  readonly name: string;
  readonly address: number;
  readonly bytes: number;
  /** The allocator that manages it, if one does. */
  readonly owner: ByteBudget | undefined;
}

/** Places a heap's regions in its stead, so that it can take them back. */
export interface RegionLender {
  tryReserve(name: string, bytes: number, align: number, owner: ByteBudget | undefined): number;
  /** `top`, less the room just below it that has been taken back. */
  usedEnd(top: number): number;
}

/** One fixed buffer of at most 2^30 bytes, and its typed views. It hands out regions, which cannot be freed. */
export class Heap {
  readonly name: string;
  readonly buffer: ArrayBufferLike;
  readonly capacityBytes: number;
  readonly i8: Int8Array;
  readonly u8: Uint8Array;
  readonly i16: Int16Array;
  readonly u16: Uint16Array;
  readonly i32: Int32Array;
  readonly u32: Uint32Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;
  /** @internal Visitors that are running over what lies on it. See `CallbackHost`. */
  callbackDepth = 0;
  /** @internal The regions reserved on this thread, in address order. */
  readonly regions: Region[] = [];
  /** @internal The option that a `CapacityError` tells the user to raise. */
  budgetOption = 'bytes';
  /** @internal This and `tenantRoll` are set by a memory. No other heap is rolled back, or needs their code. */
  lender: RegionLender | undefined = undefined;
  /** @internal */
  tenantRoll: TenantRoll | undefined = undefined;
  /** @internal This thread's allocators that have not gone, by their regions. A source comes before what lives on it. */
  readonly hosts = new AddressMap<Host>();
  /** @internal Those who live on a user's own allocator, in memory that none of ours has handed out. */
  readonly tenants = new Tenants();
  private readonly start: number;
  /** Where in `i32` the first address not yet handed out is kept. */
  private readonly topIndex: number;
  private readonly mayHoldJunk: boolean;

  constructor(options: HeapOptions) {
    const known = 'buffer' in requireObject('Heap', 'options', options) ? BORROWED_OPTIONS : NEW_OPTIONS;
    this.name = readName('Heap', options, known, 'existing');
    const isBorrowed = 'buffer' in options;
    const { buffer, start, end } = isBorrowed ? borrowRange(this.name, options) : createRange(this.name, options);
    this.buffer = buffer;
    this.capacityBytes = end;
    this.start = start;
    this.topIndex = (start >> 2) + 1;
    this.mayHoldJunk = isBorrowed;
    this.i8 = new Int8Array(buffer, 0, end);
    this.u8 = new Uint8Array(buffer, 0, end);
    this.i16 = new Int16Array(buffer, 0, end >> 1);
    this.u16 = new Uint16Array(buffer, 0, end >> 1);
    this.i32 = new Int32Array(buffer, 0, end >> 2);
    this.u32 = new Uint32Array(buffer, 0, end >> 2);
    this.f32 = new Float32Array(buffer, 0, end >> 2);
    this.f64 = new Float64Array(buffer, 0, end >> 3);
    if (!('existing' in options)) this.i32[this.topIndex] = start + HEADER_BYTES;
  }

  /** The heap that another thread described with `share()`. It changes nothing in it. */
  static attach(descriptor: HeapDescriptor): Heap {
    if (!requireObject('Heap.attach', 'descriptor', descriptor).existing || !isSharedBuffer(descriptor.buffer)) {
      throw new UsageError('Heap.attach: descriptor must come from heap.share(), sent by postMessage and not as JSON.');
    }
    return new Heap(descriptor);
  }

  get usedBytes(): number {
    return this.lender?.usedEnd(this.top) ?? this.top;
  }

  /** @internal The first address that any thread may reserve. */
  get top(): number {
    this.requireAttached();
    return this.i32[this.topIndex];
  }

  /** Describes this heap for `Heap.attach` on another thread. A `UsageError` unless the heap is shared. */
  share(): HeapDescriptor {
    if (!isSharedBuffer(this.buffer)) {
      throw new UsageError(`${this.name} cannot be shared with a worker: create it with \`shared: true\`.`);
    }
    const { name, buffer, start } = this;
    return { name, buffer, byteOffset: start, bytes: this.capacityBytes - start, existing: true };
  }

  /** @internal Throws if the buffer is gone, after which every view reads `undefined`. For cold error paths. */
  requireAttached(): void {
    if (this.u8.length !== 0) return;
    throw new UsageError(
      `${this.name}: its buffer is detached, because its WebAssembly.Memory grew or the buffer was transferred or ` +
        'shrunk. Grow the memory before making the heap, or use a shared memory, which may grow freely.',
    );
  }

  /** @internal Hands out a region and returns its address. It is zeroed, unless an allocator owns it. Set-up only. */
  reserve(name: string, bytes: number, align: number, owner?: ByteBudget): number {
    const address = this.tryReserve(name, bytes, align, owner);
    if (address !== 0) return address;
    const limit = `${this.capacityBytes} bytes, of which ${this.usedBytes} are used`;
    throw outOfCapacity(this.name, `the ${bytes} bytes of ${name}`, limit, this.budgetOption);
  }

  /** @internal As `reserve`, but returns 0 when full. Several threads may call it at once. */
  tryReserve(name: string, bytes: number, align: number, owner?: ByteBudget): number {
    if (this.lender !== undefined) return this.lender.tryReserve(name, bytes, align, owner);
    for (;;) {
      const { top } = this;
      const address = alignUp(top, align);
      if (bytes > this.capacityBytes - address) return 0;
      if (!this.moveTop(top, address + bytes)) continue;
      if (this.mayHoldJunk && owner === undefined) this.u8.fill(0, address, address + bytes);
      this.regions.push({ name, address, bytes, owner });
      return address;
    }
  }

  /** @internal False if another thread has moved it since it was `from`. */
  moveTop(from: number, to: number): boolean {
    return Atomics.compareExchange(this.i32, this.topIndex, from, to) === from;
  }

  /** @internal Runs a set-up step, which no restore undoes. If it throws, its regions are taken back, zeroed. */
  allOrNothing<Result>(step: () => Result): Result {
    const { top, lender, tenantRoll } = this;
    const regionCount = this.regions.length;
    this.lender = this.tenantRoll = undefined;
    try {
      return step();
    } catch (error) {
      this.u8.fill(0, top, this.top);
      this.i32[this.topIndex] = top;
      for (const { address } of this.regions.splice(regionCount)) this.hosts.remove(this.hosts.find(address));
      throw error;
    } finally {
      this.lender = lender;
      this.tenantRoll = tenantRoll;
    }
  }
}
