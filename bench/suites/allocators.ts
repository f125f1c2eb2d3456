import { MemPool } from '@thi.ng/malloc';
import {
  FrameAllocator,
  FreeListAllocator,
  Heap,
  LinearAllocator,
  locked,
  logged,
  ObjectPool,
  PoolAllocator,
  SizeClassAllocator,
  TlsfAllocator,
  type Allocator,
} from 'stillheap';
import type { Step, Suite } from '../suite.js';

const BYTES = 1 << 24;
const BATCH = 1000;
const newHeap = (shared = false): Heap => new Heap({ bytes: 2 * BYTES, shared });
const newTlsf = (shared = false): TlsfAllocator => new TlsfAllocator(newHeap(shared), { bytes: BYTES });

/** Long enough that the branch predictor cannot learn it, and the same for every contender. */
const DRAW_COUNT = 1 << 16;

function draws(seed: number, from: number, to: number): Int32Array {
  let state = seed;
  return Int32Array.from(
    { length: DRAW_COUNT },
    () => from + ((state = (state * 48_271) % 0x7fffffff) % (to - from + 1)),
  );
}

/** Frees a random one of `liveCount` blocks, and allocates another of 16 to `maxBytes` bytes. */
function churn(allocator: Pick<Allocator, 'allocate' | 'free'>, liveCount: number, maxBytes = 1024): Step {
  const sizes = draws(1, 16, maxBytes);
  const slots = draws(2, 0, liveCount - 1);
  const live = Int32Array.from({ length: liveCount }, (_, slot) => allocator.allocate(sizes[slot]));
  let draw = 0;
  return () => {
    for (let operation = 0; operation < BATCH; operation++) {
      draw = (draw + 1) & (DRAW_COUNT - 1);
      allocator.free(live[slots[draw]]);
      live[slots[draw]] = allocator.allocate(sizes[draw]);
    }
    return live[0];
  };
}

function thing(): Pick<Allocator, 'allocate' | 'free'> {
  const pool = new MemPool({ size: BYTES });
  return {
    allocate(bytes) {
      const address = pool.malloc(bytes);
      if (address === 0) throw new Error('@thi.ng/malloc ran out.');
      return address;
    },
    free: (address) => void pool.free(address),
  };
}

function generalSuite(name: string, liveCount: number, maxBytes: number, more: Suite['contenders']): Suite {
  const free = (fit: 'first' | 'best'): Allocator => new FreeListAllocator(newHeap(), { bytes: BYTES, fit });
  return {
    name,
    title: `Free and allocate 16-${maxBytes.toLocaleString('en-US')} B, ${liveCount.toLocaleString('en-US')} blocks live`,
    operations: BATCH,
    baseline: '@thi.ng/malloc',
    contenders: {
      TlsfAllocator: () => churn(newTlsf(), liveCount, maxBytes),
      'FreeListAllocator, first fit': () => churn(free('first'), liveCount, maxBytes),
      'FreeListAllocator, best fit': () => churn(free('best'), liveCount, maxBytes),
      '@thi.ng/malloc': () => churn(thing(), liveCount, maxBytes),
      ...more,
    },
  };
}

const RECORD_COUNT = 10_000;

/** Replaces a random one of 10,000 long-lived records of four floats. */
function replaceRecords<Item>(create: (value: number) => Item, destroy: (item: Item) => void): Step {
  const slots = draws(2, 0, RECORD_COUNT - 1);
  const live = Array.from({ length: RECORD_COUNT }, (_, slot) => create(slot));
  let draw = 0;
  return () => {
    for (let operation = 0; operation < BATCH; operation++) {
      draw = (draw + 1) & (DRAW_COUNT - 1);
      destroy(live[slots[draw]]);
      live[slots[draw]] = create(draw);
    }
    return live[0];
  };
}

/** Makes 1,000 records of four floats that are kept until the frame ends. */
function scratchRecords<Item>(create: (value: number) => Item, endFrame: () => void): Step {
  const made = Array.from({ length: BATCH }, (_, slot) => create(slot));
  return () => {
    endFrame();
    for (let slot = 0; slot < BATCH; slot++) made[slot] = create(slot);
    return made[0];
  };
}

function write(floats: Float32Array, at: number, value: number): void {
  floats[at] = floats[at + 1] = floats[at + 2] = floats[at + 3] = value + 0.5;
}

function recordsIn(allocator: Allocator): (value: number) => number {
  const { f32 } = allocator.heap;
  return (value) => {
    const address = allocator.allocate(16);
    write(f32, address >> 2, value);
    return address;
  };
}

function newArray(value: number): Float32Array {
  const floats = new Float32Array(4);
  write(floats, 0, value);
  return floats;
}

function newObject(value: number): object {
  const field = value + 0.5;
  return { x: field, y: field, z: field, w: field };
}

function replaceIn(allocator: Allocator): Step {
  return replaceRecords(recordsIn(allocator), (address) => allocator.free(address));
}

function replaceInObjectPool(): Step {
  const pool = new ObjectPool({ capacity: RECORD_COUNT, create: () => ({ x: 0.5, y: 0.5, z: 0.5, w: 0.5 }) });
  return replaceRecords(
    (value) => {
      const record = pool.acquire();
      record.x = record.y = record.z = record.w = value + 0.5;
      return record;
    },
    (record) => pool.release(record),
  );
}

const leaveToCollector = (): void => {};

export const suites: readonly Suite[] = [
  generalSuite('allocators-few', 100, 1024, {
    'logged(TlsfAllocator)': () => churn(logged(newTlsf()), 100),
    'locked(TlsfAllocator)': () => churn(locked(newTlsf(true)), 100),
  }),
  {
    name: 'allocators-many',
    title: 'Free and allocate 16-1,024 B on TLSF, as the live blocks grow a hundredfold',
    operations: BATCH,
    baseline: '100 live',
    contenders: { '100 live': () => churn(newTlsf(), 100), '10,000 live': () => churn(newTlsf(), 10_000) },
  },
  generalSuite('allocators-small', 1000, 256, {
    SizeClassAllocator: () => churn(new SizeClassAllocator(newHeap(), { bytes: BYTES }), 1000, 256),
  }),
  {
    name: 'allocators-pool',
    title: 'Replace one of 10,000 records of four floats',
    operations: BATCH,
    baseline: 'plain object',
    contenders: {
      PoolAllocator: () => replaceIn(new PoolAllocator(newHeap(), { chunkBytes: 16, chunks: RECORD_COUNT })),
      'PoolAllocator, ordered': () =>
        replaceIn(new PoolAllocator(newHeap(), { chunkBytes: 16, chunks: RECORD_COUNT, ordered: true })),
      ObjectPool: replaceInObjectPool,
      'new Float32Array': () => replaceRecords(newArray, leaveToCollector),
      'plain object': () => replaceRecords(newObject, leaveToCollector),
    },
  },
  {
    name: 'allocators-linear',
    title: 'Make a record of four floats that lasts one frame',
    operations: BATCH,
    baseline: 'plain object',
    contenders: {
      LinearAllocator: () => {
        const arena = new LinearAllocator(newHeap(), { bytes: 16 * BATCH });
        return scratchRecords(recordsIn(arena), () => arena.reset());
      },
      FrameAllocator: () => {
        const arena = new FrameAllocator(newHeap(), { bytes: 16 * BATCH, frames: 2 });
        return scratchRecords(recordsIn(arena), () => arena.endFrame());
      },
      'new Float32Array': () => scratchRecords(newArray, leaveToCollector),
      'plain object': () => scratchRecords(newObject, leaveToCollector),
    },
  },
];
