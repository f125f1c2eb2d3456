// A component with every kind of field, for the tests of whatever must treat them all.
import { bool, entityRef, f32, f64, fixedArray, fixedString, handle, HandleTable, i16, ObjectPool } from 'stillheap';
import { objectRef, pooled, smallString, smallVector, staticVector, u8 } from 'stillheap';
import { addEntity } from 'stillheap/bitecs';
import { setUp as setUpMemory } from '../bitecs/support.js';

export const layouts = [{}, { capacity: 8 }];

/** With a small heap, which is much quicker to make. */
export const setUp = (budgets = {}) => setUpMemory({ heapBytes: 1 << 18, ...budgets });

export function setUpEveryField(options = {}, budgets = {}) {
  const { world, memory } = setUp(budgets);
  const table = new HandleTable<string>({ capacity: 8 });
  const pool = new ObjectPool({ capacity: 8, create: () => ({ volume: 1 }) });
  const schema = {
    x: f32,
    wide: f64,
    narrow: i16,
    isOn: bool,
    color: fixedArray(u8, 3),
    axis: fixedArray(f32, 2),
    path: smallVector(f32, 2),
    slots: staticVector(i16, 3),
    tag: fixedString(8),
    story: smallString(4),
    sound: handle(table),
    target: entityRef,
    mesh: objectRef<object>(),
    voice: pooled(pool),
  };
  const All = memory.component('All', schema, options);
  const [sound, target] = [table.create('hiss'), addEntity(world)];
  const values = {
    x: 1.5,
    wide: Math.PI,
    narrow: -7,
    isOn: true,
    color: [1, 2, 255],
    axis: [0.5, -0.25],
    path: [1, 2, 3.5, 4, 5],
    slots: [-1, 2],
    tag: 'örc',
    story: 'a long way 🧀',
    sound,
    target,
    mesh: { isMesh: true },
  };
  const fill = (eid: number, row: number, component = All) => {
    for (const key of ['x', 'wide', 'narrow', 'isOn']) component[key][row] = values[key];
    for (const key of ['color', 'axis', 'path', 'slots']) component[key].copyFrom(eid, values[key]);
    for (const key of ['tag', 'story', 'sound', 'target', 'mesh']) component[key].set(eid, values[key]);
  };
  const shown = { ...values, voice: { volume: 1 } };
  const soundCount = () => table.report()[0]?.count ?? 0;
  return { world, memory, table, pool, schema, All, values, shown, fill, soundCount };
}
