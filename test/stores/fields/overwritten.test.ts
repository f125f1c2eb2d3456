// A list's or a text's `view` is the whole heap, so a slip of an index can write over a row's own bookkeeping.
import { fixedString, i32, smallString, smallVector, staticVector, u8, UsageError } from 'stillheap';
import { addEntity, cloneEntity, inspect, removeEntity, serialize } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { setUp } from '../../bitecs/support.js';

const lists = { fill: 1, indexOf: 9, removeAll: 9, sort: undefined, toArray: undefined, append: [1], pop: undefined };
const texts = { get: undefined, hash: undefined, indexOf: 'z', lastIndexOf: 'z', compare: 'z', append: 'z' };

test.each([
  ['smallVector', smallVector(i32, 2), [1, 2, 3, 4, 5], lists],
  ['smallVector with no inline part', smallVector(u8, 0), [1, 2], lists],
  ['staticVector', staticVector(i32, 4), [1, 2], lists],
  ['smallString', smallString(4), 'longer than four', texts],
  ['fixedString', fixedString(8), 'abc', texts],
])('every call on a %s whose row has been written over ends, at worst with a UsageError', (_, type, value, calls) => {
  for (const junk of [0x7fffffff, 0x3fffffff, -1, -0x80000000]) {
    const { world, memory } = setUp({ entities: 4, heapBytes: 1 << 18 });
    const Item = memory.component('Item', { field: type });
    const [eid, snapshot] = [addEntity(world, Item), memory.createSnapshot()];
    Item.field.append(eid, value as never);
    memory.save(snapshot);
    const sound = memory.checksum();
    const { address, bytes } = memory.report().regions.find(({ name }) => name === 'Item.field')!;
    const attempts = [
      ...Object.entries(calls).map(
        ([name, argument]) =>
          () =>
            Item.field[name](eid, argument),
      ),
      () => memory.checksum(),
      () => inspect(world, eid),
      () => serialize(memory),
      () => cloneEntity(world, eid),
      () => removeEntity(world, eid),
    ];
    const errors = attempts.flatMap((attempt) => {
      memory.heap.i32.fill(junk, address / 4, (address + bytes) / 4);
      try {
        attempt();
        return [];
      } catch (error) {
        return [error];
      } finally {
        memory.restore(snapshot);
      }
    });
    expect(errors.filter((error) => !(error instanceof UsageError && error.message.includes('Item.field')))).toEqual(
      [],
    );
    // Removing the entity, and cloning a fixed text, need not read the row.
    expect(errors.length).toBeGreaterThanOrEqual(attempts.length - 2);
    expect(memory.checksum()).toBe(sound);
  }
});
