// An observer of `onAdd(Not(...))` runs inside `addEntity`.
import { entityRef } from 'stillheap';
import { deserialize, getAllEntities, hasComponent, Not, observe, onAdd, query, serialize } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { callers, setUp } from './support.js';

describe.each(callers)('with $name, the observer of a birth', ({ api }) => {
  function setUpObserver(act) {
    const { world, memory } = setUp();
    const Owned = memory.component('Owned', { by: entityRef });
    const Other = memory.component('Other', {});
    const stop = observe(world, onAdd(Not(Owned)), (eid) => {
      stop();
      act(eid);
    });
    const later = query(world, [Not(Other)]);
    const expectSavable = (eids: number[]) => {
      const snapshot = memory.createSnapshot();
      memory.endFrame();
      memory.save(snapshot);
      memory.restore(snapshot);
      deserialize(memory, serialize(memory));
      expect([...getAllEntities(world)]).toEqual(eids);
    };
    return { world, Owned, later, expectSavable };
  }

  test('can remove the entity, which is then in no list', () => {
    const { world, later, expectSavable } = setUpObserver((eid) => api.removeEntity(world, eid));
    api.addEntity(world);
    expectSavable([]);
    expect(later).toEqual([]);
  });

  test('can give it components, and refer to it from an entity that it adds', () => {
    const { world, Owned, expectSavable } = setUpObserver((eid) => {
      api.addComponent(world, eid, Owned);
      Owned.by.set(api.addEntity(world, Owned), eid);
    });
    const eid = api.addEntity(world);
    expectSavable([1, 2]);
    expect([hasComponent(world, eid, Owned), Owned.by.get(2)]).toEqual([true, eid]);
  });

  test('can throw, and leaves a whole entity', () => {
    const { world, Owned, expectSavable } = setUpObserver(() => {
      throw new RangeError('mine');
    });
    expect(() => api.addEntity(world)).toThrow(RangeError);
    expect(api.addComponent(world, 1, Owned)).toBe(true);
    expectSavable([1]);
  });
});
