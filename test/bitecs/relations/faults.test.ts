// Where bitECS 0.4.0 is plainly wrong. Each case shows that it still is, so that the manual's list stays true.
import * as stock from 'bitecs';
import { f32, ObjectPool, pooled } from 'stillheap';
import * as ours from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { setUp } from '../support.js';

type Play = (api: typeof stock, world: stock.World) => unknown;
const addMany = (api, world, count: number, ...components) =>
  Array.from({ length: count }, () => api.addEntity(world, ...components));

const cases: Record<string, [expected: unknown, play: Play]> = {
  'a prefab spawns after ids have been reused': [
    true,
    (api, world) => {
      const Orc = api.addPrefab(world);
      for (const eid of [api.addEntity(world, api.IsA(Orc)), api.addEntity(world)]) api.removeEntity(world, eid);
      return api.hasComponent(world, api.addEntity(world, api.IsA(Orc)), api.IsA(Orc));
    },
  ],
  "an instance does not inherit its siblings' pairs": [
    false,
    (api, world) => {
      const [first, second] = addMany(api, world, 2, api.IsA(api.addPrefab(world)));
      return api.hasComponent(world, second, api.Wildcard(first));
    },
  ],
  "a prefab's children that are prefabs go with it": [
    [],
    (api, world) => {
      const [tank, turret] = [api.addPrefab(world), api.addPrefab(world)];
      api.addComponent(world, turret, api.createRelation(api.withAutoRemoveSubject)(tank));
      api.removeEntity(world, tank);
      return api.getAllEntities(world);
    },
  ],
  'depths and order follow a chain that is hung under another': [
    [
      [3, 2, 1, 0],
      [4, 3, 2, 1],
    ],
    (api, world) => {
      const [Node, Under] = [{}, api.createRelation(api.makeExclusive)];
      const [hat, rider, seat, cart] = addMany(api, world, 4, Node);
      const read = () => [
        [hat, rider, seat, cart].map((eid) => api.getHierarchyDepth(world, eid, Under)),
        [...api.query(world, [Node, api.Hierarchy(Under)])],
      ];
      api.addComponent(world, seat, Under(cart));
      api.addComponent(world, hat, Under(rider));
      read();
      api.addComponent(world, rider, Under(seat));
      return read();
    },
  ],
  'depths go past 64, and the greatest comes down again': [
    [99, 9],
    (api, world) => {
      const Under = api.createRelation(api.withAutoRemoveSubject);
      api.getHierarchyDepth(world, api.addEntity(world), Under);
      for (let parent = 1; parent < 100; parent++) api.addEntity(world, Under(parent));
      const deepest = api.getMaxHierarchyDepth(world, Under);
      api.removeEntity(world, 11);
      return [deepest, api.getMaxHierarchyDepth(world, Under)];
    },
  ],
  'a removed child leaves the hierarchy': [
    [[3], [1, 3]],
    (api, world) => {
      const [Node, Under] = [{}, api.createRelation()];
      addMany(api, world, 2, Node, Under(api.addEntity(world, Node)));
      api.query(world, [Node, api.Hierarchy(Under)]);
      api.removeEntity(world, 2);
      api.commitRemovals(world);
      return [[...api.query(world, [api.Hierarchy(Under, 1)])], [...api.query(world, [Node, api.Hierarchy(Under)])]];
    },
  ],
  'a cascade spares a newcomer with the id of a child': [
    [2],
    (api, world) => {
      const [Boss, Under] = [{}, api.createRelation(api.withAutoRemoveSubject)];
      api.addEntity(world, Under(api.addEntity(world, Boss)));
      api.observe(world, api.onRemove(Boss), () => api.addEntity(world));
      api.removeEntity(world, 1);
      return api.getAllEntities(world);
    },
  ],
  'a child that has lost another pair with its parent still goes with it': [
    [],
    (api, world) => {
      const [Under, Likes] = [api.createRelation(api.withAutoRemoveSubject), api.createRelation()];
      const parent = api.addEntity(world);
      api.removeComponent(world, api.addEntity(world, Under(parent), Likes(parent)), Likes(parent));
      api.removeEntity(world, parent);
      return api.getAllEntities(world);
    },
  ],
  'Wildcard(R) holds for as long as there is a subject': [
    [true, false],
    (api, world) => {
      const Under = api.createRelation();
      const [first, second] = addMany(api, world, 2, Under(api.addEntity(world)));
      api.removeComponent(world, first, Under(1));
      const withOne = api.hasComponent(world, 1, api.Wildcard(Under as never));
      api.removeEntity(world, second);
      return [withOne, api.hasComponent(world, 1, api.Wildcard(Under as never))];
    },
  ],
  'a pair with a dead target is refused whole': [
    [],
    (api, world) => {
      const eid = api.addEntity(world);
      expect(() => api.addComponent(world, eid, api.createRelation()(9))).toThrow('entity 9 does not exist');
      return api.getEntityComponents(world, eid);
    },
  ],
  'registering a component again changes nothing': [
    [[1, 2], true],
    (api, world) => {
      const Tag = {};
      api.query(world, [Tag]);
      api.addEntity(world, Tag);
      api.registerComponents(world, [Tag]);
      api.addEntity(world, Tag);
      return [api.query(world, [Tag]), api.hasComponent(world, 1, Tag)];
    },
  ],
};

function attempt(play: Play) {
  try {
    return play(stock, stock.createWorld());
  } catch (error) {
    return error;
  }
}

test.each(Object.entries(cases))('%s', (_, [expected, play]) => {
  expect(play(ours as typeof stock, ours.createWorld())).toEqual(expected);
  expect(play(stock, setUp({ entities: 200 }).world), 'by stock calls').toEqual(expected);
  expect(attempt(play), 'in bitECS itself').not.toEqual(expected);
});

test('a component that is registered again still releases its rows', () => {
  const { world, memory } = setUp();
  const pool = new ObjectPool({ capacity: 2, create: () => ({}) });
  const Body = memory.component('Body', { x: f32, body: pooled(pool) });
  const eid = ours.addEntity(world, Body);
  ours.registerComponent(world, Body);
  ours.removeEntity(world, eid);
  expect(pool.liveCount).toBe(0);
});

test('versioned ids fail in bitECS itself once they are recycled in bulk', () => {
  const world = stock.createWorld(stock.createEntityIndex(stock.withVersioning));
  const isEveryOneGone = [0, 1, 2].map(() => {
    const eids = addMany(stock, world, 4);
    const wereAlive = eids.every((eid) => stock.entityExists(world, eid));
    for (const eid of eids) stock.removeEntity(world, eid);
    return wereAlive && !eids.some((eid) => stock.entityExists(world, eid));
  });
  expect(isEveryOneGone).toEqual([true, true, false]);
});
