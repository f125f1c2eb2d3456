import * as wire from 'bitecs/serialization';
import {
  entityRef,
  f32,
  f64,
  fixedString,
  handle,
  HandleTable,
  i8,
  ObjectPool,
  pooled,
  smallVector,
  staticVector,
  u32,
} from 'stillheap';
import { addEntity, query, removeEntity } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { setUp } from './support.js';

function peer() {
  const { world, memory } = setUp();
  const Body = memory.component('Body', { x: f32, mass: f64, team: i8, flags: u32 });
  const Boss = memory.component('Boss', {}, { capacity: 2 });
  return { world, memory, Body, Boss, components: [Body, Boss] };
}

test('numeric columns and tags travel through the snapshot serializer', () => {
  const [from, to] = [peer(), peer()];
  removeEntity(from.world, [addEntity(from.world), addEntity(from.world, from.Body, from.Boss)][0]);
  const values = { x: 1.5, mass: Math.PI, team: -3, flags: 2 ** 32 - 1 };
  for (const [key, value] of Object.entries(values)) from.Body[key][2] = value;
  const packet = wire.createSnapshotSerializer(from.world, from.components, new ArrayBuffer(4096))();
  wire.createSnapshotDeserializer(to.world, to.components)(packet);

  expect(query(to.world, to.components)).toEqual([1]);
  expect(Object.keys(values).map((key) => to.Body[key][1])).toEqual(Object.values(values));
});

test.each([
  ['smallVector', { field: smallVector(f32, 2) }, {}],
  ['staticVector', { field: staticVector(f32, 2) }, {}],
  ['fixedString', { field: fixedString(4) }, {}],
  ['handle', { field: handle(new HandleTable({ capacity: 1 })) }, {}],
  ['pooled', { field: pooled(new ObjectPool({ capacity: 1, create: () => ({}) })) }, {}],
  ['entityRef', { field: entityRef }, {}],
  ['pooled rows', { field: f32 }, { capacity: 4 }],
])('the serializers refuse %s, and never send a wrong value', (kind, schema, options) => {
  const { world, memory } = setUp();
  const components = [memory.component('Odd', schema, options)];
  const message = kind === 'pooled rows' ? /pooled rows do not travel/ : /Invalid array type for property field/;
  expect(() => wire.createSoASerializer(components, { buffer: new ArrayBuffer(64) })).toThrow(message);
  expect(() => wire.createSnapshotSerializer(world, components, new ArrayBuffer(64))()).toThrow(message);
  expect(() => wire.createSnapshotDeserializer(world, components)).toThrow(message);
});
