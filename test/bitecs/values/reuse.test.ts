import { CapacityError, f32, fixedString, handle, HandleTable, smallVector, u8 } from 'stillheap';
import {
  addEntity,
  addPrefab,
  addComponent,
  declareEvent,
  inspect,
  query,
  reuseComponents,
  rowOf,
} from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { setUpEveryField, setUp } from '../../stores/every-field.js';
import { spilledBytes } from '../support.js';

test('without it, a name that is declared twice is two components', () => {
  const { memory } = setUp();
  expect(memory.component('Position', { x: f32 })).not.toBe(memory.component('Position', { x: f32 }));
});

test('the same declaration gives the same component, and takes no memory, however often it is evaluated', () => {
  const { world, memory } = setUp();
  const evaluate = () =>
    [
      memory.component('Path', { x: f32, points: smallVector(f32, 2) }, { defaults: { x: 7 } }),
      declareEvent(memory, 'Hit', { x: f32 }),
    ] as const;
  const first = evaluate();
  const eid = addEntity(world, first[0], first[1].next);
  const { usedBytes } = memory.heap;
  reuseComponents(memory);
  for (let reload = 0; reload < 50; reload++) evaluate().forEach((each, index) => expect(each).toBe(first[index]));
  memory.endFrame();
  expect([inspect(world, eid), memory.heap.usedBytes]).toEqual([
    { Path: { x: 7, points: [] }, Hit: { x: 0 } },
    usedBytes,
  ]);
});

test('after an edit, each value stays that its field can still hold', () => {
  const { world, memory, schema, All, fill, shown, soundCount, pool } = setUpEveryField();
  reuseComponents(memory);
  const [eid, prefab] = [addEntity(world, All), addPrefab(world)];
  addComponent(world, prefab, All);
  fill(eid, rowOf(All, eid));
  const bytes = spilledBytes(memory);
  const { wide: _, ...rest } = schema;
  const edited = { added: u8, ...rest, x: u8, tag: fixedString(2), narrow: f32 };
  const Edited = memory.component('All', edited, { capacity: 2, defaults: { added: 3, x: 9 } });

  expect(inspect(world, eid)).toEqual({ All: { ...shown, wide: undefined, added: 3, x: 9, tag: '' } });
  expect([query(world, [Edited]), query(world, [All]), rowOf(Edited, prefab)]).toEqual([[eid], [], 1]);
  expect([spilledBytes(memory), soundCount(), pool.liveCount, memory.report().stores.length]).toEqual([bytes, 2, 2, 1]);
});

test('an edit that cannot be followed leaves the old component as it was', () => {
  const { world, memory } = setUp();
  reuseComponents(memory);
  const table = new HandleTable({ capacity: 1 });
  const Skin = memory.component('Skin', { texture: handle(table) });
  const eids = [addEntity(world, Skin), addEntity(world, Skin)];
  expect(() => memory.component('Skin', { texture: handle(table) }, { capacity: 1 })).toThrow(CapacityError);
  expect(() => memory.component('Skin', { texture: handle(new HandleTable({ capacity: 1 })) })).toThrow(/not reloaded/);
  expect(memory.component('Skin', { texture: handle(table) })).toBe(Skin);
  expect([query(world, [Skin]), memory.report().stores.length]).toEqual([eids, 1]);
});
