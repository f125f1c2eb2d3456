// The calls that must return a new array or buffer: on our world they make no more garbage than on a stock one.
import * as stock from 'bitecs';
import { createObserverSerializer, createSnapshotSerializer } from 'bitecs/serialization';
import * as ours from 'stillheap/bitecs';
import { measureGarbage } from 'stillheap/testing';
import { expect, test } from 'vitest';

function createScene(api) {
  const world = api.createWorld();
  const [Position, Tag] = [{ x: new Float32Array(1000) }, {}];
  const ChildOf = api.createRelation();
  for (let count = 0; count < 200; count++) api.addEntity(world, Position, Tag);
  for (let child = 101; child <= 120; child++) api.addComponent(world, child, ChildOf(1));
  let turn = 0;
  const replaceOne = () => {
    api.removeEntity(world, 150 + (turn = (turn + 7) % 50));
    api.addEntity(world, Position, Tag);
  };
  return { world, Position, Tag, ChildOf, replaceOne };
}

const cases = {
  getAllEntities:
    (api, { world }) =>
    () =>
      api.getAllEntities(world),
  'getAllEntities, after a change':
    (api, { world, replaceOne }) =>
    () => (replaceOne(), api.getAllEntities(world)),
  getEntityComponents:
    (api, { world }) =>
    () =>
      api.getEntityComponents(world, 5),
  'getEntityComponents of a child':
    (api, { world }) =>
    () =>
      api.getEntityComponents(world, 101),
  getRelationTargets:
    (api, { world, ChildOf }) =>
    () =>
      api.getRelationTargets(world, 101, ChildOf),
  'getRelationTargets, with none':
    (api, { world, ChildOf }) =>
    () =>
      api.getRelationTargets(world, 5, ChildOf),
  'the snapshot serializer': (_, { world, Position, ChildOf }) =>
    createSnapshotSerializer(world, [Position, ChildOf], new ArrayBuffer(1 << 14)),
  'the observer serializer': (_, { world, Position, Tag, replaceOne }) => {
    const serialize = createObserverSerializer(world, Tag, [Position], { buffer: new ArrayBuffer(1 << 12) });
    return () => (replaceOne(), serialize());
  },
};

test.each(Object.entries(cases))('%s makes no more garbage than in bitECS', async (_, makeStep) => {
  const measure = (api, scene) => measureGarbage(makeStep(api, createScene(scene)), { warmUpMs: 300 });
  const limit = await measure(stock, stock);
  expect(limit).toBeGreaterThan(0);
  // Both make the same arrays, so allow for the meter's rounding.
  for (const api of [ours, stock]) expect(await measure(api, ours)).toBeLessThanOrEqual(limit * 1.01 + 1);
});
