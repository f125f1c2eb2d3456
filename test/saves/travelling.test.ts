import { f32, f64, handle, HandleTable, ObjectPool, objectRef, pooled, TlsfAllocator, u8 } from 'stillheap';
import {
  checked,
  i32,
  LinearAllocator,
  PoolAllocator,
  SizeClassAllocator,
  SmallString,
  SmallVector,
  type Heap,
} from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { addComponent, addEntity, createRelation, deserialize, inspect, query, serialize } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { seal, sectionStarts } from './fuzz.js';
import { expectError, smallWorld, unitWorld } from './support.js';

test('a plain component or a relation without a name is an error, unless it is left out', () => {
  const { world, memory } = smallWorld();
  const [Velocity, Likes] = [{ x: [0, 1], y: [0, 2] }, createRelation()];
  addEntity(world, Velocity);
  expectError(() => serialize(memory), 'UsageError', /the plain component \{ x, y \}, which entity 1 has, has no name/);
  addEntity(world, Likes(1));
  expectError(() => serialize(memory, { omit: [Velocity] }), 'UsageError', /relation that entity 2 has to entity 1/);
  query(world, [ecs.Not({})]);
  expectError(
    () => serialize(memory, { omit: [Velocity, Likes] }),
    'UsageError',
    /a plain tag, which a query asks for/,
  );
  deserialize(memory, serialize(memory, { omitUnnamed: true }));
  expect([1, 2].map((eid) => ecs.getEntityComponents(world, eid))).toEqual([[], []]);
});

test('plain components of every shape travel', () => {
  const declare = () => {
    const matrices = new Float32Array(6);
    const Mixed = {
      kind: 'constant',
      wide: new BigInt64Array(3),
      any: [] as unknown[],
      size: { w: new Uint16Array(3) },
    };
    const Matrix = [0, 2, 4].map((start) => matrices.subarray(start, start + 2));
    return { ...smallWorld(), matrices, components: { Mixed, Matrix, Age: new Int8Array(3) } };
  };
  const [from, to] = [declare(), declare()];
  const { Mixed, Matrix, Age } = from.components;
  const value = [-0, NaN, -3, 2 ** 40, '', '🧀', null, undefined, JSON.parse('{"__proto__":{"a":[true]}}')];
  addEntity(from.world, Mixed, Matrix, Age);
  [Mixed.wide[1], Mixed.any[1], Mixed.size.w[1], Matrix[1][1], Age[1]] = [-(2n ** 60n), value, 500, 0.5, -4];
  deserialize(to.memory, serialize(from.memory, { components: from.components }), { components: to.components });
  expect(to.components).toEqual(from.components);
  expect(Array.from(to.matrices)).toEqual([0, 0, 0, 0.5, 0, 0]);
  expect(Object.keys((to.components.Mixed.any[1] as object[]).at(-1)!)).toEqual(['__proto__']);
});

test('what a plain component holds that is not plain data is named, and travels by keys', () => {
  const { world, memory } = smallWorld();
  const [date, loop] = [new Date(5), { self: {} }];
  loop.self = loop;
  const Odd = { when: [undefined, date], loop: [undefined, loop], byId: new Map(), short: new Uint8Array(1) };
  addEntity(world, Odd);
  const keys = { 'Odd.when': { keyOf: (when: Date) => when.getTime(), fromKey: (time: number) => new Date(time) } };
  const options = (...omit: (object | string)[]) => ({ components: { Odd }, keys, omit });
  expectError(() => serialize(memory, { components: { Odd } }), 'UsageError', /Odd\.when holds a Date/);
  expectError(() => serialize(memory, options()), 'UsageError', /Odd\.loop holds data that is circular/);
  expectError(() => serialize(memory, options('Odd.loop')), 'UsageError', /Odd\.byId is not an array/);
  expectError(
    () => serialize(memory, options('Odd.loop', Odd.byId)),
    'UsageError',
    /Odd\.short has no u8 for entity 1/,
  );
  const all = options('Odd.loop', Odd.byId, Odd.short);
  deserialize(memory, serialize(memory, all), all);
  expect([Odd.when[1] === date, Odd.when[1]]).toEqual([false, date]);
});

test('a plain column that is too short or too narrow is refused', () => {
  const { world, memory } = smallWorld();
  const Speed = { x: new Float32Array(2) };
  addEntity(world, Speed);
  const bytes = serialize(memory, { components: { Speed } });
  const load = (component: object) => () => deserialize(memory, bytes, { components: { Speed: component } });
  expectError(load({ x: new Float32Array(1) }), 'CapacityError', /Speed\.x has no room for entity 1/);
  expectError(load({ x: new Int32Array(2) }), 'UsageError', /Speed\.x is f32 in the save/);
  expectError(load({ y: [] }), 'UsageError', /the save has Speed\.x/);
});

test('a target that is an object travels by key', () => {
  const { world, memory } = smallWorld();
  const [Eats, Apple] = [createRelation(), { name: 'apple' }];
  addEntity(world, Eats(Apple as never));
  expectError(() => serialize(memory, { relations: { Eats } }), 'UsageError', /Eats holds a JS value/);
  const options = { relations: { Eats }, keys: { Eats: { keyOf: () => 'apple', fromKey: () => Apple } } };
  const to = smallWorld();
  deserialize(to.memory, serialize(memory, options), options);
  expect(query(to.world, [Eats(Apple as never)])).toEqual([1]);
});

test('handles, objects and pooled objects are named unless they have keys or are left out', () => {
  const table = new HandleTable<string>({ name: 'sounds', capacity: 1 });
  const pool = new ObjectPool({ capacity: 1, create: () => ({}) });
  const schema = { sound: handle(table), mesh: objectRef(), voice: pooled(pool), x: f32 };
  const { world, memory, Unit } = unitWorld(schema, [{ sound: table.create('hiss'), mesh: {}, x: 2 }]);
  const omit: (string | object)[] = [];
  for (const key of ['sound', 'mesh', 'voice']) {
    expectError(() => serialize(memory, { omit }), 'UsageError', RegExp(`Unit\\.${key} holds.*keyOf.*omit`));
    omit.push(key === 'mesh' ? (Unit.mesh as object) : `Unit.${key}`);
  }
  deserialize(memory, serialize(memory, { omit }));
  expect(inspect(world, 1)).toEqual({ Unit: { sound: 0, mesh: undefined, voice: {}, x: 2 } });
});

function soundWorld(names: string[]) {
  const disposed: string[] = [];
  const dispose = (name: string) => void disposed.push(name);
  const table = new HandleTable<string>({ name: 'sounds', capacity: 2, keyOf: (name) => name, dispose });
  const handles = names.map((name) => table.create(name));
  const game = unitWorld(
    { sound: handle(table) },
    handles.map((sound) => ({ sound })),
  );
  for (const sound of handles) table.release(sound);
  return { ...game, table, disposed, handles };
}

test('a key gets the live handle that has it, or a new one in the room that the old world leaves', () => {
  const [from, to] = [soundWorld(['hiss', 'boom']), soundWorld(['ding', 'hiss'])];
  const bytes = serialize(from.memory);
  expectError(() => deserialize(to.memory, bytes), 'UsageError', /Unit\.sound has the key "boom"/);
  const unknown = { keys: { 'Unit.sound': { fromKey: () => undefined } } };
  expectError(() => deserialize(to.memory, bytes, unknown), 'UsageError', /has nothing for "boom"/);
  const options = { keys: { 'Unit.sound': { fromKey: String } } };
  to.table.retain(to.handles[0]);
  expectError(() => deserialize(to.memory, bytes, options), 'CapacityError', /sounds has no room for 3 handles/);
  to.table.release(to.handles[0]);
  expect(to.disposed).toEqual([]);
  deserialize(to.memory, bytes, options);
  expect([to.disposed, inspect(to.world, 1).Unit.sound]).toEqual([['ding'], to.handles[1]]);
  expect(
    to.table
      .report()
      .map(({ value, count }) => `${value} ${count}`)
      .sort(),
  ).toEqual(['boom 1', 'hiss 1']);
  expect(to.memory.checksum()).toBe(from.memory.checksum());
});

test('a callback that throws once the load has begun does not stop it, and one that saves is refused', () => {
  const pool = new ObjectPool({ capacity: 2, create: () => ({}) });
  const { world, memory } = unitWorld({ voice: pooled(pool), x: u8 }, [{ x: 1 }, { x: 2 }]);
  const keys = { 'Unit.voice': { keyOf: () => 1, fromKey: () => serialize(memory) } };
  const bytes = serialize(memory, { keys });
  ecs.removeEntity(world, 2);
  expectError(() => deserialize(memory, bytes, { keys }), 'UsageError', /cannot be called inside/);
  expect([inspect(world, 2).Unit.x, pool.liveCount]).toEqual([2, 2]);
});

test('local components stay at home, events travel, and frame components must have ended', () => {
  const declare = () => {
    const { world, memory } = smallWorld();
    const Hit = ecs.declareEvent(memory, 'Hit', { damage: u8 });
    const Flash = memory.component('Flash', {}, { lifetime: 'frame' });
    return { world, memory, Hit, Flash, Picked: memory.component('Picked', { by: objectRef() }, { local: true }) };
  };
  const [from, to] = [declare(), declare()];
  from.Hit.next.damage[addEntity(from.world, from.Hit.next, from.Picked, from.Flash)] = 4;
  expectError(() => serialize(from.memory), 'UsageError', /frame component Flash/);
  from.memory.endFrame();
  addEntity(to.world, to.Picked, to.Flash);
  const picked = query(to.world, [to.Picked]);
  deserialize(to.memory, serialize(from.memory));
  expect([inspect(to.world, 1), picked]).toEqual([{ Hit: { damage: 4 } }, []]);
  to.memory.endFrame();
  expect(inspect(to.world, 1)).toEqual({});
});

test('a component that a hot reload has replaced saves under its name', () => {
  const { world, memory } = unitWorld({ x: f32 }, [{ x: 3 }]);
  ecs.reuseComponents(memory);
  memory.component('Unit', { x: f64 });
  deserialize(memory, serialize(memory));
  expect(inspect(world, 1)).toEqual({ Unit: { x: 3 } });
});

test('no observer is called, and those that listened still do', () => {
  const { world, memory, Unit } = unitWorld({});
  const ChildOf = createRelation();
  const heard: string[] = [];
  addEntity(world, Unit);
  const bytes = serialize(memory, { relations: { ChildOf } });
  ecs.observe(world, ecs.onAdd(ChildOf(1)), (eid) => heard.push(`child ${eid}`));
  for (const hook of [ecs.onAdd, ecs.onRemove]) ecs.observe(world, hook(Unit), (eid) => heard.push(`unit ${eid}`));
  deserialize(memory, bytes, { relations: { ChildOf } });
  addComponent(world, addEntity(world, Unit), ChildOf(1));
  expect(heard).toEqual(['unit 2', 'child 2']);
});

test("the game's own allocators travel when listed, to the same place", () => {
  const declare = (entities = 20) => {
    const { memory } = unitWorld({ x: f32 }, [], {}, { entities });
    const level = new TlsfAllocator(memory.heap, { name: 'level', bytes: 4096 });
    return { memory, level, options: { allocators: [level] } };
  };
  const [from, to, other] = [declare(), declare(), declare(30)];
  const address = from.level.allocate(8);
  from.memory.heap.u8[address] = 42;
  to.level.allocate(3000);
  expectError(() => serialize(from.memory), 'UsageError', /level is an allocator on memory\.heap/);
  const bytes = serialize(from.memory, from.options);
  expect(bytes.length).toBeLessThan(1500);
  deserialize(to.memory, bytes, to.options);
  expect([to.memory.heap.u8[address], to.memory.checksum()]).toEqual([42, from.memory.checksum()]);
  expectError(() => deserialize(other.memory, bytes, other.options), 'UsageError', /the allocator level/);
  deserialize(other.memory, bytes, { omit: [other.level] });
  expect(other.level.usedBytes).toBe(0);
});

test.each([
  ['a pool', (heap: Heap) => new PoolAllocator(heap, { chunkBytes: 32, chunks: 8 })],
  ['size classes', (heap: Heap) => new SizeClassAllocator(heap, { bytes: 1 << 14 })],
  ['a checked layer', (heap: Heap) => checked(new TlsfAllocator(heap, { bytes: 1024 }))],
])('%s goes on from a save as the sender does', (_, create) => {
  const [from, to] = [smallWorld(), smallWorld()].map(({ memory }) => ({ memory, level: create(memory.heap) }));
  const blocks = [24, 30, 9].map((bytes) => from.level.allocate(bytes));
  from.memory.heap.u8.fill(1, blocks[0], blocks[0] + 24);
  from.level.free(blocks[1]);
  to.level.allocate(3);
  deserialize(to.memory, serialize(from.memory, { allocators: [from.level] }), { allocators: [to.level] });
  const [sent, received] = [from, to].map(({ level }) => {
    level.check();
    level.free(blocks[0]);
    return [level.allocate(24), level.usedBytes];
  });
  expect(received).toEqual(sent);
});

test.each([
  ['TLSF', (heap: Heap) => new TlsfAllocator(heap, { bytes: 1024 })],
  ['size classes', (heap: Heap) => new SizeClassAllocator(heap, { bytes: 1 << 14 })],
  ['a checked layer', (heap: Heap) => checked(new TlsfAllocator(heap, { bytes: 1024 }))],
])('once disposed, %s need not be named, and is in neither the save nor the checksum', (_, create) => {
  const [from, to] = [smallWorld(), smallWorld()].map(({ memory }) => memory);
  const level = create(from.heap);
  level.allocate(24);
  const snapshot = from.createSnapshot();
  from.save(snapshot);
  level.dispose();
  expect(serialize(from, { allocators: [level] })).toEqual(serialize(from));
  deserialize(to, serialize(from));
  expect(to.checksum()).toBe(from.checksum());
  from.restore(snapshot);
  expectError(() => serialize(from), 'UsageError', /is an allocator on memory\.heap/);
  expect(to.checksum()).not.toBe(from.checksum());
});

test.each<[string, (level: TlsfAllocator) => () => unknown]>([
  [
    'a vector',
    (level) =>
      (
        (list) => () =>
          list.resize(50)
      )(new SmallVector(level, i32, 2)),
  ],
  [
    'a string',
    (level) =>
      (
        (text) => () =>
          text.set('x'.repeat(50))
      )(new SmallString(level, 8)),
  ],
  [
    'a pool',
    (level) =>
      (
        (pool) => () =>
          [0, 1, 2].map(() => pool.allocate(8))
      )(new PoolAllocator(level, { chunkBytes: 8, chunks: 2, maxChunks: 16 })),
  ],
  [
    'an arena',
    (level) =>
      (
        (arena) => () =>
          arena.allocate(200)
      )(new LinearAllocator(level, { bytes: 64, overflowBytes: 1024 })),
  ],
])('%s that a save gives a further block is told when that block is freed', (_, create) => {
  const [from, to] = [smallWorld(), smallWorld()].map(({ memory }) => {
    const level = new TlsfAllocator(memory.heap, { bytes: 4096 });
    return { memory, level, grow: create(level) };
  });
  const liveBlocks = () => {
    const blocks: number[] = [];
    to.level.walk((address, _bytes, isLive) => isLive && blocks.push(address));
    return blocks;
  };
  const before = liveBlocks();
  from.grow();
  deserialize(to.memory, serialize(from.memory, { allocators: [from.level] }), { allocators: [to.level] });
  const [further] = liveBlocks().filter((address) => !before.includes(address));
  to.level.free(further);
  expectError(to.grow, 'UsageError', /is gone: its block was freed/);
});

test('an allocator whose saved bookkeeping is damaged is refused, and keeps its own', () => {
  const { memory } = smallWorld();
  const level = new TlsfAllocator(memory.heap, { name: 'A', bytes: 256 });
  const bytes = serialize(memory, { allocators: [level] });
  // Past the section's header, the name and the two numbers, in the count of used bytes.
  bytes[sectionStarts(bytes).at(-2)! + 17] ^= 8;
  level.allocate(8);
  const before = memory.checksum();
  expectError(() => deserialize(memory, seal(bytes), { allocators: [level] }), 'UsageError', /^A is damaged/);
  expect(memory.checksum()).toBe(before);
});
