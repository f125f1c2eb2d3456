import fc from 'fast-check';
import { expect, test } from 'vitest';
import { append, swapOut, takeOut } from '../../src/world/tables/chains.js';
import { KeyedSort } from '../../src/world/tables/keyed-sort.js';
import { Records } from '../../src/world/tables/records.js';

test('a keyed sort agrees with Array.sort, and says whether anything moved', () => {
  const sorted = new KeyedSort();
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(9), fc.nat(99)), { maxLength: 80, size: 'max' }), (pairs) => {
      const expected = pairs.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
      sorted.clear();
      for (const [key, item] of pairs) sorted.push(key, item);
      expect(sorted.sort()).toBe(expected.join() !== pairs.join());
      expect(pairs.map((_, index) => sorted.itemAt(index))).toEqual(expected.map(([, item]) => item));
    }),
  );
});

test('records are found by their keys, and a chain of them keeps the order of an array', () => {
  const LINK = 3;
  const step = fc.tuple(fc.constantFrom('add', 'add', 'add', 'takeOut', 'swapOut'), fc.nat(99), fc.nat(3));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 120, size: 'max' }), (steps) => {
      const records = new Records();
      const heads = new Int32Array(1);
      const model: { record: number; a: number; b: number }[] = [];
      for (const [kind, pick, b] of steps) {
        if (kind === 'add') {
          const a = (pick % 7) - 3 || 9;
          const record = records.add(a, b);
          append(records.words, heads, 0, record, LINK);
          model.push({ record, a, b });
        } else if (model.length > 0) {
          const index = pick % model.length;
          const { record } = model[index];
          (kind === 'takeOut' ? takeOut : swapOut)(records.words, heads, 0, record, LINK);
          records.remove(record);
          if (kind === 'swapOut') model[index] = model[model.length - 1];
          model.splice(kind === 'swapOut' ? -1 : index, 1);
        }
      }
      const walk = (first: number, next: (record: number) => number): number[] =>
        first === 0 ? [] : [first, ...walk(next(first), next)];
      expect(walk(heads[0], (record) => records.words[record + LINK])).toEqual(model.map(({ record }) => record));
      for (const { a, b } of model) {
        const expected = model.filter((each) => each.a === a && each.b === b).map(({ record }) => record);
        expect(new Set(walk(records.find(a, b), (record) => records.findNext(record)))).toEqual(new Set(expected));
      }
    }),
    { numRuns: 40 },
  );
});
