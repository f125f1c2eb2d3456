// How the bytes of a real profile are given back to inlined functions.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sumBytes, type Allocation, type CallFrame } from '../../src/testing/report/allocations.js';
import { keepRecurring, restoreInlined } from '../../src/testing/report/inlining.js';
import { chooseInterval, sizeKeyOf } from '../../src/testing/report/interval.js';

const frames = new Map<string, CallFrame>(
  'abcdCD'
    .split('')
    .map((name) => [name, { functionName: name, scriptId: name, url: '', lineNumber: 0, columnNumber: 0 }]),
);

/** Each letter is a function, and a capital is one whose source shows a cause. */
const made = (stack: string, sizeKey: number, bytes: number): Allocation => ({
  stack: stack.split('').map((name) => frames.get(name)!),
  builtIn: '',
  sizeKey,
  isBoxedNumber: sizeKey === 16,
  bytes,
});
const nameOf = ({ stack }: Allocation) => stack.at(-1)!.functionName;
const restore = (real: Allocation[], uninlined: Allocation[]) =>
  restoreInlined(real, uninlined, (allocation) => nameOf(allocation) < 'a');

test.each([
  ['a cause wins over a boxed result', [made('a', 16, 100)], [made('aC', 16, 100), made('ab', 16, 100)], { C: 100 }],
  [
    'objects made as one are parted',
    [made('a', 56, 560)],
    [made('aC', 40, 400), made('aD', 16, 160), made('ab', 16, 160)],
    { C: 400, D: 160 },
  ],
  [
    'a function takes no more than it makes',
    [made('a', 56, 1000)],
    [made('aC', 56, 100), made('aD', 40, 900)],
    { C: 100, D: 900 },
  ],
  [
    'a function that was not inlined takes nothing',
    [made('a', 40, 10), made('aC', 40, 900)],
    [made('aD', 40, 10), made('aC', 40, 2000)],
    { D: 10, C: 900 },
  ],
  [
    'with nothing to choose by, the caller keeps them',
    [made('a', 16, 100)],
    [made('ab', 16, 100), made('ac', 16, 100)],
    { a: 100 },
  ],
  ['so it does with no second profile', [made('ab', 40, 100)], [], { b: 100 }],
])('%s', (_, real, uninlined, expected) => {
  const totals: Record<string, number> = {};
  for (const each of restore(real, uninlined)) totals[nameOf(each)] = (totals[nameOf(each)] ?? 0) + each.bytes;
  expect(totals).toEqual(expected);
});

test('no byte is lost or invented', () => {
  const allocation = fc.tuple(
    fc.stringMatching(/^a[bcCD]{0,3}$/),
    fc.constantFrom(16, 40, 56),
    fc.integer({ min: 1, max: 1000 }),
  );
  const profile = fc.array(allocation.map((parts) => made(...parts)));
  fc.assert(
    fc.property(
      profile,
      profile,
      (real, uninlined) => Math.abs(sumBytes(restore(real, uninlined)) - sumBytes(real)) < 1e-6,
    ),
  );
});

test('what happened in only one of two profiles is dropped', () => {
  expect(keepRecurring([made('ab', 40, 10), made('ac', 40, 99)], [made('ab', 40, 20)])).toEqual([made('ab', 40, 15)]);
});

test.each([
  [16, 8],
  [12, 4],
])('a boxed number of %i bytes is never taken for another small object', (numberBytes, wordBytes) => {
  for (const wanted of [0, 20, 100, 2450, 70_000]) {
    const interval = chooseInterval(wanted, numberBytes);
    const others = Array.from({ length: 14 }, (_, index) => sizeKeyOf(numberBytes + (index + 1) * wordBytes, interval));
    expect(others).not.toContain(sizeKeyOf(numberBytes, interval));
  }
});
