import { CapacityError, UsageError, type Allocator, type Heap } from 'stillheap';

const SLOT_BYTES = 8192;

/** A user's allocator, with nothing but the contract. Like a classic pool, it keeps its free list in freed slots. */
export class OwnAllocator implements Allocator {
  readonly heap: Heap;
  readonly capacityBytes: number;
  private readonly start: number;
  private readonly slots: number;
  /** Word indices of: the first free slot, bytes used, the peak, and a flag for each slot. */
  private readonly state: number;

  constructor(heap: Heap, address: number, slots: number) {
    this.heap = heap;
    this.slots = slots;
    this.capacityBytes = slots * SLOT_BYTES;
    this.state = address >> 2;
    this.start = address + SLOT_BYTES;
  }

  static create(heap: Heap, slots: number) {
    const allocator = new OwnAllocator(heap, heap.reserve('own', (slots + 1) * SLOT_BYTES, SLOT_BYTES), slots);
    allocator.reset();
    return allocator;
  }

  get usedBytes() {
    return this.heap.i32[this.state + 1];
  }

  get peakBytes() {
    return this.heap.i32[this.state + 2];
  }

  allocate(bytes: number, align = 8) {
    const address = this.tryAllocate(bytes, align);
    if (address === 0) throw new CapacityError('own: full');
    return address;
  }

  tryAllocate(bytes: number, align = 8) {
    const { i32 } = this.heap;
    const address = i32[this.state];
    if (address === 0 || bytes > SLOT_BYTES || align > SLOT_BYTES) return 0;
    i32[this.state] = i32[address >> 2];
    i32[this.flagOf(address)] = 1;
    i32[this.state + 1] += SLOT_BYTES;
    i32[this.state + 2] = Math.max(this.peakBytes, this.usedBytes);
    return address;
  }

  reallocate(address: number, bytes: number) {
    if (bytes > SLOT_BYTES) throw new CapacityError('own: too large');
    return address;
  }

  free(address: number) {
    const { i32 } = this.heap;
    if (i32[this.flagOf(address)] !== 1) throw new UsageError('own: not live');
    i32[this.flagOf(address)] = 0;
    i32[address >> 2] = i32[this.state];
    i32[this.state] = address;
    i32[this.state + 1] -= SLOT_BYTES;
  }

  reset() {
    const { i32 } = this.heap;
    i32[this.state] = 0;
    i32[this.state + 1] = this.capacityBytes;
    for (let slot = this.slots - 1; slot >= 0; slot--) {
      i32[this.state + 3 + slot] = 1;
      OwnAllocator.prototype.free.call(this, this.start + slot * SLOT_BYTES);
    }
  }

  private flagOf(address: number) {
    return this.state + 3 + (address - this.start) / SLOT_BYTES;
  }
}
