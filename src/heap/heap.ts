import { alignUp, requireInteger } from './arguments.js';
import { outOfCapacity } from './errors.js';

/** Every address must be below 2^30. */
export const MAX_HEAP_BYTES = 0x40000000;

const HEADER_BYTES = 64;
const TOP = 1;

export interface HeapOptions {
  readonly bytes: number;
  /** Use a `SharedArrayBuffer`, so that workers can attach. */
  readonly shared?: boolean;
  readonly name?: string;
}

/** Anything that counts its bytes against a limit. */
export interface ByteBudget {
  readonly name: string;
  readonly usedBytes: number;
  readonly peakBytes: number;
  readonly capacityBytes: number;
}

/** A run of a heap, handed out for good. */
export interface Region {
  readonly name: string;
  readonly address: number;
  readonly bytes: number;
  /** The allocator that manages it, if one does. */
  readonly owner: ByteBudget | undefined;
}

/** One fixed buffer and its typed views. It hands out regions and never takes them back. */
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
  /** @internal The regions reserved on this thread, in address order. */
  readonly regions: Region[] = [];
  /** @internal The option that a `CapacityError` tells the user to raise. */
  budgetOption = 'bytes';

  constructor(options: HeapOptions) {
    this.name = options.name ?? 'Heap';
    this.capacityBytes = alignUp(requireInteger(this.name, 'bytes', options.bytes, HEADER_BYTES, MAX_HEAP_BYTES), 8);
    const buffer = options.shared ? new SharedArrayBuffer(this.capacityBytes) : new ArrayBuffer(this.capacityBytes);
    this.buffer = buffer;
    this.i8 = new Int8Array(buffer);
    this.u8 = new Uint8Array(buffer);
    this.i16 = new Int16Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.f64 = new Float64Array(buffer);
    this.i32[TOP] = HEADER_BYTES;
  }

  get usedBytes(): number {
    return this.i32[TOP];
  }

  /** @internal Hands out a zeroed region and returns its address. Set-up only. */
  reserve(name: string, bytes: number, align: number, owner?: ByteBudget): number {
    const address = alignUp(this.usedBytes, align);
    if (bytes > this.capacityBytes - address) {
      const limit = `${this.capacityBytes} bytes, of which ${this.usedBytes} are used`;
      throw outOfCapacity(this.name, `the ${bytes} bytes of ${name}`, limit, this.budgetOption);
    }
    this.i32[TOP] = address + bytes;
    this.regions.push({ name, address, bytes, owner });
    return address;
  }

  /** @internal Runs a set-up step. If it throws, the regions that it reserved are taken back, zeroed. */
  allOrNothing<Result>(step: () => Result): Result {
    const top = this.usedBytes;
    const regionCount = this.regions.length;
    try {
      return step();
    } catch (error) {
      this.u8.fill(0, top, this.usedBytes);
      this.i32[TOP] = top;
      this.regions.length = regionCount;
      throw error;
    }
  }
}
