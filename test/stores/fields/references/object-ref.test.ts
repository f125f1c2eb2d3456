import { objectRef, UsageError } from 'stillheap';
import { addComponent, addEntity, removeComponent, removeEntity } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { layouts, setUp } from '../../every-field.js';

describe.each(layouts)('in the layout %o', (layout) => {
  function setUpViews(options = {}) {
    const { world, memory } = setUp();
    const View = memory.component('View', { mesh: objectRef<object>() }, { ...layout, ...options });
    const [eid, mesh] = [addEntity(world, View), {}];
    View.mesh.set(eid, mesh);
    return { world, memory, View, eid, mesh };
  }

  test('the object goes with the component', () => {
    const { world, View, eid, mesh } = setUpViews();
    expect(View.mesh.get(eid)).toBe(mesh);
    removeComponent(world, eid, View);
    expect(() => View.mesh.get(eid)).toThrow(UsageError);
    addComponent(world, eid, View);
    expect(View.mesh.get(eid)).toBeUndefined();
  });

  test('a restore brings back the very object, and leaves none in a row that was not in use', () => {
    const { world, memory, View, eid, mesh } = setUpViews();
    const snapshot = memory.createSnapshot();
    memory.save(snapshot);
    const saved = memory.checksum();
    View.mesh.set(eid, undefined);
    expect(memory.checksum()).not.toBe(saved);
    View.mesh.set(addEntity(world, View), {});
    removeEntity(world, eid);
    memory.restore(snapshot);

    expect(View.mesh.get(eid)).toBe(mesh);
    expect(memory.checksum()).toBe(saved);
    expect(View.mesh.get(addEntity(world, View))).toBeUndefined();
  });

  test('with `snapshot: false` it stays as it is', () => {
    const { memory, View, eid } = setUpViews({ snapshot: false });
    const [snapshot, later] = [memory.createSnapshot(), {}];
    memory.save(snapshot);
    View.mesh.set(eid, later);
    memory.restore(snapshot);
    expect(View.mesh.get(eid)).toBe(later);
  });
});
