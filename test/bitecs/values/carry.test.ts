import { CapacityError, f32, u8 } from 'stillheap';
import {
  addComponent,
  addComponents,
  addEntity,
  addPrefab,
  carryValues,
  getComponent,
  inspect,
} from 'stillheap/bitecs';
import { IsA, observe, onGet, onSet, resetWorld, set, setComponent, tryAddComponent } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { layouts, setUpEveryField, setUp } from '../../stores/every-field.js';
import { callers, spilledBytes } from '../support.js';

describe.each(callers)('with $name', ({ api }) => {
  test.each(layouts)('set, getComponent and IsA carry every kind of field (%o)', (layout) => {
    const { world, memory, All, values, shown, soundCount } = setUpEveryField(layout);
    carryValues(memory);
    const [base, prefab] = [api.addPrefab(world), api.addPrefab(world)];
    api.addComponent(world, base, api.set(All, values));
    api.addComponent(world, prefab, IsA(base));
    api.setComponent(world, prefab, All, { x: 9 });
    const instance = api.addEntity(world, IsA(prefab));
    All.path.fill(prefab, 0);
    const copy = api.addEntity(world, api.set(All, api.getComponent(world, instance, All)));

    for (const eid of [instance, copy]) expect(api.getComponent(world, eid, All)).toEqual({ ...shown, x: 9 });
    expect(soundCount()).toBe(5);
  });

  test('without the opt-in they carry nothing', () => {
    const { world, memory } = setUp();
    const Health = memory.component('Health', { hp: u8 });
    const prefab = api.addPrefab(world);
    api.addComponent(world, prefab, api.set(Health, { hp: 5, unknown: 1 }));
    expect(Health.hp[prefab]).toBe(0);
    Health.hp[prefab] = 5;
    expect([Health.hp[api.addEntity(world, IsA(prefab))], api.getComponent(world, prefab, Health)]).toEqual([0, {}]);
  });

  test('it covers later components, and a world that has been reset', () => {
    const { world, memory } = setUp();
    carryValues(memory);
    const Health = memory.component('Health', { hp: u8 });
    expect(Health.hp[api.addEntity(world, api.set(Health, { hp: 4 }))]).toBe(4);
    resetWorld(world);
    expect(Health.hp[api.addEntity(world, api.set(Health, { hp: 5 }))]).toBe(5);
  });
});

test('observers run after the values have been written, whenever they subscribed', () => {
  const { world, memory } = setUp();
  const Health = memory.component('Health', { hp: f32 });
  const seen: unknown[] = [];
  observe(world, onSet(Health), (eid, data) => void seen.push([Health.hp[eid], data]));
  observe(world, onGet(Health), (eid) => ({ isLow: Health.hp[eid] < 3 }));
  carryValues(memory);
  const prefab = addPrefab(world);
  setComponent(world, prefab, Health, { hp: 2.5 });
  const data = { hp: 2.5, isLow: true };
  expect(getComponent(world, addEntity(world, IsA(prefab)), Health)).toEqual(data);
  expect(seen).toEqual([
    [2.5, { hp: 2.5 }],
    [2.5, data],
  ]);
});

test('a bad value, or a list that does not fit, changes nothing', () => {
  const { world, memory, All, values, soundCount, pool } = setUpEveryField({}, { spillBytes: 4096 });
  carryValues(memory);
  const Tag = memory.component('Tag', {});
  const [bare, full, prefab] = [addEntity(world), addEntity(world, set(All, values)), addPrefab(world)];
  setComponent(world, prefab, All, { path: new Float32Array(600) });
  const state = () => [memory.checksum(), inspect(world, full), spilledBytes(memory), soundCount(), pool.liveCount];
  const before = state();
  for (const [bad, error] of [
    [{ x: 7, narrow: 1e6 }, /not a value of type i16/],
    [{ x: 7, sound: values.sound, story: 'x'.repeat(5000) }, CapacityError],
  ] as const) {
    for (const eid of [bare, full]) {
      expect(() => setComponent(world, eid, All, bad)).toThrow(error);
      expect(() => addComponent(world, eid, set(All, bad))).toThrow(error);
      expect(() => addComponents(world, eid, Tag, set(All, bad))).toThrow(error);
    }
    expect(() => addEntity(world, Tag, set(All, bad))).toThrow(error);
  }
  expect(() => addEntity(world, IsA(prefab))).toThrow(CapacityError);
  expect(() => addComponent(world, bare, IsA(prefab))).toThrow(CapacityError);
  expect(() => memory.archetype(Tag).spawnChild(IsA, prefab)).toThrow(CapacityError);
  expect([tryAddComponent(world, bare, IsA(prefab)), memory.archetype(IsA(prefab)).trySpawn()]).toEqual([false, 0]);
  expect(state()).toEqual(before);
});
