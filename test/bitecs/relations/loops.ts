// Frames with relations that must make no garbage. Each export sets a world up and returns its step.
import { f32 } from 'stillheap';
import * as ecs from 'stillheap/bitecs';

const COUNT = 100;

function createScene(hasMemory = true, options = {}) {
  const world = ecs.createWorld();
  const memory = hasMemory ? ecs.createMemory(world, { entities: 5000, ...options }) : undefined;
  const Position = memory?.component('Position', { x: f32 }) ?? {};
  const ChildOf = ecs.createRelation({ autoRemoveSubject: true, exclusive: true, onTargetRemoved() {} });
  return { world, memory: memory!, Position, ChildOf };
}

function createFamilies(hasMemory: boolean) {
  const { world, memory, Position, ChildOf } = createScene(hasMemory);
  const Child = memory?.archetype(Position);
  const Tag = {};
  const parents = new Int32Array(COUNT);
  const children: unknown[] = [Position, undefined];
  let seen = 0;
  for (const hook of [ecs.onAdd, ecs.onRemove]) {
    ecs.observe(world, hook(ChildOf(ecs.Wildcard)), (eid) => (seen ^= eid));
    ecs.observe(world, hook(ChildOf(1)), (eid) => (seen ^= eid));
  }
  const step = () => {
    for (let index = 0; index < COUNT; index++) {
      ecs.removeEntity(world, parents[index]);
      const parent = (parents[index] = ecs.addEntity(world, Position));
      const child = ecs.addEntity(world, Position, ChildOf(parent));
      ecs.addComponent(world, ecs.addEntity(world, Position), ChildOf(child));
      if (Child) seen ^= Child.spawnChild(ChildOf, parent) ^ Child.trySpawnChild(ChildOf, child);
      children[1] = ChildOf(parent);
      seen ^= ecs.query(world, children).length;
      ecs.addComponent(world, child, Tag);
      ecs.removeComponent(world, child, Position);
    }
    return seen;
  };
  return { memory, step };
}

export const families = () => createFamilies(true).step;
export const familiesWithoutMemory = () => createFamilies(false).step;

export function retargeting() {
  const { world, Position } = createScene();
  const [Aims, Likes] = [ecs.createRelation(ecs.makeExclusive), ecs.createRelation()];
  for (let count = 0; count < COUNT; count++) ecs.addEntity(world, Position);
  const aiming = [Aims(ecs.Wildcard), ecs.Not(Aims(1))];
  let turn = 0;
  return () => {
    let seen = 0;
    turn = (turn + 1) % COUNT;
    for (let eid = 1; eid <= COUNT; eid++) {
      const target = 1 + ((eid * 7 + turn) % COUNT);
      ecs.addComponent(world, eid, Aims(target));
      ecs.tryAddComponent(world, eid, Likes(target));
      if (ecs.hasComponent(world, eid, Likes(target))) seen ^= ecs.targetOf(world, eid, Aims);
      ecs.removeComponent(world, eid, Likes(target));
    }
    return seen + ecs.query(world, aiming).length;
  };
}

export function prefabInstances() {
  const { world, memory, Position } = createScene();
  const Health = memory.component('Health', { hp: f32 }, { capacity: COUNT + 2 });
  const [Enemy, Orc] = [ecs.addPrefab(world), ecs.addPrefab(world)];
  ecs.addComponents(world, Enemy, Position, ecs.createRelation()(ecs.addEntity(world)));
  ecs.addComponents(world, Orc, ecs.IsA(Enemy), Health);
  const enemies = [Health, ecs.IsA(Enemy)];
  const orcs = new Int32Array(COUNT);
  return () => {
    for (let index = 0; index < COUNT; index++) {
      ecs.removeEntity(world, orcs[index]);
      orcs[index] = ecs.addEntity(world, ecs.IsA(Orc));
    }
    return ecs.query(world, enemies).length;
  };
}

function createHierarchy(options = {}) {
  const { world, memory, Position, ChildOf } = createScene(true, options);
  for (let count = 0; count < COUNT; count++) ecs.addEntity(world, Position);
  const ordered = [Position, ecs.Hierarchy(ChildOf)];
  const orderedChildren = [ChildOf(1), ecs.Hierarchy(ChildOf)];
  const second = [ecs.Hierarchy(ChildOf, 1)];
  let turn = 0;
  const step = () => {
    turn = (turn + 1) % 8;
    for (let eid = 2; eid <= COUNT; eid++)
      ecs.addComponent(world, eid, ChildOf(1 + ((eid * 31 + turn * 17) % (eid - 1))));
    const depths = ecs.getHierarchyDepth(world, COUNT, ChildOf) + ecs.getMaxHierarchyDepth(world, ChildOf);
    return depths + ecs.query(world, ordered)[9] + ecs.query(world, orderedChildren)[0] + ecs.query(world, second)[0];
  };
  return { memory, step };
}

export const hierarchyById = () => createHierarchy({ queryOrder: ecs.byId }).step;
export const hierarchy = () => createHierarchy().step;

export function rollback() {
  const steps = [createFamilies(true), createHierarchy()].map(({ memory, step }) => {
    const snapshot = memory.createSnapshot();
    return () => {
      step();
      memory.save(snapshot);
      step();
      memory.restore(snapshot);
      return memory.checksum();
    };
  });
  return () => steps[0]() ^ steps[1]();
}
