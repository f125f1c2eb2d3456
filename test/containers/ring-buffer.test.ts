import fc from 'fast-check';
import { CapacityError, f32, RingBuffer, UsageError } from 'stillheap';
import { expect, test } from 'vitest';
import { anyType, anyValue, convert, createAllocator, failEachAllocation, fits } from './support.js';

test('agrees with an Array at both ends, whichever allocation fails', () => {
  const calls = ['push', 'tryPush', 'unshift', 'tryUnshift', 'push', 'pop', 'shift', 'shift', 'set', 'clear'];
  const anyCalls = fc.array(fc.tuple(fc.constantFrom(...calls), anyValue, fc.nat(5)), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(anyType, fc.integer({ min: 1, max: 5 }), anyCalls, (type, capacity, program) => {
      failEachAllocation((allocator) => {
        let ring;
        if (!fits(() => (ring = new RingBuffer(allocator, type, capacity)))) return;
        const model = [];
        for (const [call, value, index] of program) {
          if (call === 'pop' || call === 'shift') {
            if (model.length === 0) expect(() => ring[call]()).toThrow(UsageError);
            else expect(ring[call]()).toBe(model[call]());
          } else if (call === 'set') {
            if (index >= model.length) expect(() => ring.set(index, value)).toThrow(UsageError);
            else ring.set(index, (model[index] = convert(type, value)));
          } else if (call === 'clear') {
            ring.clear();
            model.length = 0;
          } else {
            const fitted = call.startsWith('try') ? ring[call](value) : fits(() => ring[call](value));
            expect(fitted).toBe(model.length < capacity);
            if (fitted) model[/push/i.test(call) ? 'push' : 'unshift'](convert(type, value));
          }
          expect(ring.toArray()).toEqual(model);
        }
        ring.dispose();
      });
    }),
  );
});

test('names its limit, and refuses bad arguments and use after `using`', () => {
  const allocator = createAllocator();
  for (const capacity of [0, -1, 0.5, NaN]) expect(() => new RingBuffer(allocator, f32, capacity)).toThrow(UsageError);
  const ring = new RingBuffer(allocator, f32, 1, { name: 'Inputs' });
  {
    using scoped = ring;
    scoped.push(1);
    expect(() => scoped.push(2)).toThrow(
      new CapacityError('Inputs has no room for another element: its limit is 1 elements. Raise `capacity`.'),
    );
    for (const index of [-1, 0.5, NaN, undefined]) expect(() => scoped.get(index)).toThrow(UsageError);
  }
  expect(allocator.usedBytes).toBe(0);
  expect(() => ring.shift()).toThrow('Inputs has been disposed.');
});
