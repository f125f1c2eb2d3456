// Queries that are first asked for while an entity is being removed, in a frame that is then played again.
import * as stock from 'bitecs';
import * as ecs from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { setUp } from '../bitecs/support.js';

describe.each([
  ['our removeEntity', ecs.removeEntity],
  ["bitECS's removeEntity", stock.removeEntity],
  ['removeEntities', (world: stock.World, eid: number) => ecs.removeEntities(world, [eid])],
])('during %s', (_, remove) => {
  function begin() {
    const { world, memory } = setUp();
    const [Unit, Early, Late] = ['Unit', 'Early', 'Late'].map((name) => memory.component(name, {}));
    const [doomed, other] = [0, 1].map(() => ecs.addEntity(world, Unit, Early, Late));
    const snapshot = memory.createSnapshot();
    memory.save(snapshot);
    // An undone frame has made this query, before the one that is observed.
    ecs.query(world, [Early]);
    memory.restore(snapshot);
    return { world, Unit, Early, Late, doomed, other };
  }

  test('a dormant query that an observer reads does not keep the entity', () => {
    const { world, Unit, Early, doomed, other } = begin();
    ecs.observe(world, ecs.onRemove(Unit), () => ecs.query(world, [Early]));
    remove(world, doomed);
    expect(ecs.query(world, [Early])).toEqual([other]);
  });

  test('a dormant query and a new one that an observer observes each hear of it once, in that order', () => {
    const { world, Unit, Early, Late, doomed, other } = begin();
    const heard: unknown[] = [];
    ecs.observe(world, ecs.onRemove(Unit), () => {
      ecs.observe(world, ecs.onRemove(Early), (eid) => heard.push('early', eid));
      ecs.observe(world, ecs.onRemove(Late), (eid) => heard.push('late', eid));
    });
    remove(world, doomed);
    expect(heard).toEqual(['early', doomed, 'late', doomed]);
    expect([ecs.query(world, [Early]), ecs.query(world, [Late])]).toEqual([[other], [other]]);
  });
});
