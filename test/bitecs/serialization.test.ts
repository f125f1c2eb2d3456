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
import { addComponent, addEntity, query, removeComponent, removeEntity } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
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

describe("the diff serializer, with `clean: false` on the receiver's side", () => {
  function link(clean: boolean) {
    const [server, client] = [true, clean].map((isClean) => {
      const { world, memory } = setUp({ heapBytes: 1 << 17 });
      const Health = memory.component('Health', { hp: f32, team: i8 }, { defaults: { hp: 100 }, clean: isClean });
      return { world, memory, Health, Net: {} };
    });
    const { world, Net, Health } = server;
    const ids = new Map<number, number>();
    const sendShape = wire.createObserverSerializer(world, Net, [Health], { buffer: new ArrayBuffer(256) });
    const sendValues = wire.createSoASerializer([Health], { diff: true, buffer: new ArrayBuffer(256) });
    const takeShape = wire.createObserverDeserializer(client.world, client.Net, [client.Health]);
    const takeValues = wire.createSoADeserializer([client.Health], { diff: true });
    /** Returns the hp that the client then has for entity 1. */
    const tick = () => {
      takeShape(sendShape(), ids);
      takeValues(sendValues(query(world, [Net, Health])), ids);
      return client.Health.hp[ids.get(1)!];
    };
    const spawn = (hp: number) => {
      const eid = addEntity(world, Net, Health);
      [Health.hp[eid], Health.team[eid]] = [hp, 1];
    };
    return { world, Health, client, tick, spawn };
  }

  type Link = ReturnType<typeof link>;
  const stories: Record<string, (link: Link) => number> = {
    'a component comes back with the same value'({ world, Health, tick, spawn }) {
      spawn(30);
      tick();
      removeComponent(world, 1, Health);
      tick();
      addComponent(world, 1, Health);
      return (Health.hp[1] = 30);
    },
    'a new entity takes an id and has the same value'({ world, tick, spawn }) {
      spawn(30);
      tick();
      removeEntity(world, 1);
      tick();
      spawn(30);
      return 30;
    },
    'the first value is 0, and the default is not': ({ spawn }) => (spawn(0), 0),
  };

  test.each(Object.keys(stories))('%s', (name) => {
    const [kept, cleaned] = [link(false), link(true)];
    const hp = stories[name](kept);
    stories[name](cleaned);
    expect([kept.tick(), cleaned.tick()]).toEqual([hp, 100]);
  });

  test('an archetype keeps the values too, and the checksum covers them', () => {
    const { world, memory, Health } = link(false).client;
    const archetype = memory.archetype(Health);
    Health.hp[archetype.spawn()] = 7;
    removeEntity(world, 1);
    expect(Health.hp[archetype.spawn()]).toBe(7);
    const before = memory.checksum();
    Health.hp[1] = 8;
    expect(memory.checksum()).not.toBe(before);
    expect(() => memory.component('Bad', {}, { clean: 0 as never })).toThrow(/clean must be true or false/);
  });
});
