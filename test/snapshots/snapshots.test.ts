import * as heap from 'stillheap';
import { CapacityError, f32, handle, HandleTable, i32, ObjectPool, pooled, smallVector } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { addComponent, addEntity, query, removeComponent, removeEntity } from 'stillheap/bitecs';
import { describe, expect, test, vi } from 'vitest';
import { setUp, spilledBytes } from '../bitecs/support.js';

function saved(memory: ecs.Memory) {
  const snapshot = memory.createSnapshot();
  memory.save(snapshot);
  return snapshot;
}

test('save {A, B}, remove B, add C, restore: stores and cached queries show {A, B}, and no observer is called', () => {
  const { world, memory } = setUp();
  const [A, B, C] = ['A', 'B', 'C'].map((name) => memory.component(name, { x: f32 }));
  const cached = [A, B, C].map((component) => query(world, [component]));
  const eid = addEntity(world, A, B);
  const column = B.x;
  column[eid] = 2.5;
  const snapshot = saved(memory);
  removeComponent(world, eid, B);
  addComponent(world, eid, C);
  addEntity(world, A, B);
  column[eid] = 0;
  const observer = vi.fn();
  for (const hook of [ecs.onAdd(B), ecs.onRemove(C)]) ecs.observe(world, hook, observer);

  memory.restore(snapshot);
  expect([cached, column[eid], ecs.getEntityComponents(world, eid)]).toEqual([[[eid], [eid], []], 2.5, [A, B]]);
  expect(memory.inventory.stores.map((store) => store.liveCount)).toEqual([1, 1, 0]);
  expect(observer).not.toHaveBeenCalled();
});

test('removals that were not committed yet are saved as they are', () => {
  const { world, memory } = setUp();
  const Tag = {};
  const terms = [Tag];
  query(world, terms, ecs.asBuffer);
  removeEntity(world, [1, 2, 3].map(() => addEntity(world, Tag))[0]);
  const snapshot = saved(memory);
  query(world, terms);
  memory.restore(snapshot);
  expect([[...query(world, terms, ecs.isNested)], [...query(world, terms)]]).toEqual([
    [1, 2, 3],
    [3, 2],
  ]);
});

test('a query first made after the save is right at once, and replays in the order it first had', () => {
  const { world, memory } = setUp();
  const Tag = {};
  const ids = [1, 2, 3].map(() => addEntity(world));
  addComponent(world, ids[2], Tag);
  const snapshot = saved(memory);
  const play = () => {
    addComponent(world, ids[0], Tag);
    return query(world, [Tag]);
  };
  const cached = play();
  expect(cached).toEqual([1, 3]);
  memory.restore(snapshot);
  expect(cached).toEqual([3]);
  expect(play()).toEqual([1, 3]);
});

test('a component declared after the save is empty after the restore', () => {
  const { world, memory } = setUp();
  const eid = addEntity(world);
  const [snapshot, before] = [saved(memory), memory.checksum()];
  const pool = new ObjectPool({ capacity: 1, create: () => ({}) });
  const tags = Array.from({ length: 40 }, () => ({}));
  const Late = memory.component('Late', { list: smallVector(i32, 1), item: pooled(pool) }, { capacity: 1 });
  ecs.addComponents(world, eid, Late, ...tags);
  for (const value of [1, 2, 3]) Late.list.push(eid, value);
  memory.restore(snapshot);
  expect([ecs.getEntityComponents(world, eid), pool.liveCount, spilledBytes(memory)]).toEqual([[], 0, 0]);
  expect([memory.checksum(), addComponent(world, eid, Late)]).toEqual([before, true]);
});

test.each(['overwritten', 'disposed', 'disposed with its memory'])(
  'a snapshot keeps its handles until it is %s',
  (how) => {
    const { world, memory } = setUp();
    const dispose = vi.fn();
    const table = new HandleTable({ capacity: 2, dispose });
    const Skin = memory.component('Skin', { texture: handle(table) });
    const [eid, texture] = [addEntity(world, Skin), table.create('old')];
    Skin.texture.set(eid, texture);
    table.release(texture);
    const snapshot = saved(memory);
    removeEntity(world, eid);
    memory.restore(snapshot);
    expect(table.get(Skin.texture.get(eid))).toBe('old');
    removeEntity(world, eid);
    expect(dispose).not.toHaveBeenCalled();
    if (how === 'overwritten') memory.save(snapshot);
    else (how === 'disposed' ? snapshot : memory).dispose();
    expect(dispose.mock.calls).toEqual([['old']]);
  },
);

test('an entity that lives on keeps its pooled object, and one that comes back gets a clean one', () => {
  const { world, memory } = setUp();
  const pool = new ObjectPool({ capacity: 2, create: () => ({ tint: 0 }), reset: (item) => void (item.tint = 0) });
  const View = memory.component('View', { sprite: pooled(pool) });
  const ids = [1, 2].map(() => addEntity(world, View));
  const snapshot = saved(memory);
  removeEntity(world, ids[1]);
  addEntity(world, View);
  for (const eid of ids) View.sprite.get(eid).tint = 7;
  memory.restore(snapshot);
  expect(ids.map((eid) => View.sprite.get(eid).tint)).toEqual([7, 0]);
});

test('a component that opts out keeps its values, and they are not in the checksum', () => {
  const { world, memory } = setUp();
  const Trail = memory.component(
    'Trail',
    { age: i32, points: smallVector(i32, 1) },
    { snapshot: false, defaults: { age: -1 } },
  );
  const [stays, returns] = [1, 2].map(() => addEntity(world, Trail));
  const [snapshot, before] = [saved(memory), memory.checksum()];
  Trail.age.fill(9);
  for (const value of [1, 2, 3]) Trail.points.push(stays, value);
  expect(memory.checksum()).toBe(before);
  removeEntity(world, returns);
  memory.restore(snapshot);
  expect([Trail.age[stays], Trail.points.get(stays, 2), Trail.age[returns]]).toEqual([9, 3, -1]);
});

test("the game's own allocators on the heap are rolled back and hashed", () => {
  const { memory } = setUp();
  const allocator = new heap.TlsfAllocator(memory.heap, { bytes: 16_384 });
  const scores = new heap.SmallVector(allocator, i32, 1);
  scores.push(1);
  const [snapshot, before, usedBytes] = [saved(memory), memory.checksum(), allocator.usedBytes];
  for (const score of [2, 3, 4]) scores.push(score);
  expect(memory.checksum()).not.toBe(before);
  memory.restore(snapshot);
  expect([scores.toArray(), allocator.usedBytes, memory.checksum()]).toEqual([[1], usedBytes, before]);
});

test('a save copies the bytes in use, whatever the budgets', () => {
  const copiedBytes = (entities: number, spillBytes: number) => {
    const { world, memory } = setUp({ entities, spillBytes });
    const Path = memory.component('Path', { x: f32, points: smallVector(f32, 1) });
    for (let count = 0; count < 1000; count++) for (const _ of [1, 2]) Path.points.push(addEntity(world, Path), 1);
    const snapshot = memory.createSnapshot();
    const copies = vi.spyOn(Uint8Array.prototype as { set(source: Uint8Array): void }, 'set');
    memory.save(snapshot);
    const bytes = copies.mock.calls.reduce((sum, [source]) => sum + source.length, 0);
    copies.mockRestore();
    return bytes;
  };
  const tight = copiedBytes(2000, 1 << 16);
  expect(tight).toBeGreaterThan(2000 * 8);
  expect(copiedBytes(200_000, 1 << 26)).toBeLessThan(tight * 2);
});

describe('a refused call changes nothing', () => {
  test.each([
    [/not a snapshot of this memory/, () => saved(setUp().memory)],
    [/not a snapshot of this memory/, () => undefined],
    [/nothing has been saved/, ({ memory }) => memory.createSnapshot()],
    [/disposed/, ({ memory }) => [saved(memory)].find((snapshot) => snapshot.dispose() ?? true)],
    [/reset since/, ({ world, memory }) => [saved(memory), ecs.resetWorld(world)][0]],
  ])('restore: %s', (message, makeSnapshot) => {
    const scene = setUp();
    const snapshot = makeSnapshot(scene);
    addEntity(scene.world);
    const before = scene.memory.checksum();
    expect(() => scene.memory.restore(snapshot)).toThrow(message);
    expect(() => scene.memory.restore(snapshot)).toThrow(heap.UsageError);
    expect(scene.memory.checksum()).toBe(before);
  });

  test('restore: the pool has been drained by others', () => {
    const { world, memory } = setUp();
    const pool = new ObjectPool({ capacity: 1, create: () => ({}) });
    const eid = addEntity(world, memory.component('View', { sprite: pooled(pool) }));
    const snapshot = saved(memory);
    removeEntity(world, eid);
    pool.acquire();
    expect(() => memory.restore(snapshot)).toThrow(CapacityError);
    expect(ecs.getAllEntities(world)).toEqual([]);
  });

  test('save: in the middle of a frame', () => {
    const { world, memory } = setUp();
    const Hit = memory.component('Hit', {}, { lifetime: 'frame' });
    const snapshot = saved(memory);
    addEntity(world, Hit);
    expect(() => memory.save(snapshot)).toThrow(/Hit.*endFrame/);
    memory.restore(snapshot);
    expect(query(world, [Hit])).toEqual([]);
  });

  test('save: another world has entities in the same index', () => {
    const index = ecs.createEntityIndex();
    const memory = ecs.createMemory(ecs.createWorld(index), { entities: 5 });
    const snapshot = saved(memory);
    addEntity(ecs.createWorld(index));
    expect(() => memory.restore(snapshot)).toThrow(/another world/);
    expect(() => memory.save(snapshot)).toThrow(/another world/);
  });
});

test('a snapshot can be saved again after resetWorld', () => {
  const { world, memory } = setUp();
  const Tag = memory.component('Tag', {});
  const snapshot = saved(memory);
  ecs.resetWorld(world);
  const eid = addEntity(world, Tag);
  memory.save(snapshot);
  removeEntity(world, eid);
  memory.restore(snapshot);
  expect(query(world, [Tag])).toEqual([eid]);
});

test.each([{}, { capacity: 3 }])('a change to any one field changes the checksum (%o)', (layout) => {
  const { world, memory } = setUp();
  const table = new HandleTable({ capacity: 2 });
  const numbers = { a: heap.i8, b: heap.u8, c: heap.i16, d: heap.u16, e: i32, f: heap.u32, g: f32, h: heap.f64 };
  const others = { small: smallVector(f32, 1), fixed: heap.staticVector(heap.u8, 2), text: heap.fixedString(4) };
  const All = memory.component('All', { ...numbers, ...others, skin: handle(table), ref: heap.entityRef }, layout);
  const [other, eid] = [1, 2].map(() => addEntity(world, All));
  const textures = [table.create(1), table.create(2)];
  for (const value of [1, 2, 3]) All.small.push(eid, value);
  All.skin.set(eid, textures[0]);
  const changes = [
    () => {},
    ...Object.keys(numbers).map((key) => () => All[key][ecs.rowOf(All, eid)]++),
    () => (All.h[ecs.rowOf(All, eid)] = Number.MIN_VALUE),
    () => All.small.set(eid, 2, 3.5),
    () => All.small.push(eid, 0),
    () => All.fixed.push(eid, 0),
    () => All.text.set(eid, 'a'),
    () => All.skin.set(eid, textures[1]),
    () => All.ref.set(eid, other),
    () => addComponent(world, eid, {}),
    () => addComponent(world, eid, ecs.createRelation()(other)),
    () => addEntity(world),
  ];
  const snapshot = saved(memory);
  const checksums = changes.map((change) => {
    memory.restore(snapshot);
    change();
    return memory.checksum();
  });
  expect(new Set(checksums).size).toBe(changes.length);
});

test('the checksum does not depend on what was registered first', () => {
  const checksumAfter = (detour) => {
    const { world, memory } = setUp();
    const [A, B] = ['A', 'B'].map((name) => memory.component(name, {}));
    const [C, D, Likes] = [{}, {}, ecs.createRelation()];
    ecs.resetWorld(world);
    const ids = [1, 2, 3].map(() => addEntity(world));
    const snapshot = saved(memory);
    detour(world, [D, B, Likes(3)]);
    memory.restore(snapshot);
    ecs.addComponents(world, ids[0], A, C, Likes(2));
    ecs.addComponents(world, ids[1], C, D);
    return memory.checksum();
  };
  const detours = [() => {}, query, (world, components) => ecs.addComponents(world, 1, components)];
  expect(new Set(detours.map(checksumAfter)).size).toBe(1);
});

test('the checksum tells which entity has which tag', () => {
  const checksums = [
    [0, 1],
    [1, 1],
    [0, 2],
    [2, 1],
    [2, 2],
  ].map(([tag, eid]) => {
    const { world, memory } = setUp();
    const tags = [memory.component('A', {}), memory.component('B', {}, { snapshot: false }), {}];
    for (const _ of [1, 2]) addEntity(world);
    addComponent(world, eid, tags[tag]);
    return memory.checksum();
  });
  expect(new Set(checksums).size).toBe(5);
});

test('a reference that is not rolled back does not come back to life', () => {
  const { world, memory } = setUp();
  const Camera = memory.component('Camera', { target: heap.entityRef }, { snapshot: false });
  const camera = addEntity(world, Camera);
  const snapshot = saved(memory);
  Camera.target.set(camera, addEntity(world));
  memory.restore(snapshot);
  addEntity(world);
  expect(Camera.target.get(camera)).toBe(0);
});

test("a world's second, smaller memory can be rolled back", () => {
  const { world, memory: first } = setUp();
  first.dispose();
  const memory = ecs.createMemory(world, { entities: 2 });
  const snapshot = saved(memory);
  addEntity(world);
  memory.restore(snapshot);
  expect(addEntity(world)).toBe(1);
});

test('a restore that needs the objects of a disposed pool is refused, with the world unchanged', () => {
  const { world, memory } = setUp();
  const voices = new ObjectPool({ capacity: 4, create: () => ({}) });
  const Voice = memory.component('Voice', { voice: pooled(voices) });
  const empty = saved(memory);
  const eid = addEntity(world, Voice);
  const snapshot = saved(memory);
  removeEntity(world, eid);
  voices.dispose();
  const before = memory.checksum();
  expect(() => memory.restore(snapshot)).toThrow('restore: ObjectPool has been disposed.');
  expect([ecs.entityExists(world, eid), memory.checksum()]).toEqual([false, before]);
  expect(() => memory.restore(empty)).not.toThrow();
});

test('an entity whose pooled object could not be made during a restore takes it when it is asked for', () => {
  const { world, memory } = setUp();
  let isBroken = false;
  const fail = () => {
    if (isBroken) throw new RangeError('mine');
    return {};
  };
  const pool = new ObjectPool({ capacity: 1, create: fail, reset: fail });
  const Voice = memory.component('Voice', { voice: pooled(pool) });
  const [eid, snapshot] = [addEntity(world, Voice), memory.createSnapshot()];
  memory.save(snapshot);
  isBroken = true;
  expect(() => removeEntity(world, eid)).toThrow(RangeError);
  expect(() => memory.restore(snapshot)).toThrow(RangeError);
  expect(() => Voice.voice.get(eid)).toThrow(RangeError);
  isBroken = false;
  expect([pool.owns(Voice.voice.get(eid)), pool.liveCount]).toEqual([true, 1]);
});
