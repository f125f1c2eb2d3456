import { f32, handle, HandleTable, i32, ObjectPool, pooled, SmallVector, TlsfAllocator, UsageError } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { setUp } from '../bitecs/support.js';

/** Each has the library run `callback` in the middle of one of its calls. */
const callbacks = {
  onAdd({ world, Boss }, callback) {
    ecs.observe(world, ecs.onAdd(Boss), callback);
    ecs.addEntity(world, Boss);
  },
  onRemove({ world, Boss }, callback) {
    ecs.observe(world, ecs.onRemove(Boss), callback);
    ecs.removeEntity(world, ecs.addEntity(world, Boss));
  },
  onSet({ world, Boss }, callback) {
    ecs.observe(world, ecs.onSet(Boss), callback);
    ecs.setComponent(world, ecs.addEntity(world), Boss, {});
  },
  onGet({ world, Boss }, callback) {
    ecs.observe(world, ecs.onGet(Boss), callback);
    ecs.getComponent(world, ecs.addEntity(world, Boss), Boss);
  },
  "a pair's observer"({ world }, callback) {
    const pair = ecs.createRelation()(ecs.addEntity(world));
    ecs.observe(world, ecs.onAdd(pair), callback);
    ecs.addEntity(world, pair);
  },
  onTargetRemoved({ world }, callback) {
    const target = ecs.addEntity(world);
    ecs.addEntity(world, ecs.createRelation({ onTargetRemoved: callback })(target));
    ecs.removeEntity(world, target);
  },
  "a pool's create"({ world, memory }, callback) {
    const pool = new ObjectPool({ capacity: 1, initialCount: 0, create: () => (callback(), {}) });
    ecs.addEntity(world, memory.component('Voice', { voice: pooled(pool) }));
  },
  "a pool's reset"({ memory }, callback) {
    const pool = new ObjectPool({ capacity: 1, create: () => ({}), reset: callback });
    memory.component('Voice', { voice: pooled(pool) });
    pool.release(pool.acquire());
  },
  "a handle's disposer"({ memory }, callback) {
    const table = new HandleTable({ capacity: 1, dispose: callback });
    memory.component('Sound', { sound: handle(table) });
    table.release(table.create('hiss'));
  },
  'a visitor of walk'({ memory }, callback) {
    new TlsfAllocator(memory.heap, { bytes: 4096 }).walk(callback);
  },
  'a comparator'({ memory }, callback) {
    const list = new SmallVector(new TlsfAllocator(memory.heap, { bytes: 4096 }), i32, 2);
    list.append([2, 1]);
    list.sort(() => (callback(), 0));
  },
  migrate({ memory, bytes }, callback) {
    ecs.deserialize(memory, bytes, { version: 1, migrate: callback });
  },
};

function setUpScene() {
  const { world, memory } = setUp({ heapBytes: 1 << 18 });
  const Boss = memory.component('Boss', { hp: f32 });
  const [snapshot, bytes] = [memory.createSnapshot(), ecs.serialize(memory)];
  memory.save(snapshot);
  const calls = {
    save: () => memory.save(snapshot),
    restore: () => memory.restore(snapshot),
    serialize: () => ecs.serialize(memory),
    serializeInto: () => ecs.serializeInto(memory, new Uint8Array(4096)),
    deserialize: () => ecs.deserialize(memory, bytes),
  };
  return { world, memory, Boss, bytes, calls };
}

describe.each(Object.keys(callbacks))('inside %s', (name) => {
  test('every call that needs the world at rest is refused, and another world is not affected', () => {
    const [scene, other] = [setUpScene(), setUpScene()];
    let count = 0;
    callbacks[name](scene, () => {
      for (const [call, run] of Object.entries(scene.calls)) {
        expect(run).toThrow(UsageError);
        expect(run).toThrow(`${call} cannot be called inside`);
      }
      for (const run of Object.values(other.calls)) run();
      count++;
    });
    expect(count).toBeGreaterThan(0);
  });

  test('an error leaves the world at rest', () => {
    const scene = setUpScene();
    let isArmed = true;
    const fail = () => {
      if (!isArmed) return;
      isArmed = false;
      throw new RangeError('mine');
    };
    expect(() => callbacks[name](scene, fail)).toThrow(RangeError);
    expect(scene.calls.save).not.toThrow();
  });
});
