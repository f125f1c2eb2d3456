import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Room } from '../../src/snapshots/room.js';
import { SpanCopy } from '../../src/snapshots/span-copy.js';
import { Span } from '../../src/stores/span.js';

test('two spans that share pages come back byte for byte, whatever their length and wherever they differ', () => {
  // Places count from the end, where the last page overlaps the one before.
  const writes = fc.array(fc.tuple(fc.constantFrom([0], [1], [0, 1]), fc.nat(5000), fc.integer()), { maxLength: 6 });
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 4000 }),
      fc.array(fc.tuple(writes, writes), { maxLength: 4 }),
      (length, turns) => {
        const room = new Room();
        const tables = [0, 1].map(() => new Int32Array(length));
        const copies = tables.map((table) => new SpanCopy(new Span(table, 4), room));
        const write = (list: (typeof turns)[0][0]) => {
          for (const [targets, at, value] of list)
            for (const to of targets) tables[to][length - 1 - (at % length)] = value;
        };
        for (const [before, after] of turns) {
          write(before);
          room.startPlan();
          copies[0].plan(length);
          copies[1].plan(length, copies[0]);
          for (const copy of copies) copy.save();
          const saved = tables.map((table) => table.join());
          write(after);
          expect(copies.map((copy) => tables[0].map((_, at) => copy.wordAt(at)).join())).toEqual(saved);
          for (const copy of copies) copy.restore(length);
          expect(tables.map((table) => table.join())).toEqual(saved);
        }
      },
    ),
  );
});
