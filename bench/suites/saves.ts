import * as stock from 'bitecs';
import { createSnapshotDeserializer, createSnapshotSerializer } from 'bitecs/serialization';
import { f32, i32 } from 'stillheap';
import * as ours from 'stillheap/bitecs';
import type { Step, Suite } from '../suite.js';

type Calls = Pick<typeof stock, 'addEntity' | 'removeEntity' | 'query'>;
type Columns = Readonly<Record<string, Float32Array | Int32Array>>;

/** What bitECS's serializer writes for an entity with these components. */
const STOCK_BYTES_PER_ENTITY = 40;
const FRAMES = 8;

/**
 * Fills a world, and replaces a twentieth of it in each of some frames, so that no order is the plain one.
 * One in a hundred is left dead. Returns a step that replaces one more, so that no two saves are of the same world.
 */
function populate(calls: Calls, world: stock.World, components: readonly Columns[], entities: number): Step {
  const [Position, Velocity, Health] = components;
  const ids = Array.from({ length: entities }, () => calls.addEntity(world, ...components));
  for (let frame = 0, next = 0; frame < FRAMES; frame++) {
    const slots = Array.from({ length: entities / 20 }, () => (next = (next + 7919) % entities));
    for (const slot of slots) calls.removeEntity(world, ids[slot]);
    for (const terms of [[Position, Velocity], [Position, Health], [Health]]) calls.query(world, terms);
    for (const slot of slots) ids[slot] = calls.addEntity(world, ...components);
  }
  for (const column of components.flatMap(Object.values)) for (const eid of ids) column[eid] = eid * 1.25;
  for (const eid of ids.filter((_, index) => index % 100 === 0)) calls.removeEntity(world, eid);
  const live = ids.filter((_, index) => index % 100 !== 0);
  let slot = 0;
  return () => {
    calls.removeEntity(world, live[(slot = (slot + 7919) % live.length)]);
    live[slot] = calls.addEntity(world, Position, Velocity, Health);
  };
}

function ourWorld(entities: number) {
  const world = ours.createWorld();
  const memory = ours.createMemory(world, { entities });
  const vector = (name: string): Columns => memory.component(name, { x: f32, y: f32 });
  const components = [vector('Position'), vector('Velocity'), memory.component('Health', { hp: i32 })];
  return { memory, change: populate(ours, world, components, entities) };
}

function stockWorld(entities: number) {
  const world = stock.createWorld();
  const vector = (): Columns => ({ x: new Float32Array(entities + 1), y: new Float32Array(entities + 1) });
  const components = [vector(), vector(), { hp: new Int32Array(entities + 1) }];
  const change = populate(stock, world, components, entities);
  const write = createSnapshotSerializer(world, components, new ArrayBuffer(4 + entities * STOCK_BYTES_PER_ENTITY));
  return { world, components, change, write };
}

/** Our buffer is no longer than what bitECS writes, so the run fails if our bytes are more. */
function writeInto(entities: number): Step {
  const { memory, change } = ourWorld(entities);
  const buffer = new Uint8Array(memory.report().entities.used * STOCK_BYTES_PER_ENTITY);
  return () => (change(), ours.serializeInto(memory, buffer));
}

function write(entities: number): Step {
  const { memory, change } = ourWorld(entities);
  return () => (change(), ours.serialize(memory).length);
}

function load(entities: number): Step {
  const { memory, change } = ourWorld(entities);
  const saves = [0, 1].map(() => {
    for (let count = 0; count < entities / 2; count++) change();
    return ours.serialize(memory);
  });
  let turn = 0;
  // Two saves take turns, so that each load has a different world to replace.
  return () => ours.deserialize(memory, saves[(turn ^= 1)]);
}

function stockWrite(entities: number): Step {
  const { change, write } = stockWorld(entities);
  return () => (change(), write().byteLength);
}

/** bitECS adds to a world, so replacing one is a reset and a load. Its queries are left for the game to make again. */
function stockLoad(entities: number): Step {
  const { world, components, write } = stockWorld(entities);
  const bytes = write();
  return () => {
    stock.resetWorld(world);
    return createSnapshotDeserializer(world, components)(bytes).size;
  };
}

const [SOME, MANY] = [20_000, 200_000];

export const suites: readonly Suite[] = [
  {
    name: 'saves-write',
    title: 'Write a save, for each entity',
    operations: SOME,
    operationsOf: { 'serializeInto, 200,000': MANY },
    baseline: 'bitECS, tight buffer, 20,000',
    contenders: {
      'serializeInto, 20,000': () => writeInto(SOME),
      'serialize, 20,000': () => write(SOME),
      'serializeInto, 200,000': () => writeInto(MANY),
      'bitECS, tight buffer, 20,000': () => stockWrite(SOME),
    },
  },
  {
    name: 'saves-load',
    title: 'Load a save, for each entity',
    operations: SOME,
    operationsOf: { 'deserialize, 200,000': MANY },
    baseline: 'bitECS, 20,000',
    contenders: {
      'deserialize, 20,000': () => load(SOME),
      'deserialize, 200,000': () => load(MANY),
      'bitECS, 20,000': () => stockLoad(SOME),
    },
  },
];
