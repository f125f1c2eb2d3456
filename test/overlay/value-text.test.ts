// How the overlay writes an entity's values.
import { expect, test } from 'vitest';
import { valueText } from '../../src/overlay/entities/value-text.js';

const circle: Record<string, unknown> = {};
circle.self = circle;

test.each([
  [Math.fround(0.1), '0.1'],
  [4_294_967_295, '4294967295'],
  [NaN, 'NaN'],
  [false, 'false'],
  [undefined, 'undefined'],
  ['<b>', '"<b>"'],
  [new Float32Array([0.5, 2]), '[0.5, 2]'],
  [new Uint8Array(1000), `[${'0, '.repeat(16)}… 984 more]`],
  [new (class Sprite {})(), 'Sprite'],
  [circle, '{self: {self: {…}}}'],
])('value %#', (value, text) => {
  expect(valueText(value)).toBe(text);
});

test('calls no getter', () => {
  expect(valueText(Object.defineProperty({}, 'size', { get: () => expect.unreachable() }))).toBe('{size: …}');
});
