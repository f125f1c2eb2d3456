import { handle, HandleTable, i32, smallVector } from 'stillheap';
import { addComponent, addEntity, hasComponent, observe, onRemove, query, removeEntity } from 'stillheap/bitecs';
import { describe, expect, test, vi } from 'vitest';
import { callers, setUp, spilledBytes } from '../bitecs/support.js';

describe.each([false, true])('debug: %s', (debug) => {
  test.each(callers)('endFrame takes off what $name added, and its lists go with the frame', ({ api }) => {
    const { world, memory } = setUp({ debug });
    const table = new HandleTable({ capacity: 1 });
    const Hit = memory.component('Hit', { by: smallVector(i32, 2), sound: handle(table) }, { lifetime: 'frame' });
    const [hit, sound] = [query(world, [Hit]), table.create('bang')];
    const ids = [1, 2, 3].map(() => api.addEntity(world, Hit));
    for (let count = 0; count < 20; count++) for (const eid of ids) Hit.by.push(eid, count);
    Hit.sound.set(ids[0], sound);
    table.release(sound);
    api.removeEntity(world, ids[1]);
    expect([spilledBytes(memory), memory.frame.usedBytes > 0, Hit.by.get(ids[2], 19)]).toEqual([0, true, 19]);

    memory.endFrame();
    expect([hit, memory.frame.usedBytes, table.liveCount]).toEqual([[], 0, 0]);
    api.addComponent(world, ids[0], Hit);
    expect(Hit.by.length(ids[0])).toBe(0);
  });
});

test('endFrame visits only the entities that had the component', () => {
  const { world, memory } = setUp({ entities: 10_000 });
  const Hit = memory.component('Hit', {}, { lifetime: 'frame' });
  for (let count = 0; count < 10_000; count++) addEntity(world, Hit);
  memory.endFrame();
  addComponent(world, 5000, Hit);
  const visits = vi.spyOn(memory.inventory.stores[0].rows, 'has');
  memory.endFrame();
  expect(new Set(visits.mock.calls.flat())).toEqual(new Set([5000]));
  expect(hasComponent(world, 5000, Hit)).toBe(false);
});

test('what observers add while the frame ends goes too, and an endless chain is an error', () => {
  const { world, memory } = setUp();
  const [Echo, Hit] = ['Echo', 'Hit'].map((name) => memory.component(name, {}, { lifetime: 'frame' }));
  observe(world, onRemove(Hit), (eid) => addComponent(world, eid, Echo));
  const eid = addEntity(world, Hit);
  memory.endFrame();
  expect(hasComponent(world, eid, Echo)).toBe(false);

  const stop = observe(world, onRemove(Echo), () => addComponent(world, eid, Hit));
  addComponent(world, eid, Hit);
  expect(() => memory.endFrame()).toThrow(/keeps adding/);
  stop();
  memory.endFrame();
  expect(query(world, [Echo])).toEqual([]);
});

test('an entity that reuses an id does not inherit the event', () => {
  const { world, memory } = setUp();
  const Hit = memory.component('Hit', {}, { lifetime: 'frame', capacity: 1 });
  const removed = vi.fn();
  observe(world, onRemove(Hit), removed);
  removeEntity(world, addEntity(world, Hit));
  addEntity(world);
  memory.endFrame();
  expect(removed).toHaveBeenCalledOnce();
});
