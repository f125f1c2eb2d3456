import fc from 'fast-check';
import { CapacityError, FixedString, UsageError } from 'stillheap';
import { expect, test } from 'vitest';
import { createAllocator, fits } from '../support.js';
import { anyTextProgram, runTextProgram } from './text-model.js';

const allocator = createAllocator();
const loneSurrogates = fc.string({ unit: fc.constantFrom('a', '\ud83d', '\ude80', '\ufeff', '\0'), maxLength: 4 });
const anyText = fc.oneof(fc.string({ unit: 'binary', maxLength: 4 }), fc.string({ maxLength: 6 }), loneSurrogates);

function stringOf(text, bytes = 64) {
  const string = new FixedString(allocator, bytes);
  string.set(text);
  return string;
}

test('agrees with a string, and refuses whole what does not fit', () => {
  const anyCall = fc.tuple(fc.constantFrom('set', 'trySet', 'append', 'tryAppend'), anyText, fc.nat(3));
  fc.assert(
    fc.property(fc.nat(24), fc.array(anyCall, { maxLength: 20 }), (bytes, calls) => {
      using string = stringOf('', bytes);
      let model = '';
      for (const [call, text, form] of calls) {
        using encoded = stringOf(text);
        const next = (/set/i.test(call) ? '' : model) + (form === 0 ? model : text.toWellFormed());
        const source = [string, encoded, text, text][form];
        const fitted = call.startsWith('try') ? string[call](source) : fits(() => string[call](source));
        expect(fitted).toBe(Buffer.byteLength(next) <= bytes);
        if (fitted) model = next;
        expect(string.toString()).toBe(model);
        expect(string.view.slice(string.offset, string.offset + string.byteLength)).toEqual(
          new TextEncoder().encode(model),
        );
      }
    }),
    { numRuns: 300 },
  );
  expect(allocator.usedBytes).toBe(0);
});

test('searches, and takes every kind of text, as the model does', () => {
  const property = fc.property(anyTextProgram, fc.nat(40), (program, bytes) => {
    using string = stringOf('', bytes);
    runTextProgram(program, string, (wantedBytes) => wantedBytes > bytes);
  });
  fc.assert(property, { numRuns: 100 });
});

test('compares as its bytes do, and equal texts hash alike', () => {
  fc.assert(
    fc.property(anyText, anyText, anyText, (prefix, a, b) => {
      const texts = [prefix + a, prefix + b];
      using first = stringOf(texts[0]);
      using second = stringOf(texts[1], 50);
      const order = Buffer.compare(Buffer.from(texts[0]), Buffer.from(texts[1]));
      expect([first.compare(second), first.compare(texts[1])]).toEqual([order, order]);
      expect([first.equals(second), first.hash() === second.hash()]).toEqual([order === 0, order === 0]);
      expect(first.hash() & 0x3fffffff).toBe(first.hash());
    }),
    { numRuns: 500 },
  );
});

test('spells numbers exactly as toFixed does', () => {
  const nearTies = fc.tuple(fc.integer(), fc.nat(10)).map(([digits, power]) => (digits * 10 + 5) / 10 ** power);
  const anyNumber = fc.oneof(fc.double(), fc.double({ min: -1e3, max: 1e3 }), fc.maxSafeInteger(), nearTies);
  const examples = [0, -0, 0.5, 0.615, 1.005, -0.001, 99_999_999.9999, 1e8, 2 ** 53 - 1, 1e21, NaN, -Infinity];
  using string = stringOf('');
  fc.assert(
    fc.property(anyNumber, (value) => {
      for (let decimals = 0; decimals <= 9; decimals++) {
        string.set('=');
        string.appendNumber(value, decimals);
        expect(string.toString()).toBe(`=${value.toFixed(decimals)}`);
      }
    }),
    { numRuns: 3000, examples: examples.map((value) => [value]) },
  );
});

test('a number that does not fit leaves the text as it was', () => {
  using string = stringOf('ab', 5);
  expect(string.tryAppendNumber(1234)).toBe(false);
  expect(() => string.appendNumber(1, 2)).toThrow(CapacityError);
  expect(string.tryAppendNumber(-12)).toBe(true);
  expect(String(string)).toBe('ab-12');
});

test('refuses bad arguments, and any use once disposed', () => {
  for (const bytes of [-1, 0.5, NaN]) expect(() => new FixedString(allocator, bytes)).toThrow(UsageError);
  const string = stringOf('kept');
  for (const text of [5, undefined, null, ['a']]) expect(() => string.set(text)).toThrow(/must be a string/);
  for (const decimals of [-1, 10, 0.5]) expect(() => string.appendNumber(1, decimals)).toThrow(/decimals/);
  expect(string.toString()).toBe('kept');
  string.dispose();
  string.dispose();
  expect(() => string.append('x')).toThrow(/has been disposed/);
});
