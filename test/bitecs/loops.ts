// Frames that must make no garbage. Each export sets a world up and returns its step, for Node and for Chromium.
import * as stock from 'bitecs';
import { f32, f64, i16, i32, i8, LinearAllocator, smallVector, StaticVector, u16, u32, u8 } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { createArena } from './arena.js';

const LIVE = 20_000;
const REPLACED = 1000;

/** Takes the calls down their other paths first, so that the engine's picture of them is that of a whole game. */
function useEveryPath() {
  for (const world of [stock.createWorld(), ecs.createWorld()]) {
    const tags = Array.from({ length: 40 }, () => ({}));
    const ChildOf = ecs.createRelation();
    for (let round = 0; round < 200; round++) {
      const parent = ecs.addEntity(world, ...tags);
      const child = ecs.addEntity(world, ChildOf(parent));
      ecs.addComponents(world, child, ...tags);
      ecs.query(world, [tags[0], tags[39], ecs.Not(ChildOf(parent))], ecs.asBuffer);
      ecs.removeComponent(world, child, ...tags);
      ecs.removeEntity(world, parent);
      ecs.removeEntity(world, child);
    }
  }
}

function createScene({ hasMemory = true, isObserved = false } = {}) {
  useEveryPath();
  const world = ecs.createWorld();
  const memory = hasMemory ? ecs.createMemory(world, { entities: LIVE + 10 }) : undefined;
  const Position =
    memory?.component('Position', { x: f32, y: f64, a: i8, b: u8 }, { defaults: { x: 2.5, y: -0.1 } }) ?? {};
  const Velocity =
    memory?.component('Velocity', { c: i16, d: u16, e: i32, f: u32 }, { defaults: { f: 2 ** 32 - 1 } }) ?? {};
  // The last component is on the second page of masks.
  ecs.registerComponents(
    world,
    Array.from({ length: 30 }, () => ({})),
  );
  const Health = memory?.component('Health', { hp: u16 }, { capacity: LIVE }) ?? {};
  const Frozen = {};
  const queries = [[Position, Velocity], [Health], [Position, ecs.Not(Frozen)]];
  const seen = new Int32Array(1);
  const count = () => seen[0]++;
  if (isObserved) for (const hook of [ecs.onAdd, ecs.onRemove]) ecs.observe(world, hook(Position, Velocity), count);
  const Mover = memory?.archetype(Position, Velocity, Health);
  const adders = {
    calls: () => {
      const eid = ecs.addEntity(world);
      ecs.addComponent(world, eid, Position);
      ecs.addComponent(world, eid, Velocity);
      ecs.addComponent(world, eid, Health);
      return eid;
    },
    list: () => ecs.addEntity(world, Position, Velocity, Health),
    spawn: () => Mover!.spawn(),
  };
  const endFrame = () => {
    for (let index = 0; index < queries.length; index++) ecs.query(world, queries[index]);
    memory?.endFrame();
  };
  return { world, memory, Position, Velocity, Health, Frozen, queries, adders, endFrame };
}

function replacing(how: 'calls' | 'list' | 'spawn', options = {}, scene = createScene(options)) {
  const add = scene.adders[how];
  const ids = Int32Array.from({ length: LIVE }, add);
  let start = 0;
  return () => {
    for (let at = start; at < start + REPLACED; at++) ecs.removeEntity(scene.world, ids[at]);
    ecs.commitRemovals(scene.world);
    for (let at = start; at < start + REPLACED; at++) ids[at] = add();
    start = (start + REPLACED) % LIVE;
    scene.endFrame();
  };
}

function swinging(how: 'calls' | 'spawn') {
  const { world, adders, endFrame } = createScene();
  const ids = new Int32Array(LIVE);
  let count = 0;
  let isGrowing = true;
  return () => {
    for (let step = 0; step < 5 * REPLACED; step++) {
      if (isGrowing) ids[count++] = adders[how]();
      else ecs.removeEntity(world, ids[--count]);
    }
    if (count === 0 || count === LIVE) isGrowing = !isGrowing;
    endFrame();
  };
}

export const dropInCalls = () => replacing('calls');
export const dropInCallsWithoutMemory = () => replacing('calls', { hasMemory: false });
export const addEntityWithComponents = () => replacing('list');
export const spawning = () => replacing('spawn');
export const observedCalls = () => replacing('calls', { isObserved: true });
export const observedSpawning = () => replacing('spawn', { isObserved: true });
export const swingingCalls = () => swinging('calls');
export const swingingSpawns = () => swinging('spawn');

export function besideRelations() {
  const scene = createScene();
  ecs.addEntity(scene.world, scene.Position, ecs.createRelation()(ecs.addEntity(scene.world)));
  return replacing('calls', {}, scene);
}

function inBatches(options = {}) {
  const { world, memory, Position, Velocity, Health, endFrame } = createScene(options);
  const kinds = [memory!.archetype(Position, Velocity), memory!.archetype(Position, Health)];
  const spawned = new StaticVector(new LinearAllocator(memory!.heap, { bytes: 8 * REPLACED }), i32, REPLACED);
  const living = [Health];
  kinds[0].spawnMany(LIVE / 2);
  return () => {
    kinds[0].spawnMany(REPLACED, spawned);
    if (!kinds[1].trySpawnMany(REPLACED) || kinds[1].trySpawnMany(LIVE)) throw new Error('room');
    ecs.removeEntities(world, spawned);
    ecs.removeEntities(world, ecs.query(world, living));
    endFrame();
  };
}

export const batches = () => inBatches();
export const observedBatches = () => inBatches({ isObserved: true });

/** Only a world whose entities can own nothing is emptied four at a time, and only lists are tried out first. */
export function batchesOfNumbersAndOfLists() {
  const games = [false, true].map((hasLists) => {
    const world = ecs.createWorld();
    const memory = ecs.createMemory(world, { entities: 200 });
    const Unit = memory.component('Unit', { x: f32 });
    const plain = memory.archetype(Unit);
    const Path = hasLists ? memory.component('Path', { points: smallVector(f32, 1) }) : undefined;
    return { world, memory, terms: [Unit], kind: Path ? plain.with(Path, { points: [1, 2, 3] }) : plain };
  });
  return () => {
    for (let index = 0; index < games.length; index++) {
      const { world, memory, terms, kind } = games[index];
      const spawned = memory.frame.vector(i32);
      kind.spawnMany(103, spawned);
      if (ecs.query(world, terms).length !== 103) throw new Error('members');
      ecs.removeEntities(world, spawned);
      memory.endFrame();
    }
  };
}

/** Position is in so many queries that they are sieved, and each is small enough to be a hash table. */
export function amongManyQueries() {
  const scene = createScene();
  const { world, Position } = scene;
  const tags = Array.from({ length: 70 }, () => ({}));
  const step = replacing('calls', {}, scene);
  let turn = 0;
  for (const tag of tags) {
    ecs.query(world, [Position, tag]);
    ecs.removeEntity(world, ecs.addEntity(world, tag));
  }
  return () => {
    step();
    for (let index = 0; index < tags.length; index++) {
      const eid = 1 + (turn = (turn + 7919) % LIVE);
      ecs.addComponent(world, eid, tags[index]);
      ecs.removeComponent(world, eid, Position);
      ecs.addComponent(world, eid, Position);
      ecs.removeComponent(world, eid, tags[index]);
    }
  };
}

export function otherCalls() {
  const { world, Position, Velocity, Health, Frozen, queries, adders, endFrame } = createScene();
  const ids = Int32Array.from({ length: 50 }, adders.calls);
  const [list, data, options] = [[Velocity, Health], { hp: 1 }, { commit: false }];
  const setter = ecs.set(Health, data);
  ecs.observe(world, ecs.onSet(Health), () => {});
  return () => {
    for (let at = 0; at < ids.length; at++) {
      const eid = ids[at];
      ecs.addComponent(world, eid, Frozen);
      ecs.removeComponent(world, eid, Position, Velocity, Health, Frozen);
      ecs.query(world, queries[1], ecs.asBuffer);
      ecs.addComponents(world, eid, list);
      ecs.removeComponents(world, eid, Health);
      ecs.addComponents(world, eid, Position, setter);
      ecs.setComponent(world, eid, Health, data);
      ecs.query(world, queries[0], ecs.isNested);
      ecs.query(world, queries[2], options);
      if (ecs.entityExists(world, eid) && ecs.hasComponent(world, eid, Health)) ecs.rowOf(Health, eid);
    }
    endFrame();
  };
}

export function refusedTries() {
  const world = ecs.createWorld();
  const memory = ecs.createMemory(world, { entities: 2 });
  const Boss = memory.component('Boss', {}, { capacity: 1 });
  const Bosses = memory.archetype(Boss);
  const eid = [Bosses.spawn(), ecs.addEntity(world)][1];
  return () => {
    for (let count = 0; count < 100; count++) {
      if (Bosses.trySpawn() || ecs.tryAddEntity(world) || ecs.tryAddComponent(world, eid, Boss))
        throw new Error('room');
    }
  };
}

export function everyField() {
  const arena = createArena();
  return () => {
    for (let frame = 0; frame < 20; frame++) arena.frame();
  };
}

export function rollingBack() {
  const { memory, frame } = createArena();
  const snapshot = memory.createSnapshot();
  return () => {
    memory.save(snapshot);
    for (let count = 0; count < 5; count++) frame();
    memory.checksum();
    memory.restore(snapshot);
    frame();
  };
}

export function rollingBackACrowd() {
  const scene = createScene();
  ecs.addComponent(scene.world, ecs.addPrefab(scene.world), scene.Position);
  const step = replacing('spawn', {}, scene);
  const snapshot = scene.memory!.createSnapshot();
  return () => {
    step();
    scene.memory!.save(snapshot);
    for (let eid = 2; eid < 15_000; eid++) ecs.removeEntity(scene.world, eid);
    scene.endFrame();
    scene.memory!.restore(snapshot);
  };
}

export function vectorsUntilTheFrameIsFull() {
  const memory = ecs.createMemory(ecs.createWorld(), { entities: 1, frameBytes: 4096 });
  return () => {
    while (memory.frame.tryVector(f32) !== undefined);
    memory.endFrame();
  };
}
