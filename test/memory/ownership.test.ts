import {
  entityRef,
  fixedString,
  handle,
  HandleTable,
  i32,
  ObjectPool,
  pooled,
  smallVector,
  UsageError,
} from 'stillheap';
import * as ours from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { callers, setUp, spilledBytes } from '../bitecs/support.js';

function owning(layout = {}, onDispose: (value: string) => void = () => {}) {
  const { world, memory } = setUp();
  const disposed: string[] = [];
  const dispose = (value: string) => {
    disposed.push(value);
    onDispose(value);
  };
  const table = new HandleTable({ capacity: 8, dispose });
  const pool = new ObjectPool({ capacity: 8, create: () => ({ tint: 0 }), reset: (item) => void (item.tint = 0) });
  const Owner = memory.component(
    'Owner',
    { skin: handle(table), sprite: pooled(pool), path: smallVector(i32, 4) },
    layout,
  );
  const fill = (eid: number, value = 'texture') => {
    const created = table.create(value);
    Owner.skin.set(eid, created);
    table.release(created);
    Owner.sprite.get(eid).tint = 1;
    for (let point = 0; point < 50; point++) Owner.path.push(eid, point);
    return eid;
  };
  const held = () => [table.liveCount, pool.liveCount, spilledBytes(memory)];
  return { world, memory, table, pool, Owner, disposed, fill, held };
}

describe.each(callers)('with $name', ({ api }) => {
  const routes = {
    removeEntity: ({ world }, eid) => api.removeEntity(world, eid),
    removeComponent: ({ world, Owner }, eid) => api.removeComponent(world, eid, Owner),
    resetWorld: ({ world }) => api.resetWorld(world),
    dispose: ({ memory }) => memory.dispose(),
    'a cascade': ({ world }, eid) => {
      const ChildOf = api.createRelation(api.withAutoRemoveSubject);
      const root = api.addEntity(world);
      api.addComponent(world, eid, ChildOf(api.addEntity(world, ChildOf(root))));
      api.removeEntity(world, root);
    },
    'an observer that removes the entity again': ({ world, Owner }, eid) => {
      api.observe(world, api.onRemove(Owner), () => api.removeEntity(world, eid));
      api.removeEntity(world, eid);
    },
    'an observer that throws': ({ world, Owner }, eid) => {
      api.observe(world, api.onRemove(Owner), () => JSON.parse('{'));
      expect(() => api.removeComponent(world, eid, Owner)).toThrow(SyntaxError);
    },
  };

  describe.each([{}, { capacity: 4 }])('and layout %o', (layout) => {
    describe.each(['addEntity', 'addPrefab'])('from %s', (add) => {
      // bitECS keeps prefabs out of queries, and so out of cascades and observers.
      const applicable = Object.keys(routes).filter((route) => add === 'addEntity' || !/observer|cascade/.test(route));
      test.each(applicable)('everything is released once by %s', (route) => {
        const scene = owning(layout);
        const eid = api[add](scene.world);
        api.addComponent(scene.world, eid, scene.Owner);
        scene.fill(eid);
        expect(scene.held()).not.toContain(0);
        routes[route](scene, eid);
        expect([scene.held(), scene.disposed]).toEqual([[0, 0, 0], ['texture']]);
        expect(() => scene.Owner.path.push(eid, 1)).toThrow(UsageError);
      });
    });
  });

  test('a second play after resetWorld has the same ids and data, and still releases', () => {
    const { world, memory, Owner, fill, held } = owning({ capacity: 4 });
    const Owners = memory.archetype(Owner);
    const play = () => {
      const ids = [fill(Owners.spawn()), fill(api.addEntity(world, Owner)), Owners.spawn()];
      api.removeEntity(world, ids[0]);
      return [ids, [...api.query(world, [Owner])], Owner.path.length(ids[1]), Owner.sprite.get(ids[2]).tint, held()];
    };
    const first = play();
    api.resetWorld(world);
    expect([held(), api.getAllEntities(world)]).toEqual([[0, 0, 0], []]);
    expect(play()).toEqual(first);
    for (const eid of api.getAllEntities(world)) api.removeEntity(world, eid);
    expect(held()).toEqual([0, 0, 0]);
  });

  test('a disposer that throws does not keep the entity or its other fields alive', () => {
    const { world, Owner, fill, held } = owning({}, () => JSON.parse('{'));
    const eid = fill(api.addEntity(world, Owner));
    expect(() => api.removeEntity(world, eid)).toThrow(SyntaxError);
    expect([held(), api.entityExists(world, eid), api.hasComponent(world, eid, Owner)]).toEqual([
      [0, 0, 0],
      false,
      false,
    ]);
  });

  test('a disposer can add and remove entities', () => {
    let made = 0;
    const { world, Owner, fill, disposed, pool } = owning({}, (value) => {
      if (value !== 'first') return;
      made = api.addEntity(world, Owner);
      api.removeEntity(world, second);
    });
    const first = fill(api.addEntity(world, Owner), 'first');
    const second = fill(api.addEntity(world, Owner), 'second');
    api.removeEntity(world, first);
    expect([disposed, pool.liveCount, api.query(world, [Owner])]).toEqual([['first', 'second'], 1, [made]]);
    expect([api.getAllEntities(world), api.hasComponent(world, made, Owner)]).toEqual([[made], true]);
  });

  test('an entityRef reads 0 once its target has gone, though the id is in use again', () => {
    const { world, memory } = setUp();
    const Target = memory.component('Target', { enemy: entityRef });
    const [hunter, prey] = [api.addEntity(world, Target), api.addEntity(world)];
    expect(Target.enemy.get(hunter)).toBe(0);
    Target.enemy.set(hunter, prey);
    for (const bad of [99, -1, 1.5, NaN, undefined]) expect(() => Target.enemy.set(hunter, bad!)).toThrow(UsageError);
    expect(Target.enemy.get(hunter)).toBe(prey);
    api.removeEntity(world, prey);
    expect([Target.enemy.get(hunter), api.addEntity(world), Target.enemy.get(hunter)]).toEqual([0, prey, 0]);
  });
});

test('a shared texture is disposed when the second entity lets go', () => {
  const { world, Owner, table, disposed } = owning();
  const texture = table.create('shared');
  const ids = [1, 2].map(() => ours.addEntity(world, Owner));
  for (const eid of [...ids, ...ids]) Owner.skin.set(eid, texture);
  table.release(texture);
  ours.removeEntity(world, ids[0]);
  expect([disposed, Owner.skin.get(ids[1])]).toEqual([[], texture]);
  Owner.skin.set(ids[1], 0);
  expect(disposed).toEqual(['shared']);
  expect(() => table.release(texture)).toThrow(UsageError);
  expect(() => Owner.skin.set(ids[1], texture)).toThrow(/stale/);
  expect(Owner.skin.get(ids[1])).toBe(0);
});

test('a pool whose create throws leaves no half-made entity', () => {
  const { world, memory } = setUp();
  let isBroken = false;
  const breaks = () => (isBroken ? JSON.parse('{') : {});
  const sound = new ObjectPool({ capacity: 1, create: () => ({}) });
  const fragile = new ObjectPool({ capacity: 1, create: breaks, reset: breaks });
  const Tag = memory.component('Tag', {}, { capacity: 1 });
  const Both = memory.archetype(Tag, memory.component('Both', { a: pooled(sound), b: pooled(fragile) }));
  const eid = Both.spawn();
  isBroken = true;
  expect(() => ours.removeEntity(world, eid)).toThrow(SyntaxError);
  expect(() => Both.spawn()).toThrow(SyntaxError);
  expect([sound.liveCount, ours.getAllEntities(world)]).toEqual([0, []]);
  isBroken = false;
  expect(Both.spawn()).toBe(eid);
});

test('a disposed memory refuses further use, in whatever order things were disposed', () => {
  const { world, memory, Owner, fill, table, pool, disposed } = owning();
  const Name = memory.component('Name', { text: fixedString(8) });
  const eid = fill(ours.addEntity(world, Owner));
  table.dispose();
  pool.dispose();
  memory.dispose();
  memory.dispose();
  expect(disposed).toEqual(['texture']);
  expect(() => ours.addComponent(world, eid, Name)).toThrow(/disposed/);
  expect(() => memory.endFrame()).toThrow(/disposed/);
  ours.removeEntity(world, eid);
  expect(ours.addEntity(world, ours.createMemory(world, { entities: 500 }).component('New', {}))).toBe(eid);
});

test.each([
  ['makes a query', ({ world, Owner }) => ours.query(world, [Owner, Owner])],
  ['takes a tag off it', ({ world, Tag }) => ours.removeComponent(world, 1, Tag)],
  ['takes a tag off it with bitECS', ({ world, Tag }) => callers[1].api.removeComponent(world, 1, Tag)],
])('a dying entity is in no query after a disposer that %s', (_, disposer) => {
  const scene = { ...owning({}, () => disposer(scene)), Tag: {} };
  const { world, Owner, Tag, fill } = scene;
  ours.query(world, [ours.Not(Tag)]);
  ours.removeEntity(world, fill(ours.addEntity(world, Owner, Tag)));
  expect([ours.query(world, [Owner, Owner]), ours.query(world, [ours.Not(Tag)])]).toEqual([[], []]);
});

test('a disposer that throws does not stop a cascade', () => {
  const { world, Owner, fill, held } = owning({}, () => JSON.parse('{'));
  const ChildOf = ours.createRelation(ours.withAutoRemoveSubject);
  const parent = ours.addEntity(world);
  for (const _ of [1, 2]) fill(ours.addEntity(world, Owner, ChildOf(parent)));
  expect(() => ours.removeEntity(world, parent)).toThrow(SyntaxError);
  expect([ours.getAllEntities(world), held()]).toEqual([[], [0, 0, 0]]);
});

test('what a disposer adds during resetWorld keeps its rows', () => {
  const { world, memory, Owner, fill } = owning({}, () => ours.addEntity(world, Later));
  const Later = memory.component('Later', { x: i32 }, { capacity: 1 });
  fill(ours.addEntity(world, Owner));
  ours.resetWorld(world);
  expect(ours.rowOf(Later, 1)).toBe(0);
  expect(ours.tryAddComponent(world, ours.addEntity(world), Later)).toBe(false);
});

test.each([
  [/already released/, ({ pool, Owner }) => pool.release(Owner.sprite.get(1))],
  [/stale/, ({ table, Owner }) => table.release(Owner.skin.get(1))],
])("releasing what a field holds is reported when the field's turn comes: %s", (message, release) => {
  const scene = owning();
  scene.fill(ours.addEntity(scene.world, scene.Owner));
  release(scene);
  expect(() => ours.removeEntity(scene.world, 1)).toThrow(message);
  expect(scene.held()).toEqual([0, 0, 0]);
});
