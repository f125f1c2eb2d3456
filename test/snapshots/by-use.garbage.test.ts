import { f32 } from 'stillheap';
import { addComponent, addEntity, removeComponent } from 'stillheap/bitecs';
import { test } from 'vitest';
import { setUp } from '../bitecs/support.js';
import { expectNoGarbage } from '../support/garbage.js';

test('a component that swings between rare and common is saved and restored with no garbage', async () => {
  const { world, memory } = setUp({ entities: 3000 });
  const Burning = memory.component('Burning', { heat: f32 }, { defaults: { heat: -0.1 } });
  const [rare, common] = [0, 1].map(() => memory.createSnapshot());
  for (let count = 0; count < 3000; count++) addEntity(world);
  await expectNoGarbage(() => {
    for (let eid = 1; eid <= 3000; eid += 5) addComponent(world, eid, Burning);
    memory.save(common);
    for (let eid = 1; eid <= 3000; eid += 5) if (eid % 100 !== 1) removeComponent(world, eid, Burning);
    memory.save(rare);
    memory.restore(common);
    memory.restore(rare);
  });
});
