import { CapacityError, f32, ObjectPool, pooled, UsageError } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { addComponent, addEntity, createRelation, query, removeEntity, targetOf } from 'stillheap/bitecs';
import { describe, expect, test, vi } from 'vitest';
import { PairLists } from '../../../src/world/queries/pair-lists.js';
import { callers, setUp } from '../support.js';
import { sized } from '../../support/quick.js';

describe('the edge budget', () => {
  function setUpFull() {
    const { world, memory } = setUp({ edges: 3 });
    const Position = memory.component('Position', { x: f32 });
    const [Likes, Aims] = [createRelation(), createRelation({ exclusive: true })];
    const [a, b, c] = [addEntity(world), addEntity(world), addEntity(world)];
    const prefab = ecs.addPrefab(world);
    ecs.addComponents(world, prefab, Position, Likes(b));
    ecs.addComponents(world, a, Likes(b), Aims(b));
    return { world, memory, Position, Likes, Aims, a, b, c, prefab, Kind: memory.archetype(Position) };
  }

  test.each([
    ...callers.map(({ name, api }) => [name, ({ world, Likes, a, c }) => api.addComponent(world, a, Likes(c))]),
    ['set', ({ world, Likes, a, c }) => ecs.setComponent(world, a, Likes(c), 1)],
    ['addEntity', ({ world, Position, Likes, c }) => addEntity(world, Position, Likes(c))],
    ['addComponents', ({ world, Position, Aims, b, c }) => ecs.addComponents(world, c, Position, Aims(b))],
    ['spawnChild', ({ Kind, Likes, c }) => Kind.spawnChild(Likes, c)],
  ] as [string, (scene) => unknown][])('refuses %s, and nothing changes', (_, call) => {
    const scene = setUpFull();
    const before = scene.memory.checksum();
    expect(() => call(scene)).toThrow(CapacityError);
    expect(() => call(scene)).toThrow(/edge table .* limit is 3.* Raise `edges`/);
    expect(scene.memory.checksum()).toBe(before);
  });

  test.each(callers)('counts the pairs that an instance would inherit, by $name', ({ api }) => {
    const { world, memory, Likes, a, b, c, prefab } = setUpFull();
    ecs.removeComponent(world, a, Likes(b));
    const before = memory.checksum();
    expect(() => api.addComponent(world, c, ecs.IsA(prefab))).toThrow(/no room for 2 more/);
    expect(memory.checksum()).toBe(before);
    removeEntity(world, a);
    expect(api.addComponent(world, c, ecs.IsA(prefab))).toBe(true);
  });

  test('has try forms, and takes what needs no new edge', () => {
    const { world, memory, Kind, Likes, Aims, a, b, c } = setUpFull();
    expect([ecs.tryAddComponent(world, a, Likes(c)), Kind.trySpawnChild(Likes, c)]).toEqual([false, 0]);
    expect([ecs.tryAddComponent(world, a, Likes(b)), ecs.tryAddComponent(world, a, Aims(c))]).toEqual([true, true]);
    expect(targetOf(world, a, Aims)).toBe(c);
    expect(memory.report().edges).toEqual({ name: 'edges', used: 3, peak: 3, capacity: 3, suggested: 6 });
    expect(memory.report().suggestedCode).toContain('edges: 6,');
    removeEntity(world, b);
    expect(targetOf(world, Kind.trySpawnChild(Likes, c), Likes)).toBe(c);
  });

  test('holds after a reset, and must hold what the world has', () => {
    const { world, memory, Likes } = setUpFull();
    const addFour = () => [1, 2, 3, 4].map(() => addEntity(world, Likes(1)));
    ecs.resetWorld(world);
    expect(addFour).toThrow(CapacityError);
    memory.dispose();
    addFour();
    expect(() => ecs.createMemory(world, { entities: 100, edges: 3 })).toThrow(/has 7 edges already/);
    expect(() => ecs.createMemory(world, { entities: 100, edges: -1 })).toThrow(UsageError);
  });

  test('grows when it was not declared, also between a save and its restore', () => {
    const { world, memory } = setUp({ entities: 40 });
    const Knows = createRelation();
    const eids = Array.from({ length: 40 }, () => addEntity(world, Knows(1)));
    const [few, all] = [memory.createSnapshot(), memory.createSnapshot()];
    const counts = () => [query(world, [Knows(1)]).length, query(world, [Knows(7)]).length, memory.report().edges.used];
    memory.save(few);
    for (const eid of eids) ecs.addComponents(world, eid, eids.map(Knows));
    memory.save(all);
    memory.restore(few);
    expect(counts()).toEqual([40, 0, 40]);
    memory.restore(all);
    expect(counts()).toEqual([40, 40, 1600]);
  });
});

test('targetOf and spawnChild say what is wrong', () => {
  const { world, memory } = setUp();
  const [ChildOf, Kind] = [createRelation(), memory.archetype()];
  const parent = Kind.spawn();
  expect(targetOf(world, parent, ChildOf)).toBe(0);
  expect(() => targetOf(world, parent, ChildOf(parent) as never)).toThrow(/needs a relation/);
  expect(() => Kind.spawnChild(ChildOf, 9)).toThrow(/target 9 is not an entity/);
  expect(() => Kind.spawnChild({} as never, parent)).toThrow(/Expected a relation/);
  const child = Kind.spawnChild(ChildOf, parent);
  expect([child, 0, 99, 1e9].map((eid) => targetOf(world, eid, ChildOf))).toEqual([parent, 0, 0, 0]);
  expect(ecs.getAllEntities(world)).toEqual([parent, child]);
});

test.each(callers)('a chain of 100,000 is removed by $name, with its depths tracked', ({ api }) => {
  const length = sized(100_000, 20_000);
  const { world, memory } = setUp({ entities: length });
  const [ChildOf, Link] = [createRelation({ autoRemoveSubject: true }), memory.archetype()];
  for (let eid = Link.spawn(); eid < length;) eid = Link.spawnChild(ChildOf, eid);
  expect(ecs.getMaxHierarchyDepth(world, ChildOf)).toBe(length - 1);
  api.removeEntity(world, 1);
  expect([memory.report().entities.used, memory.report().edges.used]).toEqual([0, 0]);
});

test.each(callers)('a cascade by $name is finished although callbacks throw', ({ api }) => {
  const { world, memory } = setUp();
  const fail = (message: string) => () => {
    throw new Error(message);
  };
  const pool = new ObjectPool({ capacity: 9, create: () => ({}) });
  const Body = memory.component('Body', { item: pooled(pool) });
  const ChildOf = createRelation({ autoRemoveSubject: true, onTargetRemoved: fail('first') });
  for (const parent of [0, 1, 1, 2]) addEntity(world, Body, parent === 0 ? {} : ChildOf(parent));
  ecs.observe(world, ecs.onRemove(Body), fail('second'));
  expect(() => api.removeEntity(world, 1)).toThrow('first');
  expect([ecs.getAllEntities(world), query(world, [Body]), pool.liveCount]).toEqual([[], [], 0]);
});

test('a removal visits only the pair queries that can hold the entity', () => {
  const visitsAmong = (parents: number) => {
    const { world } = setUp({ entities: 1000 });
    const [Node, ChildOf] = [{}, createRelation()];
    for (let count = 0; count < parents; count++) {
      const parent = addEntity(world, Node);
      query(world, [Node, ChildOf(parent)]);
      addEntity(world, Node, ChildOf(parent));
    }
    const leave = vi.spyOn(PairLists.prototype, 'leave');
    removeEntity(world, 2);
    const visits = leave.mock.calls.length;
    leave.mockRestore();
    return visits;
  };
  expect(visitsAmong(1)).toBeGreaterThan(0);
  expect(visitsAmong(200)).toBe(visitsAmong(1));
});

test("a pair query's array stays its own through a removal and a restore", () => {
  const { world, memory } = setUp();
  const ChildOf = createRelation({ autoRemoveSubject: true });
  const snapshot = memory.createSnapshot();
  const [parent, other] = [addEntity(world), addEntity(world)];
  const child = addEntity(world, ChildOf(parent));
  memory.save(snapshot);
  const children = query(world, [ChildOf(parent)]);
  removeEntity(world, parent);
  addComponent(world, addEntity(world), ChildOf(other));
  expect([query(world, [ChildOf(other)]).length, children]).toEqual([1, []]);
  memory.restore(snapshot);
  expect(children).toEqual([child]);
});

test('an id does not inherit a place in a hierarchy', () => {
  const world = ecs.createWorld();
  const ChildOf = createRelation();
  const eid = addEntity(world);
  const roots = () => [...query(world, [ecs.Hierarchy(ChildOf, 0)])];
  expect([ecs.getHierarchyDepth(world, eid, ChildOf), roots()]).toEqual([0, [eid]]);
  removeEntity(world, eid);
  expect([addEntity(world), roots()]).toEqual([eid, []]);
});

test('small things that bitECS takes', () => {
  const world = ecs.createWorld();
  const [A, B] = [{}, {}];
  const [first, second] = [addEntity(world, A), addEntity(world, A)];
  const registered = ecs.registerQuery(world, [A]);
  removeEntity(world, first);
  expect([registered.sparse[second], registered.toRemove.dense]).toEqual([1, [first]]);
  expect(query(world, [A], undefined as never, undefined as never, ecs.isNested)).toEqual([first, second]);
  ecs.addComponents(world, second, Object.assign([], { 1: B }));
  expect(ecs.hasComponent(world, second, B)).toBe(true);
});
