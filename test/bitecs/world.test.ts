import * as stock from 'bitecs';
import { f32, ObjectPool, pooled, UsageError } from 'stillheap';
import * as ours from 'stillheap/bitecs';
import { addComponent, addEntity, createMemory, createWorld, query, removeEntity } from 'stillheap/bitecs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { QueryFilter } from '../../src/world/queries/query-filter.js';
import { TrackedQuery } from '../../src/world/queries/tracked-query.js';
import { setUp } from './support.js';

afterEach(() => vi.restoreAllMocks());

test('exports everything that bitECS does', () => {
  expect(Object.keys(ours)).toEqual(expect.arrayContaining(Object.keys(stock)));
});

test('keeps the context object that it is given', () => {
  const context = { time: 1 };
  expect(createWorld(context)).toBe(context);
  expect(Reflect.ownKeys({ ...context })).toEqual(['time']);
});

describe.each([
  ['a stock world', () => stock.createWorld()],
  ['versioned ids', () => createWorld(stock.createEntityIndex(stock.withVersioning))],
])('on %s', (_, makeWorld) => {
  test('the calls hand over to bitECS', () => {
    const world = makeWorld();
    const tags = Array.from({ length: 9 }, () => ({}));
    const eid = addEntity(world, ...tags.slice(1));
    ours.addComponents(world, eid, tags[0]);
    expect(query(world, tags)).toEqual([eid]);
    ours.removeComponent(world, eid, ...tags.slice(1));
    expect(ours.getEntityComponents(world, eid)).toEqual([tags[0]]);
    removeEntity(world, eid);
    ours.commitRemovals(world);
    expect(query(world, [tags[0]], ours.isNested)).toEqual([]);
  });

  test('createMemory says what to do instead', () => {
    expect(() => createMemory(makeWorld(), { entities: 1 })).toThrow(/entityRef|'stillheap\/bitecs'/);
  });
});

test('grows past its first tables without a memory', () => {
  const world = createWorld();
  const Tag = {};
  query(world, [Tag], ours.asBuffer);
  const ids = Array.from({ length: 3000 }, (_, index) => (index % 2 ? ours : stock).addEntity(world, Tag));
  expect([...query(world, [Tag], ours.asBuffer)]).toEqual(ids);
  expect(ours.getAllEntities(world)).toEqual(ids);
});

test('reads the terms on every call, so a changed array is a different query', () => {
  const world = createWorld();
  const [A, B] = [{}, {}];
  const [a, b] = [addEntity(world, A), addEntity(world, B)];
  const terms = [A];
  expect([query(world, terms), query(world, terms)]).toEqual([[a], [a]]);
  terms[0] = B;
  expect(query(world, terms)).toEqual([b]);
  const not = ours.Not(A);
  expect(query(world, [B, not])).toEqual([b]);
  not[Symbol.for('bitecs-opTerms')][0] = B;
  expect(query(world, [B, not])).toEqual([]);
});

test('worlds can share an entity index, each with its own budget', () => {
  const index = stock.createEntityIndex();
  const [first, second, third] = [createWorld(index), createWorld(index), stock.createWorld(index)];
  const A = createMemory(first, { entities: 3 }).component('A', { x: f32 });
  const B = createMemory(second, { entities: 5 }).component('B', { x: f32 });
  expect([addEntity(first, A), addEntity(second, B), stock.addEntity(third)]).toEqual([1, 2, 3]);
  expect(() => addEntity(first)).toThrow(/entity 4.*3 entities/);
  expect(addEntity(second, B)).toBe(4);
  removeEntity(second, 2);
  expect(addEntity(first, A)).toBe(2);
  expect([query(first, [A]), query(second, [B]), ours.getAllEntities(first)]).toEqual([[1, 2], [4], [1, 2]]);
});

test("refuses another world's component", () => {
  const Position = setUp().memory.component('Position', { x: f32 });
  const world = createWorld();
  const eid = addEntity(world);
  expect(() => addComponent(world, eid, Position)).toThrow(/Position belongs to another world/);
  expect(() => setUp().memory.archetype(Position)).toThrow(UsageError);
  expect(ours.getEntityComponents(world, eid)).toEqual([]);
});

test('deleteWorld releases what the entities own', () => {
  const { world, memory } = setUp();
  const pool = new ObjectPool({ capacity: 1, create: () => ({}) });
  addEntity(world, memory.component('View', { sprite: pooled(pool) }));
  ours.deleteWorld(world);
  expect([pool.liveCount, stock.$internal in world]).toEqual([0, false]);
});

test('the number of relations in a scene adds no work for an entity without any', () => {
  const workWith = (parents: number) => {
    const { world, memory } = setUp({ entities: 1000 });
    const Position = memory.component('Position', { x: f32 });
    const ChildOf = ours.createRelation();
    query(world, [Position]);
    for (let index = 0; index < parents; index++) {
      const parent = addEntity(world);
      addEntity(world, Position, ChildOf(parent));
      query(world, [Position, ChildOf(parent)]);
    }
    const spies = [vi.spyOn(QueryFilter.prototype, 'matches'), vi.spyOn(TrackedQuery.prototype, 'leaveQuickly')];
    removeEntity(world, addEntity(world, Position));
    const calls = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
    vi.restoreAllMocks();
    return calls;
  };
  expect([workWith(0), workWith(100)]).toEqual([1, 1]);
});

test.each([
  [/another world/, ({ world, Own }) => addEntity(world, Own, setUp().memory.component('Other', {}))],
  [/disposed/, ({ world, memory, Own }) => (memory.dispose(), addEntity(world, Own))],
  [/archetype is not a component/, ({ world, memory, Own }) => addEntity(world, memory.archetype(Own))],
  [/archetype is not a component/, ({ world, memory, Own }) => query(world, [memory.archetype(Own)])],
  [/one by one/, ({ memory, Own }) => memory.archetype([Own]).spawn()],
  [/terms in an array/, ({ world, Own }) => query(world, Own)],
])('a mix-up is refused and adds no entity: %s', (message, call) => {
  const { world, memory } = setUp();
  expect(() => call({ world, memory, Own: memory.component('Own', {}) })).toThrow(message);
  expect(ours.getAllEntities(world)).toEqual([]);
});

test('as in bitECS, a string is not an entity', () => {
  const world = createWorld();
  const eid = addEntity(world);
  removeEntity(world, `${eid}` as never);
  expect(ours.entityExists(world, eid)).toBe(true);
});

test('the calls that bitECS does not have say when they are given no world, or no component', () => {
  const { world, memory } = setUp({ shared: true });
  for (const call of [ours.targetOf, ours.removeEntities, ours.tryAddEntity, ours.tryAddComponent]) {
    for (const wrong of [undefined, memory, [1]]) expect(() => call(wrong)).toThrow(/needs a world first/);
  }
  expect(() => ours.tryAddComponent(world, addEntity(world), undefined)).toThrow(/component must be an object/);
  expect(() => memory.share(5, { workers: 1 })).toThrow(/components must be an object/);
});
