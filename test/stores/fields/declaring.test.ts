import * as lib from 'stillheap';
import { f32, UsageError } from 'stillheap';
import { expect, test } from 'vitest';
import { setUp } from '../../bitecs/support.js';

function expectRefusal(schema, options, message: string) {
  const { memory } = setUp();
  const { usedBytes } = memory.heap;
  const declare = () => memory.component('Body', schema, options);
  expect(declare).toThrow(UsageError);
  expect(declare).toThrow(message);
  expect([memory.heap.usedBytes, memory.report().stores]).toEqual([usedBytes, []]);
}

test.each([
  ['a struct', lib.struct({ x: f32 })],
  ['a kind that has not been called', lib.smallVector],
  ['a handle table', new lib.HandleTable({ capacity: 1 })],
  ['a nested schema', { x: f32 }],
  ['an object with a bind of its own', { bind() {} }],
  ['an array', [f32, 3]],
  ['a name', 'f32'],
  ['null', null],
])('%s is not a field type', (_, at) => {
  expectRefusal({ x: f32, at }, {}, 'is not a field type');
  expectRefusal({ x: f32, at }, {}, 'Body.at: ');
});

test.each([
  [{ defaults: 5 }, 'Body: defaults must be an object, not 5.'],
  [{ defaults: 'x' }, 'Body: defaults must be an object, not "x".'],
  [{ snapshot: 0 }, 'Body: snapshot must be true or false, not 0.'],
  [{ snapshot: 'false' }, 'Body: snapshot must be true or false, not "false".'],
  [{ capacity: '4' }, 'Body: capacity must be a whole number'],
])('the options %o are refused', (options, message) => expectRefusal({ x: f32 }, options, message));

test.each([
  () => lib.fixedArray(f32, 2 ** 28),
  () => lib.fixedArray('f32' as never, 2),
  () => lib.smallVector(f32, 2 ** 28),
  () => lib.staticVector(f32, '4' as never),
  () => lib.smallString(2 ** 30),
  () => lib.fixedString(1.5),
  () => lib.handle({} as never),
  () => lib.pooled(null as never),
])('a field type with a bad argument is refused: %s', (make) => expect(make).toThrow(UsageError));
