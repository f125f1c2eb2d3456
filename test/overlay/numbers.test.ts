import { expect, it } from 'vitest';
import { isPrecise, JsHeapMeter } from '../../src/overlay/js-heap/js-heap-meter.js';
import { Numerals } from '../../src/overlay/drawing/numerals.js';

it('writes numbers to three digits', () => {
  const { count, bytes, kilobytes } = new Numerals();
  expect([0, 999, 1000, 19_949, 999_500].map((each) => count.of(each))).toEqual([
    '0',
    '999',
    '1.00k',
    '19.9k',
    '1.00M',
  ]);
  expect([12, 1234, 2 ** 30].map((each) => bytes.of(each))).toEqual(['12 B', '1.23 kB', '1.07 GB']);
  expect(kilobytes.of(3_500_000)).toBe('3.50 GB');
  expect([0, 6944, 16_667, 500_000].map((each) => new Numerals().milliseconds(each))).toEqual([
    '0.00',
    '6.94',
    '16.7',
    '500',
  ]);
});

it('tells coarse readings of the JS heap from precise ones', () => {
  expect(isPrecise(undefined)).toBe(false);
  expect(isPrecise({ usedJSHeapSize: 10_000_000, totalJSHeapSize: 23_100_000 })).toBe(false);
  expect(isPrecise({ usedJSHeapSize: 1_400_000, totalJSHeapSize: 53_145_743 })).toBe(true);
});

it('averages growth over the frames without a collection, and counts the falls', () => {
  const meter = new JsHeapMeter();
  meter.add(3e9, 5);
  expect(meter.bytesPerFrame()).toBe(-1);
  for (const grown of [5000, 10_000, 200, 5200]) meter.add(3e9 + grown, 5);
  expect([meter.bytesPerFrame(), meter.collectionCount, meter.isLowerBound()]).toEqual([1000, 1, true]);
  meter.restart();
  for (let count = 0; count < 24; count++) meter.add(100, 5);
  expect([meter.bytesPerFrame(), meter.collectionCount, meter.isLowerBound()]).toEqual([0, 1, false]);
});
