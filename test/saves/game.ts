// A game of random moves with all that a save must carry. Each move depends on the orders that the last ones left.
import { bool, entityRef, f32, f64, fixedArray, fixedString, handle, HandleTable, i16, i32, u8, u32 } from 'stillheap';
import { ObjectPool, objectRef, pooled, smallString, smallVector, staticVector } from 'stillheap';
import * as ecs from 'stillheap/bitecs';

const { addComponent, addEntity, hasComponent, query, removeComponent, removeEntity, Not, Or, Wildcard } = ecs;
const ENTITIES = 48;
const SOUNDS = ['hiss', 'boom', 'ding'];
const MESHES = [{ name: 'cube' }, { name: 'ball' }];

export function createGame({ entities = ENTITIES, ...budgets } = {}) {
  const world = ecs.createWorld();
  const memory = ecs.createMemory(world, { entities, heapBytes: 1 << 19, spillBytes: 1 << 15, ...budgets });
  const sounds = new HandleTable<{ name: string }>({ capacity: 64, keyOf: ({ name }) => name });
  const voices = new ObjectPool({ capacity: ENTITIES, create: () => ({ volume: 0 }), reset: (v) => (v.volume = 0) });
  const Clock = memory.component('Clock', { random: u32, trace: u32 });
  const Body = memory.component('Body', { x: f32, mass: f64, hp: i16, isOn: bool }, { defaults: { hp: 9 } });
  const Bag = memory.component('Bag', {
    color: fixedArray(u8, 3),
    path: smallVector(f32, 2),
    slots: staticVector(i16, 3),
    tag: fixedString(8),
    story: smallString(4),
    friend: entityRef,
  });
  const Boss = memory.component('Boss', { rage: i32, loot: smallVector(u8, 0) }, { capacity: 6 });
  const Look = memory.component('Look', { sound: handle(sounds), mesh: objectRef<object>(), voice: pooled(voices) });
  const Dead = memory.component('Dead', {});
  const Speed = { x: new Float32Array(entities + 1), limits: { top: [] as number[] }, name: [] as string[] };
  const Notes: object[] = [];
  const Marked = {};
  const ChildOf = ecs.createRelation(ecs.withAutoRemoveSubject);
  const Aims = ecs.createRelation(ecs.makeExclusive);
  const Owes = ecs.createRelation(ecs.withStore(() => ({ sum: new Int16Array(entities + 1), why: [] as string[] })));
  const options: ecs.SaveOptions = {
    components: { Speed, Notes, Marked },
    relations: { ChildOf, Aims, Owes },
    keys: {
      'Look.sound': { fromKey: (name: string) => ({ name }) },
      'Look.mesh': {
        keyOf: (mesh: { name: string }) => mesh.name,
        fromKey: (key) => MESHES.find((m) => m.name === key),
      },
      'Look.voice': {
        keyOf: (voice: { volume: number }) => voice.volume,
        fromKey: (volume: number, voice: { volume: number }) => (voice.volume = volume),
      },
    },
  };
  const components = [Body, Bag, Boss, Look, Dead, Speed, Notes, Marked];
  const lists = [[Body], [Body, Bag], [Not(Dead)], [Or(Boss, Marked), Not(Look)], [Speed], [ChildOf(Wildcard)]];
  lists.push([Wildcard(Aims), Body], [Owes('bank')], [Not(Aims(2)), Bag], [Not(Marked, Speed), Notes]);

  const random = (count: number) => {
    Clock.random[1] = Math.imul(Clock.random[1] ^ Clock.trace[1], 1664525) + 1013904223;
    return (Clock.random[1] >>> 12) % count;
  };
  const note = (numbers: Iterable<unknown>) => {
    for (const number of numbers) Clock.trace[1] = Math.imul(Clock.trace[1], 31) + (Number(number) || 1);
  };
  const pick = <Item>(items: ArrayLike<Item>) => items[random(items.length)];
  const anyone = () => pick(ecs.getAllEntities(world).slice(1)) as number | undefined;

  function give(eid: number, component: object) {
    if (!ecs.tryAddComponent(world, eid, component) && !hasComponent(world, eid, component)) return;
    const n = random(200);
    if (component === Body) [Body.x[eid], Body.mass[eid], Body.isOn[eid]] = [n / 3, -n / 7, n & 1];
    if (component === Boss) Boss.loot.push(eid, (Boss.rage[ecs.rowOf(Boss, eid)] = n));
    if (component === Speed) [Speed.x[eid], Speed.limits.top[eid], Speed.name[eid]] = [n / 4, n / 9, `né ${n % 5}`];
    if (component === Notes) Notes[eid] = { n, list: [n / 2, null, true], inner: { text: 'a' } };
    if (component === Look) {
      const sound = sounds.create({ name: pick(SOUNDS) });
      Look.sound.set(eid, n % 4 === 0 ? 0 : sound);
      sounds.release(sound);
      Look.mesh.set(eid, MESHES[n % 3]);
      Look.voice.get(eid).volume = n;
    }
    if (component !== Bag) return;
    Bag.color.set(eid, n % 3, n);
    Bag.path.copyFrom(eid, [0.5, n, -n, 7, 8].slice(n % 6));
    Bag.slots.copyFrom(eid, [-n, 1, 2].slice(n % 4));
    Bag.tag.set(eid, `ö${n}`);
    Bag.story.set(eid, '🧀'.repeat(n % 4));
    Bag.friend.set(eid, anyone() ?? 0);
  }

  function owe(eid: number, target: number | string) {
    addComponent(world, eid, Owes(target));
    [Owes(target).sum[eid], Owes(target).why[eid]] = [-random(99), `for ${eid}`];
  }

  const hasRoom = () => ecs.getAllEntities(world).length < ENTITIES - 1;
  const spawn = () => hasRoom() && give(addEntity(world, Body), pick(components));
  const moves: ((eid: number, other: number) => unknown)[] = [
    spawn,
    spawn,
    spawn,
    (eid) => removeEntity(world, eid),
    (eid) => give(eid, pick(components)),
    (eid) => give(eid, pick(components)),
    (eid) => removeComponent(world, eid, pick(components)),
    (eid, other) => random(2) === 0 && addComponent(world, eid, ChildOf(other)),
    (eid, other) => addComponent(world, eid, Aims(other)),
    (eid, other) => owe(eid, random(3) === 0 ? 'bank' : other),
    (eid, other) => removeComponent(world, eid, pick([ChildOf, Aims, Owes])(other)),
    (eid) => random(8) === 0 && pick([addComponent, removeComponent])(world, eid, Aims(Wildcard)),
    () => {
      if (!hasRoom() || random(3) > 0) return;
      const prefab = ecs.addPrefab(world);
      for (let count = 0; count < 3; count++) give(prefab, pick([Marked, Dead, Body, Bag]));
    },
    (_, other) => {
      const eid = hasRoom() && hasComponent(world, other, ecs.Prefab) && ecs.tryAddEntity(world, ecs.IsA(other));
      if (!eid) return;
      // Nothing cleans a plain column, and what it holds for an entity without the component does not travel.
      for (const component of [Speed, Notes]) if (hasComponent(world, eid, component)) give(eid, component);
      for (const target of ecs.getRelationTargets(world, eid, Owes)) owe(eid, target);
    },
    () => note(query(world, pick(lists), ecs.isNested)),
    () => random(20) === 0 && note(query(world, [Dead], ecs.asBuffer)),
    (eid) => note(query(world, pick([[ChildOf(eid)], [Aims(eid), Not(Dead)], [Wildcard(eid)]]), ecs.isNested)),
    () => random(12) === 0 && note(query(world, [Body, ecs.Hierarchy(ChildOf, random(2) ? undefined : random(3))])),
    (eid) => random(9) === 0 && note(query(world, [ChildOf(eid)], ecs.asBuffer)),
    (eid) => note(ecs.getRelationTargets(world, eid, Owes)),
    (eid) => hasComponent(world, eid, Boss) && note([ecs.rowOf(Boss, eid)]),
  ];

  return {
    world,
    memory,
    options,
    sounds,
    voices,
    Body,
    Bag,
    Dead,
    ChildOf,
    start(seed: number) {
      Clock.random[addEntity(world, Clock)] = seed;
    },
    /** Returns the checksum after each frame. A frame ends with removals still waiting, more often than not. */
    play(frames: number) {
      return Array.from({ length: frames }, () => {
        if (random(3) === 0) memory.endFrame();
        for (let count = 0; count < 6; count++) {
          const eid = anyone();
          if (eid === undefined) spawn();
          else pick(moves)(eid, anyone()!);
        }
        return memory.checksum();
      });
    },
    /** All that a game can read, as text: what the checksum leaves out, too. */
    describe() {
      const names = { components: options.components, relations: options.relations };
      const entities = ecs.getAllEntities(world).map((eid) => {
        const shown = ecs.inspect(world, eid, names);
        if (shown.Look?.sound) shown.Look.sound = sounds.get(shown.Look.sound as number);
        const order = hasComponent(world, eid, ecs.Prefab) ? Object.keys(shown) : [];
        return [eid, order, Object.entries(shown).sort(([a], [b]) => (a < b ? -1 : 1))];
      });
      return JSON.stringify(entities);
    },
  };
}

export type Game = ReturnType<typeof createGame>;

export function playedGame(seed: number, frames: number, budgets = {}) {
  const game = createGame(budgets);
  game.start(seed);
  game.play(frames);
  return game;
}

const future = (game: Game, frames: number) => [
  game.memory.checksum(),
  game.describe(),
  ...game.play(frames),
  game.describe(),
];

/** Plays, saves, and plays on. It and `receive` take and give only what JSON carries. */
export function send(seed: number, frames: number, laterFrames = 300) {
  const game = playedGame(seed, frames);
  return { bytes: Array.from(ecs.serialize(game.memory, game.options)), future: future(game, laterFrames) };
}

/** Plays something else, loads, and plays on. */
export function receive(bytes: number[], seed: number, frames: number, laterFrames = 300) {
  const game = playedGame(seed, frames);
  ecs.deserialize(game.memory, Uint8Array.from(bytes), game.options);
  return future(game, laterFrames);
}
