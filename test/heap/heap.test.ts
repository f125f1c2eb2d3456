import { runInNewContext } from 'node:vm';
import { CapacityError, Heap, TlsfAllocator, UsageError } from 'stillheap';
import { expect, onTestFinished, test, vi } from 'vitest';

test('every view covers the whole buffer', () => {
  const heap = new Heap({ bytes: 1001 });
  for (const view of [heap.i8, heap.u8, heap.i16, heap.u16, heap.i32, heap.u32, heap.f32, heap.f64]) {
    expect([view.buffer === heap.buffer, view.byteLength]).toEqual([true, 1008]);
  }
});

test('the errors extend Error and have their names', () => {
  expect([new CapacityError('full'), new UsageError('wrong')].map(String)).toEqual([
    'CapacityError: full',
    'UsageError: wrong',
  ]);
  expect(new CapacityError()).toBeInstanceOf(Error);
});

test.each([0, -8, 100.5, NaN, '1024', undefined, 2 ** 30 + 1, 2 ** 40])(
  'refuses %j bytes, and states the largest',
  (bytes) => {
    expect(() => new Heap({ bytes: bytes as number })).toThrow(/bytes must be a whole number from 64 to 1073741824/);
  },
);

test('hands out aligned regions, never at 0, until it is full', () => {
  const heap = new Heap({ bytes: 256, name: 'level' });
  expect([heap.reserve('first', 1, 8), heap.reserve('second', 128, 128)]).toEqual([64, 128]);
  expect(() => heap.reserve('third', 1, 1)).toThrow(/^level has no room for the 1 bytes of third: its limit is 256/);
  expect([heap.usedBytes, heap.regions.length]).toEqual([256, 2]);
});

test('takes back what a failed set-up reserved', () => {
  const heap = new Heap({ bytes: 256 });
  const setUp = () => {
    heap.u8[heap.reserve('small', 8, 8)] = 1;
    heap.reserve('large', 1000, 8);
  };
  expect(() => heap.allOrNothing(setUp)).toThrow(CapacityError);
  expect([heap.usedBytes, heap.regions, heap.u8[64]]).toEqual([64, [], 0]);
});

test('keeps to its part of a borrowed buffer, and zeroes the regions in it', () => {
  const bytes = new Uint8Array(8192).fill(7);
  const heap = new Heap({ buffer: bytes.buffer, byteOffset: 1024, bytes: 4096 });
  const address = heap.reserve('column', 16, 8);
  expect([address, bytes[address + 15]]).toEqual([1088, 0]);
  const allocator = new TlsfAllocator(heap, { bytes: 3000 });
  allocator.allocateZeroed(allocator.largestFreeBytes);
  expect(() => heap.reserve('more', 1000, 8)).toThrow(CapacityError);
  expect(new Set([...bytes.subarray(0, 1024), ...bytes.subarray(5120)])).toEqual(new Set([7]));
});

test('takes a buffer from another realm, and refuses what is no buffer or does not fit', () => {
  expect(new Heap({ buffer: runInNewContext('new ArrayBuffer(131)') }).capacityBytes).toBe(128);
  const buffer = new ArrayBuffer(256);
  for (const options of [
    undefined,
    { buffer: undefined },
    { buffer: new Uint8Array(256) },
    { buffer: new ArrayBuffer(8) },
    { buffer: new ArrayBuffer(2 ** 30 + 8) },
    { buffer, byteOffset: 4 },
    { buffer, byteOffset: 200 },
    { buffer, byteOffset: 8, bytes: 256 },
    { buffer, shared: true },
  ]) {
    expect(() => new Heap(options as never)).toThrow(UsageError);
  }
});

test('says so once its buffer is detached', () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const buffer = new ArrayBuffer(256);
  const heaps = [new Heap({ buffer: memory }), new Heap({ buffer })];
  for (const heap of heaps) heap.requireAttached();
  memory.grow(1);
  structuredClone(buffer, { transfer: [buffer] });
  for (const heap of heaps) expect(() => new TlsfAllocator(heap, { bytes: 64 })).toThrow(/buffer is detached/);
});

test('goes on working when a shared WebAssembly.Memory grows', () => {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 4, shared: true });
  const allocator = new TlsfAllocator(new Heap({ buffer: memory }), { bytes: 1024 });
  memory.grow(2);
  const address = allocator.allocate(8);
  allocator.heap.u8[address] = 42;
  expect(new Uint8Array(memory.buffer)[address]).toBe(42);
});

test('an attached heap shares the bytes and what is reserved', () => {
  const heap = new Heap({ bytes: 1024, shared: true, name: 'world' });
  const address = heap.reserve('first', 8, 8);
  const attached = Heap.attach(structuredClone(heap.share()));
  attached.u8[address] = 5;
  expect([attached.name, attached.reserve('second', 8, 8), heap.usedBytes, heap.u8[address]]).toEqual([
    'world',
    72,
    80,
    5,
  ]);
  expect(() => new Heap({ bytes: 64 }).share()).toThrow(/`shared: true`/);
});

test('a page that is not isolated may share, if it has SharedArrayBuffer', () => {
  vi.stubGlobal('crossOriginIsolated', false);
  onTestFinished(() => void vi.unstubAllGlobals());
  expect(new Heap({ bytes: 64, shared: true }).buffer).toBeInstanceOf(SharedArrayBuffer);
});

test('with no SharedArrayBuffer, sharing names the two headers', () => {
  vi.stubGlobal('SharedArrayBuffer', undefined);
  onTestFinished(() => void vi.unstubAllGlobals());
  expect(() => new Heap({ bytes: 64, shared: true })).toThrow(
    /Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/,
  );
  expect(new Heap({ bytes: 64 }).capacityBytes).toBe(64);
});
