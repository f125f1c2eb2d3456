import * as core from 'stillheap';
import { expect, test } from 'vitest';

const { f32, Heap, TlsfAllocator, UsageError } = core;
const heap = () => new Heap({ bytes: 1 << 16 });
const tlsf = () => new TlsfAllocator(heap(), { bytes: 1 << 14 });

const makers: [string, (extra: object) => unknown][] = [
  ['Heap', (extra) => new Heap({ bytes: 64, ...extra })],
  ['Heap', (extra) => new Heap({ buffer: new ArrayBuffer(64), ...extra })],
  ['LinearAllocator', (extra) => new core.LinearAllocator(heap(), { bytes: 64, ...extra })],
  ['FrameAllocator', (extra) => new core.FrameAllocator(heap(), { bytes: 64, ...extra })],
  ['PoolAllocator', (extra) => new core.PoolAllocator(heap(), { chunkBytes: 8, chunks: 1, ...extra })],
  ['SizeClassAllocator', (extra) => new core.SizeClassAllocator(tlsf(), extra)],
  ['FreeListAllocator', (extra) => new core.FreeListAllocator(heap(), { bytes: 64, ...extra })],
  ['TlsfAllocator', (extra) => new TlsfAllocator(heap(), { bytes: 64, ...extra })],
  ['checked', (extra) => core.checked(tlsf(), extra)],
  ['logged', (extra) => core.logged(tlsf(), extra)],
  ['StaticVector', (extra) => new core.StaticVector(tlsf(), f32, 1, extra)],
  ['SmallVector', (extra) => new core.SmallVector(tlsf(), f32, 1, extra)],
  ['RingBuffer', (extra) => new core.RingBuffer(tlsf(), f32, 1, extra)],
  ['IntMap', (extra) => new core.IntMap(tlsf(), f32, 1, extra)],
  ['IntSet', (extra) => new core.IntSet(tlsf(), 1, extra)],
  ['FixedString', (extra) => new core.FixedString(tlsf(), 1, extra)],
  ['struct', (extra) => core.struct({ x: f32 }, extra)],
  ['ObjectPool', (extra) => new core.ObjectPool({ capacity: 1, create: () => ({}), ...extra })],
  ['HandleTable', (extra) => new core.HandleTable({ capacity: 1, ...extra })],
  ['Profiler', (extra) => new core.Profiler(extra)],
];

test.each(makers)('%s refuses a misspelt option', (owner, make) => {
  expect(() => make({})).not.toThrow();
  expect(() => make({ nmae: 'Sparks' })).toThrow(UsageError);
  expect(() => make({ nmae: 'Sparks' })).toThrow(`${owner} has no option nmae.`);
});

test('locked refuses a misspelt option', () => {
  expect(() => core.locked(tlsf(), { timeout: 1 } as never)).toThrow('locked has no option timeout.');
});

test('the refusal lists the public options, and takes nothing from the heap', () => {
  const source = heap();
  const { usedBytes } = source;
  expect(() => new core.FrameAllocator(source, { bytes: 64, frame: 2 } as never)).toThrow(
    'FrameAllocator has no option frame. It has bytes, overflowBytes, frames, name.',
  );
  expect(source.usedBytes).toBe(usedBytes);
});

test('byteOffset is refused without a buffer to apply it to', () => {
  expect(() => new Heap({ bytes: 128, byteOffset: 64 } as never)).toThrow('Heap has no option byteOffset.');
});

test.each(makers.slice(0, 10))('%s refuses a name that is not text', (_, make) => {
  expect(() => make({ name: 5 })).toThrow('name must be a string, not 5.');
});

test.each([
  ['PoolAllocator', 'ordered'],
  ['checked', 'callSites'],
  ['checked', 'watchFreed'],
])('%s takes only true or false for %s', (owner, option) => {
  const [, make] = makers.find(([name]) => name === owner)!;
  expect(() => make({ [option]: 'no' })).toThrow(`${option} must be true or false, not "no".`);
});
