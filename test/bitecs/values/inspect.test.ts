import { format } from 'node:util';
import * as stock from 'bitecs';
import { f32, u8, UsageError } from 'stillheap';
import { addComponent, addEntity, addPrefab, createRelation, inspect, IsA, observe, onAdd } from 'stillheap/bitecs';
import { onRemove, removeEntity, rowOf } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { layouts, setUpEveryField, setUp } from '../../stores/every-field.js';

test.each(layouts)('every kind of field is shown as plain data, and as a copy (%o)', (layout) => {
  const { world, memory, All, fill, shown } = setUpEveryField(layout);
  const eid = addEntity(world, All, memory.component('Tag', {}));
  fill(eid, rowOf(All, eid));
  const seen = inspect(world, eid);
  All.path.set(eid, 0, 9);
  All.axis.set(eid, 0, 9);
  expect(seen).toStrictEqual({ All: shown, Tag: {} });
});

test('relations are shown by their targets, without the wildcards that bitECS adds', () => {
  const { world } = setUp();
  const ChildOf = createRelation();
  const Owes = createRelation({ store: () => ({ amount: [] as number[] }) });
  const [prefab, a, b] = [addPrefab(world), addEntity(world), addEntity(world)];
  const eid = addEntity(world, ChildOf(a), ChildOf(b), Owes(a), IsA(prefab));
  Owes(a).amount[eid] = 5;

  expect(inspect(world, eid, { relations: { ChildOf } })).toEqual({
    ChildOf: { targets: [a, b] },
    relation: { targets: [a], values: [{ amount: 5 }] },
    IsA: { targets: [prefab] },
  });
  expect([inspect(world, a), inspect(world, prefab)]).toEqual([{}, { Prefab: {} }]);
});

test('plain components are shown too, on a stock world as well', () => {
  const world = stock.createWorld();
  const [Velocity, Player] = [{ x: [0, 2], spin: { z: new Float32Array([0, 3]) } }, [undefined, { level: 4 }]];
  const eid = addEntity(world, Velocity, Player, {});
  expect(inspect(world, eid, { components: { Velocity } })).toEqual({
    Velocity: { x: 2, spin: { z: 3 } },
    component: { level: 4 },
    'component (2)': {},
  });
});

test('no name hides another, whatever it is', () => {
  const { world, memory } = setUp();
  const components = ['A', 'A', '__proto__'].map((name, x) => memory.component(name, { x: u8 }, { defaults: { x } }));
  expect(JSON.stringify(inspect(world, addEntity(world, ...components)))).toBe(
    '{"A":{"x":0},"A (2)":{"x":1},"__proto__":{"x":2}}',
  );
});

test('observers see the component that they are told of', () => {
  const { world, memory } = setUp();
  const Health = memory.component('Health', { hp: u8 }, { defaults: { hp: 3 } });
  const seen: unknown[] = [];
  for (const hook of [onAdd, onRemove]) observe(world, hook(Health), (eid) => void seen.push(inspect(world, eid)));
  const eid = addEntity(world);
  addComponent(world, eid, Health);
  removeEntity(world, eid);
  expect(seen).toEqual([{ Health: { hp: 3 } }, { Health: { hp: 3 } }]);
});

test('a missing entity and a misspelt option are refused', () => {
  const { world } = setUp();
  const eid = addEntity(world);
  for (const bad of [0, 2, '1', undefined]) expect(() => inspect(world, bad as number)).toThrow(UsageError);
  expect(() => inspect(world, eid, { relation: {} } as object)).toThrow(/no option relation/);
  expect(() => inspect(world, eid, { relations: [IsA] as never })).toThrow(/by name/);
});

test('a component and its fields are logged briefly, and nothing more is enumerable', () => {
  const { memory, All, schema } = setUpEveryField();
  const Position = memory.component('Position', { x: f32, y: f32 });
  expect(format(Position, memory.component('Tag', {}), All.path)).toBe(
    'Position { x: f32, y: f32 } Tag {} All.path: smallVector(f32, 2)',
  );
  expect(format(All)).toMatch(/^All \{ x: f32, .* isOn: bool, color: fixedArray\(u8, 3\), .* pooled\(ObjectPool\) \}$/);
  expect(Reflect.ownKeys({ ...All })).toEqual(Object.keys(schema));
});
