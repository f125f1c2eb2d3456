import { CapacityError, f32, f64, i16, i32, i8, ObjectPool, pooled, u16, u32, u8, UsageError } from 'stillheap';
import * as ours from 'stillheap/bitecs';
import { addEntity, createMemory, createWorld, hasComponent, query, rowOf } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { callers, setUp } from '../bitecs/support.js';

const everyType = { a: i8, b: u8, c: i16, d: u16, e: i32, f: u32, g: f32, h: f64 };

describe.each(callers)('with $name', ({ api }) => {
  test.each([{}, { capacity: 3 }])('a reused row starts at its defaults (%o)', (layout) => {
    const { world, memory } = setUp();
    const defaults = { a: -128, b: 255, c: -5, d: 65535, e: -(2 ** 31), f: 2 ** 32 - 1, g: 0.5, h: Math.PI };
    const Zeroed = memory.component('Zeroed', everyType, layout);
    const Preset = memory.component('Preset', everyType, { ...layout, defaults });
    const read = (component, eid) => Object.keys(everyType).map((key) => component[key][rowOf(component, eid)]);
    const ids = [1, 2, 3].map(() => api.addEntity(world, Zeroed, Preset));
    for (const key of Object.keys(everyType)) for (const component of [Zeroed, Preset]) component[key].fill(1);
    api.removeEntity(world, ids[1]);

    expect(api.addEntity(world, Zeroed, Preset)).toBe(ids[1]);
    expect(read(Zeroed, ids[1])).toEqual(Array(8).fill(0));
    expect(read(Preset, ids[1])).toEqual(Object.values(defaults));
    expect([...read(Preset, ids[0]), ...read(Zeroed, ids[2])]).toEqual(Array(16).fill(1));
  });

  test('adding a component that the entity has keeps its values', () => {
    const { world, memory } = setUp();
    const Health = memory.component('Health', { hp: u8 });
    const eid = api.addEntity(world, Health);
    Health.hp[eid] = 9;
    expect([api.addComponent(world, eid, Health), Health.hp[eid]]).toEqual([false, 9]);
  });

  test('16 pooled rows serve a world of 100,000, and the 17th is refused whole', () => {
    const { world, memory } = setUp({ entities: 100_000 });
    const Boss = memory.component('Boss', { hp: u16 }, { capacity: 16 });
    query(world, [Boss]);
    for (let count = 0; count < 99_999; count++) addEntity(world);
    const bosses = Array.from({ length: 16 }, (_, index) => 99_999 - index);
    for (const eid of bosses) api.addComponent(world, eid, Boss);

    expect(Boss.hp).toHaveLength(16);
    expect(bosses.map((eid) => rowOf(Boss, eid)).sort((a, b) => a - b)).toEqual([...Boss.hp.keys()]);
    expect(() => api.addComponent(world, 1, Boss)).toThrow(CapacityError);
    expect(() => api.addComponent(world, 1, Boss)).toThrow(/Boss.*16.*`capacity`/);
    expect([hasComponent(world, 1, Boss), ours.getEntityComponents(world, 1)]).toEqual([false, []]);
    expect(query(world, [Boss])).toEqual(bosses);
    expect(() => rowOf(Boss, 1)).toThrow('Entity 1 does not have the component Boss.');
    api.removeComponent(world, 99_999, Boss);
    expect(api.addComponent(world, 1, Boss)).toBe(true);
  });

  test('passing the entity budget changes nothing', () => {
    const { world, memory } = setUp({ entities: 2 });
    const Position = memory.component('Position', { x: f32 });
    const bare = query(world, [ours.Not(Position)]);
    Position.x[[api.addEntity(world), api.addEntity(world, Position)][1]] = 5;
    const before = memory.checksum();
    expect(() => api.addEntity(world)).toThrow(/entity 3.*2 entities.*`entities`/);
    expect([memory.checksum(), Position.x[2], ours.entityExists(world, 3)]).toEqual([before, 5, false]);
    expect(bare).not.toContain(3);
    expect(world[ours.$internal].entityIndex).toMatchObject({ maxId: 2, dense: [1, 2] });
    api.removeEntity(world, 1);
    expect(api.addEntity(world)).toBe(1);
  });

  test('onAdd sees a clean row and may write to it; onRemove can still read it', () => {
    const { world, memory } = setUp();
    const Boss = memory.component('Boss', { hp: u16 }, { capacity: 1, defaults: { hp: 3 } });
    const seen: number[] = [];
    api.observe(world, ours.onAdd(Boss), (eid) => seen.push(Boss.hp[rowOf(Boss, eid)]++));
    api.observe(world, ours.onRemove(Boss), (eid) => seen.push(Boss.hp[rowOf(Boss, eid)]));
    api.removeEntity(world, api.addEntity(world, Boss));
    api.removeComponent(world, api.addEntity(world, Boss), Boss);
    expect(seen).toEqual([3, 4, 3, 4]);
  });

  test('a loop that removes, with a nested query inside, visits each entity once', () => {
    const { world, memory } = setUp();
    const Health = memory.component('Health', { hp: u8 });
    for (const hp of [1, 100, 100]) Health.hp[api.addEntity(world, Health)] = hp;
    for (const eid of api.query(world, [Health])) {
      if (--Health.hp[eid] === 0) api.removeEntity(world, eid);
      api.query(world, [Health], ours.isNested);
    }
    expect(Array.from(api.query(world, [Health]), (eid) => Health.hp[eid])).toEqual([99, 99]);
  });

  test.each(['data', 'component'])('a field may be called %s', (key) => {
    const { world, memory } = setUp();
    const Odd = memory.component('Odd', { [key]: u8 }, { defaults: { [key]: 4 } });
    const eid = api.addEntity(world, Odd);
    expect([query(world, [Odd]), Odd[key][eid]]).toEqual([[eid], 4]);
    expect([ours.getEntityComponents(world, eid), ours.getWorldComponents(world)]).toEqual([[Odd], [Odd]]);
    api.removeComponent(world, eid, Odd);
    expect(query(world, [Odd])).toEqual([]);
  });
});

describe('a call that names several components', () => {
  function crowded() {
    const { world, memory } = setUp();
    const pool = new ObjectPool({ capacity: 3, create: () => ({}), name: 'sprites' });
    const A = memory.component('A', { sprite: pooled(pool) });
    const B = memory.component('B', { sprite: pooled(pool) });
    const prefab = ours.addPrefab(world);
    ours.addComponents(world, prefab, A, B);
    return { world, memory, pool, A, B, prefab, eid: addEntity(world) };
  }

  test.each([
    ['addEntity', ({ world, A, B }) => addEntity(world, A, B)],
    ['addComponents', ({ world, eid, A, B }) => ours.addComponents(world, eid, [A, ours.set(B, 1)])],
    ['spawn', ({ memory, A, B }) => memory.archetype(A, B).spawn()],
    ['inheriting', ({ world, eid, prefab }) => ours.addComponent(world, eid, ours.IsA(prefab))],
  ])('%s adds none if their shared pool has room for only one', (_, call) => {
    const scene = crowded();
    const before = scene.memory.checksum();
    expect(() => call(scene)).toThrow(/sprites has no room for 2 more/);
    expect([scene.memory.checksum(), scene.pool.liveCount]).toEqual([before, 2]);
  });

  test('counts a repeated component once', () => {
    const { world, A, pool } = crowded();
    addEntity(world, A, A);
    expect(pool.liveCount).toBe(3);
  });

  test('has a try form that says no', () => {
    const { world, memory, A, B, eid, prefab } = crowded();
    expect([memory.archetype(A, B).trySpawn(), memory.archetype(ours.IsA(prefab)).trySpawn()]).toEqual([0, 0]);
    expect([A, A, B].map((component) => ours.tryAddComponent(world, eid, component))).toEqual([true, true, false]);
    while (ours.tryAddEntity(world) !== 0);
    expect([ours.getAllEntities(world).length, memory.archetype().trySpawn()]).toEqual([100, 0]);
  });
});

describe('bad declarations', () => {
  test.each([
    [/name/, undefined, {}, {}],
    [/schema/, 'C', null, {}],
    [/C\.x: a function is not a field type/, 'C', { x: Float32Array }, {}],
    [/C\.x: undefined is not a field type/, 'C', { x: undefined }, {}],
    [/capacity.*not 1\.5/, 'C', { x: u8 }, { capacity: 1.5 }],
    [/default 256 is not a value of type u8/, 'C', { x: u8 }, { defaults: { x: 256 } }],
    [/default "1"/, 'C', { x: f32 }, { defaults: { x: '1' } }],
    [/`defaults` names y/, 'C', { x: u8 }, { defaults: { y: 1 } }],
    [/lifetime/, 'C', {}, { lifetime: 'forever' }],
    [/no option size/, 'C', {}, { size: 3 }],
    [/heap has no room.*C\.x.*`heapBytes`/, 'C', { w: u8, x: f64 }, { capacity: 2_000_000 }],
  ])('are refused and take nothing: %s', (message, name, schema, options) => {
    const { memory } = setUp();
    const before = memory.heap.usedBytes;
    expect(() => memory.component(name as never, schema as never, options as never)).toThrow(message);
    expect([memory.heap.usedBytes, memory.inventory.stores]).toEqual([before, []]);
  });

  test.each([
    {},
    { entities: 0 },
    { entities: NaN },
    { entities: 2 ** 24 },
    { entities: 1, frameBytes: -1 },
    { entities: 1, heap: 1 },
    undefined,
  ])('createMemory refuses %o and leaves the world free for another try', (options) => {
    const world = createWorld();
    expect(() => createMemory(world, options as never)).toThrow(UsageError);
    createMemory(world, { entities: 1 });
    expect(() => createMemory(world, { entities: 1 })).toThrow(/already/);
  });
});

test('a memory can be given to a world that has entities, if they fit', () => {
  const world = createWorld();
  const Tag = {};
  const ids = [1, 2, 3].map(() => addEntity(world, Tag));
  const tagged = query(world, [Tag]);
  expect(() => createMemory(world, { entities: 2 })).toThrow(/ids up to 3/);
  const Tagged = createMemory(world, { entities: 1000 }).archetype(Tag);
  while (ids.length < 1000) ids.push(Tagged.spawn());
  expect(tagged).toEqual(ids);
});
