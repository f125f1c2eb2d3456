import * as stock from 'bitecs';
import { createSnapshotSerializer } from 'bitecs/serialization';
import { f32, i32 } from 'stillheap';
import * as ours from 'stillheap/bitecs';
import type { Step, Suite } from '../suite.js';

const entities = 20_000;
const REPLACED = 1000;
/** How far apart the two restored states are. */
const FRAMES = 8;

type Calls = Pick<typeof stock, 'addEntity' | 'removeEntity' | 'query'>;

/** Fills a world, and returns a frame that replaces entities from all over it and runs three queries. */
function populate(calls: Calls, world: stock.World, components: readonly object[]): () => void {
  const [Position, Velocity, Health] = components;
  const ids = Array.from({ length: entities }, () => calls.addEntity(world, ...components));
  // A snapshot does not copy zeros, and a game has few.
  for (const component of components) for (const column of Object.values(component)) column.fill(7);
  let next = 0;
  return () => {
    const slots = Array.from({ length: REPLACED }, () => (next = (next + 7919) % entities));
    for (const slot of slots) calls.removeEntity(world, ids[slot]);
    for (const terms of [[Position, Velocity], [Position, Health], [Health]]) calls.query(world, terms);
    for (const slot of slots) ids[slot] = calls.addEntity(world, ...components);
  };
}

function rollback(): { readonly saveAndRestore: Step; readonly checksum: Step } {
  const world = ours.createWorld();
  const memory = ours.createMemory(world, { entities });
  const frame = populate(ours, world, [
    memory.component('Position', { x: f32, y: f32 }),
    memory.component('Velocity', { x: f32, y: f32 }),
    memory.component('Health', { hp: i32 }),
  ]);
  const past = [memory.createSnapshot(), memory.createSnapshot()];
  const present = memory.createSnapshot();
  for (const snapshot of past) {
    for (let count = 0; count < FRAMES; count++) frame();
    memory.save(snapshot);
  }
  let turn = 1;
  return {
    // Two states take turns, so that every restore has as much to undo as a real rollback.
    saveAndRestore() {
      memory.save(present);
      memory.restore(past[(turn ^= 1)]);
    },
    checksum: () => memory.checksum(),
  };
}

function serializing(buffer?: ArrayBuffer): Step {
  const world = stock.createWorld();
  const vector = (): object => ({ x: new Float32Array(entities + 1), y: new Float32Array(entities + 1) });
  const components = [vector(), vector(), { hp: new Int32Array(entities + 1) }];
  populate(stock, world, components)();
  const serialize = createSnapshotSerializer(world, components, buffer);
  return () => serialize();
}

export const suites: readonly Suite[] = [
  {
    name: 'snapshots',
    title: 'Save and restore 20,000 entities',
    operations: 1,
    baseline: 'bitECS, serialize only',
    contenders: {
      'stillheap, save + restore': () => rollback().saveAndRestore,
      'stillheap, checksum': () => rollback().checksum,
      'bitECS, serialize only': () => serializing(),
      'bitECS, serialize only, tight buffer': () => serializing(new ArrayBuffer(entities * 48)),
    },
  },
];
