// What `replace` does to a scene, by `removeEntities` and `spawnMany`. Each step returns what `replace` would.
import { Heap, LinearAllocator, StaticVector, f32, i32, u32 } from 'stillheap';
import { createMemory, createWorld, query, removeEntities } from 'stillheap/bitecs';
import type { Step } from '../suite.js';
import { addIdleQueries } from './bitecs.js';

export function replaceInBatches(entities: number, batch: number, idleQueries = 0): Step {
  const world = createWorld();
  const memory = createMemory(world, { entities });
  const Position = memory.component('Position', { x: f32, y: f32 });
  const Velocity = memory.component('Velocity', { x: f32, y: f32 });
  const Health = memory.component('Health', { hp: i32 });
  const archetype = memory.archetype(Position, Velocity, Health);
  const [moving, targets, living] = [[Position, Velocity], [Position, Health], [Health]];
  addIdleQueries(query, world, [Position, Velocity, Health], idleQueries);
  const allocator = new LinearAllocator(new Heap({ bytes: 16 * batch }), { bytes: 8 * batch });
  const spawned = new StaticVector(allocator, u32, batch);
  const batches = Array.from({ length: entities / batch }, () => new Uint32Array(batch));

  /** Sets the values that every other contender sets. */
  function spawn(slots: Uint32Array, firstHp: number): void {
    spawned.clear();
    archetype.spawnMany(batch, spawned);
    for (let index = 0; index < batch; index++) {
      const eid = spawned.get(index);
      Position.x[eid] = 0;
      Position.y[eid] = 0;
      Velocity.x[eid] = 1;
      Velocity.y[eid] = 2;
      Health.hp[eid] = (firstHp + index) & 127;
      slots[index] = eid;
    }
  }

  batches.forEach((slots, turn) => {
    spawn(slots, 0);
    slots.forEach((eid, index) => (Health.hp[eid] = (turn * batch + index) % 97));
  });
  let turn = 0;
  return () => {
    const slots = batches[turn];
    let lostHp = 0;
    for (let index = 0; index < batch; index++) lostHp += Health.hp[slots[index]];
    removeEntities(world, slots);
    spawn(slots, turn * batch + lostHp);
    turn = (turn + 1) % batches.length;
    const found = query(world, moving).length + query(world, targets).length + query(world, living).length;
    memory.endFrame();
    return lostHp + found;
  };
}
