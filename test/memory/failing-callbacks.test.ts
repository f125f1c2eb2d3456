import * as stock from 'bitecs';
import { CapacityError, f32, i32, ObjectPool, pooled, SmallVector, smallVector, UsageError } from 'stillheap';
import {
  addComponent,
  addComponents,
  addEntity,
  cloneEntity,
  createMemory,
  createRelation,
  createWorld,
} from 'stillheap/bitecs';
import { getAllEntities, getEntityComponents, observe, onAdd, removeComponent, removeEntity } from 'stillheap/bitecs';
import { deserialize, onRemove, query, resetWorld, serialize, Wildcard } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';

const fail = () => {
  throw new Error('no voice');
};

function createGame() {
  const world = createWorld();
  const memory = createMemory(world, { entities: 10, edges: 1, spillBytes: 256 });
  const hooks = { create: (): unknown => 0, reset: (): unknown => 0 };
  const voices = new ObjectPool({
    capacity: 8,
    initialCount: 0,
    create: () => ({ made: hooks.create() }),
    reset: () => void hooks.reset(),
  });
  const Body = memory.component('Body', { x: f32 });
  const Boss = memory.component('Boss', { x: f32 }, { capacity: 1 });
  const Voice = memory.component('Voice', { voice: pooled(voices), notes: smallVector(i32, 1) });
  const template = memory.archetype(Body).with(Voice, { notes: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] });
  const once = (action: () => unknown) => {
    hooks.create = () => ((hooks.create = () => 0), action());
  };
  return { world, memory, hooks, once, voices, Body, Boss, Voice, template };
}

type Game = ReturnType<typeof createGame>;

describe.each<[string, (game: Game, original: number) => number]>([
  ['addEntity', ({ world, Body, Voice }) => addEntity(world, Body, Voice)],
  ['a spawn', ({ template }) => template.spawn()],
  ['cloneEntity', ({ world }, original) => cloneEntity(world, original)],
])('%s, beside an observer', (_, add) => {
  function begin() {
    const game = createGame();
    observe(game.world, onAdd(game.Body), () => {});
    return { ...game, original: game.template.spawn() };
  }

  test("adds nothing if a pool's create throws", () => {
    const game = begin();
    game.once(fail);
    expect(() => add(game, game.original)).toThrow('no voice');
    expect(getAllEntities(game.world)).toEqual([game.original]);
    expect(game.voices.liveCount).toBe(1);
  });

  test("keeps its id and its row from an entity that a pool's create spawns", () => {
    const game = begin();
    let other = 0;
    game.once(() => (other = addEntity(game.world, game.Voice)));
    const eid = add(game, game.original);
    expect(eid).not.toBe(other);
    expect(game.Voice.notes.length(other)).toBe(0);
    expect(new Set([eid, other, game.original].map((each) => game.Voice.voice.get(each))).size).toBe(3);
    expect(game.voices.liveCount).toBe(3);
  });
});

test('addComponents takes back what it has added, and only that, if an observer uses up a budget', () => {
  const { world, Body, Boss, Voice } = createGame();
  const eid = addEntity(world, Body);
  observe(world, onAdd(Voice), () => addEntity(world, Boss));
  expect(() => addComponents(world, eid, Body, Voice, Boss)).toThrow(CapacityError);
  expect(getEntityComponents(world, eid)).toEqual([Body]);
});

test("a pool's create that removes the entity leaves no row and no object", () => {
  const { world, once, voices, Voice } = createGame();
  const eid = addEntity(world);
  once(() => removeEntity(world, eid));
  expect(() => addComponent(world, eid, Voice)).toThrow(`a pool's create has removed entity ${eid}`);
  expect(voices.liveCount).toBe(0);
  expect(getEntityComponents(world, addEntity(world))).toEqual([]);
});

test("a pool's create cannot add the component that is being added", () => {
  const { world, once, voices, Voice } = createGame();
  const eid = addEntity(world);
  once(() => expect(() => addComponent(world, eid, Voice)).toThrow(UsageError));
  addComponent(world, eid, Voice);
  expect(voices.liveCount).toBe(1);
});

test('removeComponent removes the others too when a reset throws', () => {
  const { world, hooks, Body, Voice } = createGame();
  const eid = addEntity(world, Voice, Body);
  hooks.reset = fail;
  expect(() => removeComponent(world, eid, Voice, Body)).toThrow('no voice');
  expect(getEntityComponents(world, eid)).toEqual([]);
});

test('spawnMany whose lists do not fit runs no callback, and leaves `out` as it was', () => {
  const { memory, hooks, template } = createGame();
  const out = new SmallVector(memory.frame, i32, 1);
  hooks.create = hooks.reset = fail;
  expect(template.trySpawnMany(8, out)).toBe(false);
  expect(out.isInline).toBe(true);
});

test('spawnMany adds nothing if a callback disposes `out`', () => {
  const { world, memory, once, template } = createGame();
  const out = new SmallVector(memory.frame, i32, 1);
  once(() => out.dispose());
  expect(() => template.spawnMany(2, out)).toThrow(UsageError);
  expect(getAllEntities(world)).toEqual([]);
});

test('a spawn whose list does not fit takes no id, and no object that would have to be reset', () => {
  const { world, hooks, template } = createGame();
  while (template.trySpawn() !== 0);
  const before = getAllEntities(world);
  hooks.reset = fail;
  expect(template.trySpawn()).toBe(0);
  hooks.reset = () => 0;
  removeEntity(world, before[0]);
  expect([template.spawn(), addEntity(world)]).toEqual([before[0], before.length + 1]);
});

test('endFrame is refused, before it does anything, while a frame component is on its way to an entity', () => {
  const { world, memory, Body } = createGame();
  const Hit = memory.component('Hit', { by: smallVector(i32, 1) }, { lifetime: 'frame' });
  const struck = addEntity(world, Hit);
  observe(world, onAdd(Body), () => expect(() => memory.endFrame()).toThrow('while Hit is being added'));
  const eid = memory
    .archetype(Body)
    .with(Hit, { by: [1, 2, 3] })
    .spawn();
  expect([Hit.by.toArray(struck), Hit.by.toArray(eid)]).toEqual([[], [1, 2, 3]]);
});

test('and while resetWorld has yet to release one whose id a new entity has', () => {
  const { world, memory, hooks, Voice } = createGame();
  const Hit = memory.component('Hit', {}, { lifetime: 'frame' });
  addEntity(world, Voice, Hit);
  hooks.reset = () => (addEntity(world), memory.endFrame());
  expect(() => resetWorld(world)).toThrow('while Hit is being added or removed');
  memory.endFrame();
  expect(getEntityComponents(world, 1)).toEqual([]);
});

test('a disposed pool is refused before any observer hears of the entity', () => {
  const { world, voices, Body, Voice } = createGame();
  observe(world, onAdd(Body), fail);
  voices.dispose();
  expect(() => addEntity(world, Body, Voice)).toThrow('has been disposed');
  expect(getAllEntities(world)).toEqual([]);
});

test('spawnChild adds nothing if an observer takes the last edge', () => {
  const { world, memory, Body } = createGame();
  const ChildOf = createRelation();
  const [parent, other] = [addEntity(world), addEntity(world)];
  observe(world, onAdd(Body), () => addComponent(world, other, ChildOf(parent)));
  expect(() => memory.archetype(Body).spawnChild(ChildOf, parent)).toThrow(CapacityError);
  expect(getAllEntities(world)).toEqual([parent, other]);
});

test.each([
  ['added', onAdd, (ChildOf) => ChildOf(Wildcard)],
  ['added', onAdd, (ChildOf) => ChildOf(1)],
  ['removed', onRemove, (ChildOf) => ChildOf(Wildcard)],
  ['removed', onRemove, (ChildOf) => ChildOf(1)],
] as const)('an observer may reset the world while a pair is being %s (%#)', (change, hook, termOf) => {
  const { world, Body } = createGame();
  const ChildOf = createRelation();
  const [parent, child] = [addEntity(world), addEntity(world)];
  if (change === 'removed') addComponent(world, child, ChildOf(parent));
  observe(world, hook(termOf(ChildOf)), () => resetWorld(world));
  (change === 'added' ? addComponent : removeComponent)(world, child, ChildOf(parent));
  expect(getAllEntities(world)).toEqual([]);
  expect(getEntityComponents(world, addEntity(world, Body))).toEqual([Body]);
  expect(query(world, [ChildOf(Wildcard)])).toHaveLength(0);
});

test.each([removeEntity, stock.removeEntity])(
  'an observer that resets the world and throws is heard (%#)',
  (remove) => {
    const { world, Body } = createGame();
    const child = addEntity(world, Body, createRelation()(addEntity(world)));
    observe(world, onRemove(Body), () => (resetWorld(world), fail()));
    expect(() => remove(world, child)).toThrow('no voice');
    expect(() => remove(world, addEntity(world, Body))).not.toThrow();
    expect(getAllEntities(world)).toEqual([]);
  },
);

test("a save loads after a spawn whose pool's create removed an entity and threw", () => {
  const { world, memory, once, template } = createGame();
  const [first, second] = [addEntity(world), addEntity(world)];
  once(() => (removeEntity(world, first), fail()));
  expect(() => template.spawn()).toThrow('no voice');
  const options = { omit: ['Voice.voice'] };
  deserialize(memory, serialize(memory, options), options);
  expect(getAllEntities(world)).toEqual([second]);
});

describe.each(['resets the world', 'removes the id that is being reused'])("a spawn whose pool's create %s", (what) => {
  test.each([
    [false, false],
    [false, true],
    [true, false],
    [true, true],
  ])('fails, and takes nothing from another entity (it adds one: %s, it throws: %s)', (adds, throws) => {
    const { world, memory, once, voices, Boss, Body, Voice } = createGame();
    const Path = memory.component('Path', { points: smallVector(i32, 1) });
    const kind = memory.archetype(Path, Voice, Boss);
    const stale = addEntity(world);
    removeEntity(world, stale);
    const others: number[] = [];
    once(() => {
      if (what === 'resets the world') resetWorld(world);
      else removeEntity(world, stale);
      if (adds) others.push(addEntity(world, Body, Path));
      if (adds) Path.points.append(others[0], [7, 8]);
      if (throws) fail();
    });
    expect(() => kind.spawn()).toThrow(throws ? 'no voice' : `a pool's create has removed entity ${stale}`);
    const later = addEntity(world);
    expect(getAllEntities(world)).toEqual([...others, later]);
    for (const eid of others) expect(Path.points.toArray(eid)).toEqual([7, 8]);
    const rows = Object.fromEntries(memory.report().stores.map(({ name, used }) => [name, used]));
    expect([rows.Path, rows.Voice, rows.Boss, voices.liveCount]).toEqual([others.length, 0, 0, 0]);
    expect(query(world, [Path])).toEqual(others);
  });
});
