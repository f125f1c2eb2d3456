import { CapacityError, f32, UsageError } from 'stillheap';
import {
  addComponent,
  addEntity,
  addPrefab,
  cloneEntity,
  createRelation,
  createWorld,
  inspect,
} from 'stillheap/bitecs';
import { getAllEntities, IsA, observe, onAdd, query, removeComponent, removeEntity, rowOf } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { layouts, setUpEveryField, setUp } from '../../stores/every-field.js';
import { spilledBytes } from '../support.js';

test.each(layouts)('a clone has every value, lists of its own and its handles retained (%o)', (layout) => {
  const { world, memory, All, fill, shown, values, soundCount } = setUpEveryField(layout);
  const eid = addEntity(world, All);
  fill(eid, rowOf(All, eid));
  const seen: unknown[] = [];
  observe(world, onAdd(All), (added) => void seen.push(inspect(world, added)));
  const clone = cloneEntity(world, eid);
  expect(All.voice.get(clone)).not.toBe(All.voice.get(eid));
  expect(All.mesh.get(clone)).toBe(values.mesh);
  All.path.fill(eid, 0);
  All.story.set(eid, 'overwritten');
  removeEntity(world, eid);

  expect([inspect(world, clone), ...seen]).toEqual([{ All: shown }, { All: shown }]);
  expect([query(world, [All]), soundCount()]).toEqual([[clone], 2]);
  removeEntity(world, clone);
  expect([soundCount(), spilledBytes(memory)]).toEqual([1, 0]);
});

test('it has the same targets and plain values, but no children, with or without a memory', () => {
  for (const world of [setUp().world, createWorld()]) {
    const ChildOf = createRelation({ exclusive: true, autoRemoveSubject: true });
    const Owes = createRelation({ store: () => ({ amount: [] as number[] }) });
    const [Velocity, Names] = [{ x: [] as number[], spin: { z: new Float32Array(9) } }, [] as string[]];
    const [a, b] = [addEntity(world), addEntity(world)];
    const eid = addEntity(world, Velocity, Names, ChildOf(a), Owes(b), Owes(a));
    const child = addEntity(world, ChildOf(eid));
    [Velocity.x[eid], Velocity.spin.z[eid], Names[eid], Owes(b).amount[eid]] = [1.5, 2.5, 'imp', 3];
    const clone = cloneEntity(world, eid);

    expect(inspect(world, clone)).toEqual(inspect(world, eid));
    expect([Velocity.spin.z[clone], Owes(b).amount[clone]]).toEqual([2.5, 3]);
    expect([[...query(world, [ChildOf(a)])], [...query(world, [ChildOf(clone)])]]).toEqual([[eid, clone], []]);
    removeEntity(world, eid);
    expect(getAllEntities(world)).toEqual([a, b, child, clone].filter((each) => each !== child));
  }
});

test('the clone of a prefab is a prefab, and that of an instance inherits nothing anew', () => {
  const { world, memory } = setUp();
  const [Size, Tag] = [memory.component('Size', { x: f32 }), memory.component('Tag', {})];
  const prefab = addPrefab(world);
  for (const component of [Size, Tag]) addComponent(world, prefab, component);
  const instance = addEntity(world, IsA(prefab));
  Size.x[instance] = 2;
  removeComponent(world, instance, Tag);
  query(world, [Size]);

  const clone = cloneEntity(world, instance);
  expect(inspect(world, clone)).toEqual({ Size: { x: 2 }, IsA: { targets: [prefab] } });
  expect(inspect(world, cloneEntity(world, prefab))).toEqual({ Prefab: {}, Size: { x: 0 }, Tag: {} });
  expect(query(world, [Size])).toEqual([instance, clone]);
});

test.each([
  ['entities', {}, { entities: 2 }],
  ['capacity', { capacity: 1 }, {}],
  ['spillBytes', {}, { spillBytes: 4096 }],
  ['edges', {}, { edges: 1 }],
])('when `%s` runs out, nothing changes', (option, layout, budgets) => {
  const { world, memory, All, fill, values, soundCount, pool } = setUpEveryField(layout, budgets);
  const eid = addEntity(world, memory.component('Plain', { x: f32 }), All, createRelation()(values.target));
  fill(eid, rowOf(All, eid));
  All.story.set(eid, 'x'.repeat(2500));
  const state = () => [memory.checksum(), spilledBytes(memory), soundCount(), pool.liveCount];
  const before = state();
  expect(() => cloneEntity(world, eid)).toThrow(CapacityError);
  expect(() => cloneEntity(world, eid)).toThrow(option);
  expect(state()).toEqual(before);
});

test('an entity that does not exist is refused', () => {
  const { world } = setUp();
  for (const eid of [0, 1, undefined]) expect(() => cloneEntity(world, eid as number)).toThrow(UsageError);
});
