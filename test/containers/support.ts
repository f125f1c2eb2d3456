import fc from 'fast-check';
import { CapacityError, f32, f64, Heap, i16, i32, i8, TlsfAllocator, u16, u32, u8 } from 'stillheap';

export const types = [i8, u8, i16, u16, i32, u32, f32, f64];

export const anyType = fc.constantFrom(...types);

export const anyValue = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.integer({ min: -(2 ** 33), max: 2 ** 33 }),
  fc.double(),
);

const cells = new Heap({ bytes: 128 });

/** What `value` reads back as, once stored as `type`. */
export function convert(type, value) {
  const view = cells[type.name];
  view[view.length - 1] = value;
  return view[view.length - 1];
}

/** Its memory starts dirty, so that a container which counts on zeros is caught. */
export function createAllocator(bytes = 1 << 16) {
  const heap = new Heap({ bytes: bytes + (1 << 14) });
  const allocator = new TlsfAllocator(heap, { bytes });
  const block = allocator.allocate(bytes >> 1);
  heap.u8.fill(0xa5, block, block + (bytes >> 1));
  allocator.free(block);
  return allocator;
}

/** Refuses the allocation numbered `failAt`, counts blocks, and scribbles on each as it is freed. */
export class FaultyAllocator {
  requests = 0;
  failAt = -1;
  blocks = new Map();
  inner = createAllocator();
  heap = this.inner.heap;

  tryAllocate(bytes, align) {
    if (this.requests++ === this.failAt) return 0;
    const address = this.inner.allocate(bytes, align);
    this.blocks.set(address, bytes);
    return address;
  }

  allocate(bytes, align) {
    const address = this.tryAllocate(bytes, align);
    if (address === 0) throw new CapacityError('Refused on purpose.');
    return address;
  }

  free(address) {
    this.heap.u8.fill(0xdd, address, address + this.blocks.get(address));
    this.blocks.delete(address);
    this.inner.free(address);
  }
}

/** Runs a program with no failure, then once for each of its allocations with that one failing. Nothing may leak. */
export function failEachAllocation(run) {
  let requests = Infinity;
  for (let failAt = -1; failAt < requests; failAt++) {
    const allocator = new FaultyAllocator();
    allocator.failAt = failAt;
    run(allocator);
    allocator.inner.check();
    if (allocator.blocks.size > 0) throw new Error(`${allocator.blocks.size} blocks leaked.`);
    if (failAt < 0) requests = allocator.requests;
  }
}

/** False if `call` throws a `CapacityError`. */
export function fits(call) {
  try {
    call();
    return true;
  } catch (error) {
    if (error instanceof CapacityError) return false;
    throw error;
  }
}
