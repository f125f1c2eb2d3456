import { bool, entityRef, f32, f64, fixedArray, fixedString, i16, i32, i8, smallString, smallVector } from 'stillheap';
import { staticVector, u16, u32, u8 } from 'stillheap';
import { addComponent, addEntity, createRelation, deserialize, getRelationTargets, inspect } from 'stillheap/bitecs';
import { makeExclusive, Not, query, removeEntity, rowOf, serialize, type Migration } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { expectError, reload, smallWorld, unitWorld } from './support.js';

test('components and fields match by name, and new ones have their defaults', () => {
  const from = smallWorld();
  const [A, B] = [from.memory.component('A', { x: f32, y: f32 }), from.memory.component('B', { n: u8 })];
  from.memory.archetype(A, B).with(A, { x: 1, y: 2 }).with(B, { n: 3 }).spawn();
  const to = smallWorld({ entities: 50 });
  const New = to.memory.component('New', {});
  to.memory.component('B', { n: u8 }, { capacity: 2 });
  const newA = to.memory.component('A', { z: f32, y: f32, x: f32 }, { defaults: { z: 7 } });
  newA.z[addEntity(to.world, newA, New)] = 99;
  deserialize(to.memory, serialize(from.memory));
  expect(inspect(to.world, 1)).toEqual({ A: { x: 1, y: 2, z: 7 }, B: { n: 3 } });
});

test.each([
  [u8, 200, i16, 200],
  [i8, -5, f32, -5],
  [u16, 65535, u32, 65535],
  [u32, 2 ** 32 - 1, f64, 2 ** 32 - 1],
  [f32, 0.25, f64, 0.25],
  [bool, true, u8, 1],
  [fixedArray(u8, 2), [1, 2], fixedArray(f32, 3), [1, 2, 0]],
  [fixedArray(u8, 2), [1, 2], smallVector(u16, 1), [1, 2]],
  [staticVector(i8, 2), [-1], smallVector(f64, 0), [-1]],
  [fixedString(4), 'öl', smallString(1), 'öl'],
  [smallString(1), 'öl', fixedString(3), 'öl'],
])('widening needs no code: case %#', (from, value, to, expected) => {
  expect(reload({ v: from }, { v: value }, { v: to })).toEqual({ v: expected });
});

test.each([
  [f64, 1, f32],
  [i32, 1, f32],
  [i16, 1, u32],
  [u8, 1, i8],
  [f32, 1, i32],
  [u8, 1, bool],
  [u32, 1, entityRef],
  [fixedArray(u8, 2), [1, 2], fixedArray(u8, 1)],
  [smallVector(u8, 2), [1], fixedArray(u8, 1)],
  [smallVector(f32, 2), [1], smallVector(u8, 2)],
  [fixedString(4), 'a', u8],
])('narrowing names the field: case %#', (from, value, to) => {
  expectError(() => reload({ v: from }, { v: value }, { v: to }), 'UsageError', /Unit\.v is .* in the save.*migrate/);
});

test('a list or a text that is too long for its field is a CapacityError', () => {
  const list = () => reload({ v: smallVector(u8, 1) }, { v: [1, 2, 3] }, { v: staticVector(u8, 2) });
  expectError(list, 'CapacityError', /Unit\.v has no room for 3 elements/);
  const text = () => reload({ v: fixedString(8) }, { v: 'ööö' }, { v: fixedString(5) });
  expectError(text, 'CapacityError', /Unit\.v has no room for 6 bytes/);
});

test('a migration renames, removes and converts, and without one the error names the field', () => {
  const [old, row, now] = [
    { hp: f32, regen: u8, armour: i32 },
    { hp: 2.5, armour: 900 },
    { life: f32, armour: u8 },
  ];
  expectError(() => reload(old, row, now), 'UsageError', /the save has Unit\.hp, and this game does not/);
  const migrate = (save: Migration) => {
    save.rename('Unit.hp', 'life');
    save.remove('Unit.regen');
    save.convert('Unit.armour', (value) => Math.min(value, 255));
    save.rename('Never.was', 'there');
  };
  expect(reload(old, row, now, { version: 1, migrate })).toEqual({ life: 2.5, armour: 255 });
  const careless = (save: Migration) => save.convert('Unit.v', (value) => value);
  const overflow = () => reload({ v: i32 }, { v: 900 }, { v: u8 }, { version: 1, migrate: careless });
  expectError(overflow, 'UsageError', /Unit\.v: entity 1's saved value 900/);
});

test('a migration splits a component, and queries follow', () => {
  const from = unitWorld({ hp: u8, shield: u8 }, [{ hp: 1 }, { hp: 2, shield: 5 }, { hp: 3 }]);
  query(from.world, [from.Unit]);
  removeEntity(from.world, 1);
  const { world, memory } = smallWorld();
  const [Health, Shield] = [memory.component('Health', { hp: u8 }), memory.component('Shield', { power: f32 })];
  const bare = query(world, [Health, Not(Shield)]);
  const version = deserialize(memory, serialize(from.memory, { version: 3 }), {
    version: 4,
    migrate(save) {
      save.add(
        'Shield',
        save.entitiesWith('Unit').filter((eid) => save.get('Unit.shield', eid) !== 0),
      );
      save.convert('Shield.power', (_, eid) => save.get('Unit.shield', eid)! / 2);
      save.remove('Unit.shield');
      save.rename('Unit', 'Health');
    },
  });
  expect([version, inspect(world, 2), bare]).toEqual([3, { Health: { hp: 2 }, Shield: { power: 2.5 } }, [3]]);
  expect(query(world, [Health])).toEqual([3, 2]);
});

test('migrate runs only for an older save, and a newer one is refused', () => {
  const { memory } = unitWorld({ v: u8 }, [{ v: 1 }]);
  const bytes = serialize(memory, { version: 2 });
  const seen: number[] = [];
  for (const version of [2, 3])
    deserialize(memory, bytes, { version, migrate: (save) => void seen.push(save.version) });
  expect(seen).toEqual([2]);
  expectError(() => deserialize(memory, bytes, { version: 1 }), 'UsageError', /too new: it is of version 2/);
});

test('a relation is renamed or removed, and one that has become exclusive is refused', () => {
  const [Likes, Loves, Only] = [createRelation(), createRelation(), createRelation(makeExclusive)];
  const from = smallWorld();
  const [a, b] = [addEntity(from.world), addEntity(from.world)];
  for (const target of [b, 'tea']) addComponent(from.world, a, Likes(target));
  const bytes = serialize(from.memory, { relations: { Likes } });
  const { world, memory } = smallWorld();
  expectError(() => deserialize(memory, bytes), 'UsageError', /the save has Likes/);
  expectError(() => deserialize(memory, bytes, { relations: { Likes: Only } }), 'UsageError', /exclusive/);
  deserialize(memory, bytes, { relations: { Loves }, version: 1, migrate: (save) => save.rename('Likes', 'Loves') });
  expect(getRelationTargets(world, a, Loves)).toEqual([b, 'tea']);
  deserialize(memory, bytes, { version: 1, migrate: (save) => save.remove('Likes') });
  expect([inspect(world, a), inspect(world, b)]).toEqual([{}, {}]);
});

test('an unused pooled store gives out its rows as the sender would', () => {
  const [from, to] = [[], [{}, {}, {}]].map((rows) => unitWorld({ v: u8 }, rows, { capacity: 4 }));
  deserialize(to.memory, serialize(from.memory));
  expect([1, 2, 3].map(() => rowOf(to.Unit, addEntity(to.world, to.Unit)))).toEqual([0, 1, 2]);
});

test('pooled rows keep their numbers, unless the capacity has shrunk below them', () => {
  const from = unitWorld({ v: u8 }, [{ v: 1 }, { v: 2 }, { v: 3 }], { capacity: 4 });
  for (const eid of [1, 2]) removeEntity(from.world, eid);
  const rows = [8, 1].map((capacity) => {
    const { memory, Unit, world } = unitWorld({ v: u8 }, [{}], { capacity });
    deserialize(memory, serialize(from.memory));
    return [rowOf(Unit, 3), inspect(world, 3).Unit.v];
  });
  expect(rows).toEqual([
    [2, 3],
    [0, 3],
  ]);
});
