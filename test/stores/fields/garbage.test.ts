import { objectRef } from 'stillheap';
import { removeEntity } from 'stillheap/bitecs';
import { test } from 'vitest';
import { setUp } from '../../bitecs/support.js';
import { expectNoGarbage } from '../../support/garbage.js';

test.each([{}, { capacity: 4 }])('an objectRef in a store with %o makes no garbage, through a rollback', (options) => {
  const { world, memory } = setUp();
  const View = memory.component('View', { mesh: objectRef<object>() }, options);
  const [Kind, snapshot, mesh] = [memory.archetype(View), memory.createSnapshot(), {}];
  return expectNoGarbage(() => {
    const eid = Kind.spawn();
    View.mesh.set(eid, mesh);
    memory.save(snapshot);
    removeEntity(world, eid);
    memory.restore(snapshot);
    if (View.mesh.get(eid) !== mesh) throw new Error('The object did not come back.');
    removeEntity(world, eid);
  });
});
