// In a file of its own: the case arises only while the process has made no other container.
import { f64, struct } from 'stillheap';
import { test } from 'vitest';
import { expectNoGarbage } from '../../support/garbage.js';
import { createAllocator } from '../support.js';

test("a program's only field makes no garbage in a long function", async () => {
  const records = struct({ x: f64 }).bind(createAllocator());
  const { x } = records.fields;
  const [a, b] = [records.create(), records.create()];
  await expectNoGarbage(() => {
    for (let round = 0; round < 50; round++) {
      x.set(a, x.get(a) / 2 + x.get(b) / 4 + 0.1);
      x.set(b, x.get(a) / 3 + x.get(b) / 5 + 0.2);
      x.set(a, x.get(a) / 4 + x.get(b) / 6 + 0.3);
      x.set(b, x.get(a) / 5 + x.get(b) / 7 + 0.4);
      x.set(a, x.get(a) / 6 + x.get(b) / 8 + 0.5);
      x.set(b, x.get(a) / 7 + x.get(b) / 9 + 0.6);
    }
  });
});
