import { HandleTable } from 'stillheap';
import { test } from 'vitest';
import { expectNoGarbage } from '../support/garbage.js';
import { testLoops } from '../support/loops.js';
import * as loops from './loops.js';

testLoops(loops, new URL('loops.ts', import.meta.url));

test.each(['textures/ship.png', 2 ** 40])('a handle whose key is %s makes no garbage', (key) => {
  const table = new HandleTable<{ key: string | number }>({ capacity: 4, keyOf: (value) => value.key });
  const value = { key };
  return expectNoGarbage(() => table.release(table.create(value)));
});
