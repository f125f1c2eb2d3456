import {
  checked,
  FrameAllocator,
  FreeListAllocator,
  Heap,
  LinearAllocator,
  locked,
  logged,
  PoolAllocator,
  SizeClassAllocator,
  TlsfAllocator,
  type Allocator,
  type InspectableAllocator,
} from 'stillheap';
import { OwnAllocator } from './own-allocator.js';

export interface Subject {
  name: string;
  /** `source` is set where the allocator stands on another. */
  create: (heap: Heap) => { allocator: InspectableAllocator; source?: Allocator & { check?(): void } };
  /** The largest request and alignment that it takes. */
  maxBytes: number;
  maxAlign: number;
}

export const HEAP_BYTES = 1 << 18;
export const newHeap = () => new Heap({ bytes: HEAP_BYTES, shared: true });

const general = { maxBytes: 3000, maxAlign: 512 };
const chunked = { maxBytes: 96, maxAlign: 32 };
const bytes = 8000;
const quiet = { callSites: false };
const growing = { chunkBytes: 96, chunks: 2, maxChunks: 40, maxSlabChunks: 8 };

const on = (make: (heap: Heap) => InspectableAllocator) => (heap: Heap) => ({ allocator: make(heap) });
const over =
  (makeSource: (heap: Heap) => Allocator, make: (source: Allocator) => InspectableAllocator) => (heap: Heap) => {
    const source = makeSource(heap);
    return { allocator: make(source), source };
  };
const tlsf = (size: number) => (heap: Heap) => new TlsfAllocator(heap, { bytes: size });
const own = (heap: Heap) => OwnAllocator.create(heap, 6);

export const bare: Subject[] = [
  { name: 'linear', ...general, create: on((heap) => new LinearAllocator(heap, { bytes })) },
  {
    name: 'overflowing linear',
    ...general,
    create: over(tlsf(9000), (source) => new LinearAllocator(source, { bytes: 1000, overflowBytes: bytes })),
  },
  { name: 'frame', ...general, create: on((heap) => new FrameAllocator(heap, { bytes })) },
  {
    name: 'overflowing double frame on an own allocator',
    ...general,
    create: over(own, (source) => new FrameAllocator(source, { bytes: 1000, frames: 2, overflowBytes: bytes })),
  },
  { name: 'pool', ...chunked, create: on((heap) => new PoolAllocator(heap, { chunkBytes: 96, chunks: 20 })) },
  { name: 'pool growing from a heap', ...chunked, create: on((heap) => new PoolAllocator(heap, growing)) },
  {
    name: 'ordered pool growing from TLSF',
    ...chunked,
    create: over(tlsf(3500), (source) => new PoolAllocator(source, { ...growing, ordered: true })),
  },
  { name: 'first fit', ...general, create: on((heap) => new FreeListAllocator(heap, { bytes, fit: 'first' })) },
  { name: 'best fit', ...general, create: on((heap) => new FreeListAllocator(heap, { bytes, fit: 'best' })) },
  { name: 'TLSF', ...general, create: on(tlsf(bytes)) },
  { name: 'TLSF on TLSF', ...general, create: over(tlsf(20_000), (source) => new TlsfAllocator(source, { bytes })) },
  { name: 'size classes', ...general, create: on((heap) => new SizeClassAllocator(heap, { bytes: 30_000 })) },
  {
    name: 'size classes on a checked free list',
    ...general,
    create: over(
      (heap) => checked(new FreeListAllocator(heap, { bytes: 12_000 }), quiet),
      (source) => new SizeClassAllocator(source, { largestClassBytes: 64 }),
    ),
  },
  {
    name: 'size classes on an own allocator',
    ...general,
    create: over(own, (source) => new SizeClassAllocator(source)),
  },
];

export function layered(name: string, layer: (inner: InspectableAllocator) => InspectableAllocator): Subject[] {
  return bare.map((subject) => ({
    ...subject,
    name: `${name} ${subject.name}`,
    create(heap) {
      const made = subject.create(heap);
      return { ...made, allocator: layer(made.allocator) };
    },
  }));
}

export const subjects = [
  ...bare,
  ...layered('checked', (inner) => checked(inner, quiet)),
  ...layered('twice checked', (inner) => checked(checked(inner, quiet), quiet)).filter((_, index) => index % 3 === 0),
  ...layered('logged', (inner) => logged(inner, { events: 16, blocks: 2 })),
  ...layered('locked', (inner) => locked(inner)),
  ...layered('checked, logged and locked', (inner) => checked(logged(locked(inner)), quiet)),
];

export function blocksOf(allocator: InspectableAllocator) {
  const blocks: { address: number; bytes: number; isLive: boolean }[] = [];
  allocator.walk((address, size, isLive) => blocks.push({ address, bytes: size, isLive }));
  return blocks;
}

/** Allocates until refused. */
export function fill(allocator: Allocator, size: number, align?: number) {
  const addresses: number[] = [];
  for (let address; (address = allocator.tryAllocate(size, align)) !== 0;) addresses.push(address);
  return addresses;
}
