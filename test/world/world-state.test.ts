import { expect, test } from 'vitest';
import { addDirectly } from '../../src/world/changes/components.js';
import { QueryFilter } from '../../src/world/queries/query-filter.js';
import { WorldState } from '../../src/world/world-state.js';

test('a world has entities, components, queries and cascades with no bitECS', () => {
  const world = new WorldState({ aliveCount: 0, maxId: 0, dense: [], sparse: [] });
  const rules = { isExclusive: false, cascades: false, onTargetRemoved() {} };
  const anyMark = {};
  world.addRelation({}, rules, anyMark, anyMark);
  const childOf = world.addRelation({}, { ...rules, cascades: true }, {}, {});
  const { component, page, bit, queries } = world.components.register({}, undefined, true);
  const filter = new QueryFilter([{ role: 'all', page, bit }], [], world.masks, world.edges);
  const query = world.queries.add(filter, [queries], false);

  const [parent, child, other] = [1, 2, 3].map(() => world.createEntity());
  for (const eid of [parent, child, other]) addDirectly(world, eid, component);
  world.relating.follow(childOf, child, parent, world.relating.link(childOf, child, parent));
  expect([query.ids, world.edges.holds(child, childOf.id, parent)]).toEqual([[parent, child, other], true]);

  world.removeEntity(parent);
  world.queries.commit();
  expect([query.ids, world.entities.liveCount, world.edges.liveCount]).toEqual([[other], 1, 0]);
});
