import { CapacityError, f32, smallVector, u8, UsageError } from 'stillheap';
import { addEntity, addPrefab, carryValues, createRelation, getAllEntities, inspect, IsA, Not } from 'stillheap/bitecs';
import { observe, onAdd, query, removeEntity, set, setComponent, targetOf } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { spilledBytes } from '../bitecs/support.js';
import { layouts, setUpEveryField, setUp } from '../stores/every-field.js';

const ways = layouts.flatMap((layout) => [false, true].map((isObserved) => ({ layout, isObserved })));

describe.each(ways)('in the layout $layout, observed: $isObserved', ({ layout, isObserved }) => {
  function setUpKind(budgets = {}) {
    const scene = setUpEveryField(layout, budgets);
    const { world, memory, All, values } = scene;
    const seen: unknown[] = [];
    if (isObserved) observe(world, onAdd(All), (eid) => void seen.push(inspect(world, eid).All));
    const Plain = memory.component('Plain', { a: f32, b: u8 }, { defaults: { a: 2, b: 3 } });
    return { ...scene, seen, Plain, kind: memory.archetype(Plain).with(All, values).with(Plain, { b: 4 }) };
  }

  test('every way to spawn gives each entity values of its own', () => {
    const { world, memory, All, kind, values, shown, seen, soundCount } = setUpKind();
    const ChildOf = createRelation();
    const eids = [kind.spawn(), kind.trySpawn(), kind.spawnChild(ChildOf, values.target)];
    for (const eid of eids) {
      expect(inspect(world, eid)).toMatchObject({ All: shown, Plain: { a: 2, b: 4 } });
      All.path.set(eid, 4, -1);
      All.story.set(eid, 'another story');
    }
    expect(seen).toEqual(isObserved ? eids.map(() => shown) : []);
    expect([soundCount(), targetOf(world, eids[2], ChildOf)]).toEqual([4, values.target]);
    for (const eid of eids) removeEntity(world, eid);
    expect([soundCount(), spilledBytes(memory)]).toEqual([1, 0]);
  });

  test('without room for a list, nothing is spawned and nothing is kept', () => {
    const { world, memory, All, kind, values, seen, soundCount, pool } = setUpKind({ spillBytes: 4096 });
    const long = kind.with(All, { path: new Float32Array(600) });
    const unmatched = query(world, [Not(All)]);
    const state = () => [
      memory.checksum(),
      spilledBytes(memory),
      soundCount(),
      pool.liveCount,
      seen.length,
      [...unmatched],
    ];
    long.spawn();
    const before = state();
    expect(() => long.spawn()).toThrow(/spillBytes/);
    expect(() => long.spawnChild(createRelation(), values.target)).toThrow(/spillBytes/);
    expect([long.trySpawn(), state()]).toEqual([0, before]);
  });

  test('a target that has gone reads as none, and a handle that has gone is refused', () => {
    const { world, All, kind, values, table, pool } = setUpKind();
    removeEntity(world, values.target);
    expect(addEntity(world)).toBe(values.target);
    const eid = kind.spawn();
    expect(All.target.get(eid)).toBe(0);
    removeEntity(world, eid);
    table.release(values.sound);
    expect(() => kind.spawn()).toThrow(/All.sound.*not a live handle/);
    expect([getAllEntities(world), pool.liveCount]).toEqual([[values.target], 0]);
  });
});

test('`with` changes neither the archetype it came from, nor with what it was given', () => {
  const { world, memory } = setUp();
  const Enemy = memory.component(
    'Enemy',
    { speed: f32, size: f32, loot: smallVector(u8, 2) },
    { defaults: { size: 1 } },
  );
  const values = { speed: 2, loot: [1] };
  const base = memory.archetype(Enemy);
  const fast = base.with(Enemy, values);
  values.loot.push(2);
  const big = fast.with(Enemy, { size: 5, speed: undefined });
  expect([big, fast, base].map((kind) => inspect(world, kind.spawn()).Enemy)).toEqual([
    { speed: 2, size: 5, loot: [1] },
    { speed: 2, size: 1, loot: [1] },
    { speed: 0, size: 1, loot: [] },
  ]);
});

test('its values come over those of a prefab or a set(...)', () => {
  const { world, memory } = setUp();
  carryValues(memory);
  const Size = memory.component('Size', { width: u8, height: u8 });
  const prefab = addPrefab(world);
  setComponent(world, prefab, Size, { width: 1, height: 2 });
  for (const item of [IsA(prefab), set(Size, { width: 1, height: 2 })]) {
    expect(inspect(world, memory.archetype(item).with(Size, { width: 7 }).spawn()).Size).toEqual({
      width: 7,
      height: 2,
    });
  }
});

test.each([
  [{ z: 1 }, /All has no field z. It has x, wide/],
  [{ x: '1' }, /All.x: the value "1" is not a value of type f32/],
  [{ narrow: 0.5 }, /not a value of type i16/],
  [{ isOn: 'yes' }, /true or false/],
  [{ color: [1, 2] }, /array of 3 numbers/],
  [{ path: 3 }, /All.path: the value must be an array/],
  [{ path: [1, null] }, /the element null/],
  [{ slots: [1, 2, 3, 4] }, CapacityError],
  [{ tag: 'nine byte' }, CapacityError],
  [{ story: 5 }, /must be a string/],
  [{ sound: 77 }, /not a live handle/],
  [{ target: 50 }, /no such entity/],
  [{ voice: {} }, /takes no value/],
  [undefined, /must be an object/],
])('%o is refused at once', (values, error) => {
  const { memory, All } = setUpEveryField();
  expect(() => memory.archetype().with(All, values as never)).toThrow(error);
});

test("a component must be this memory's", () => {
  const { memory } = setUp();
  for (const component of [{ x: [] }, setUp().memory.component('Other', {}), undefined]) {
    expect(() => memory.archetype().with(component as object, {})).toThrow(UsageError);
  }
});
