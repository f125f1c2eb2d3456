// What a snapshot reserves and copies, and that saving less loses nothing.
import fc from 'fast-check';
import * as lib from 'stillheap';
import { CapacityError, f32, fixedArray, handle, HandleTable, i32, objectRef, smallVector, u8 } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { addComponent, addEntity, query, removeComponent, removeEntity } from 'stillheap/bitecs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { setUp } from '../bitecs/support.js';

const COUNT = 4000;
/** Only Node can tell. */
const bufferBytes = 'memoryUsage' in process ? () => process.memoryUsage().arrayBuffers : undefined;
const reservedBytes = (memory: ecs.Memory) => memory.report().tables.find(({ name }) => name === 'snapshots')!.bytes;

/** The bytes that one snapshot takes and that a save copies, for 4,000 entities and whatever `add` adds. */
function costOf(add: (scene: ReturnType<typeof setUp>) => void, options = {}) {
  const scene = setUp({ entities: COUNT, heapBytes: 1 << 28, ...options });
  const { world, memory } = scene;
  const Position = memory.component('Position', { x: f32, y: f32 });
  for (let count = 0; count < COUNT; count++) Position.x[addEntity(world, Position)] = 1;
  add(scene);
  const before = bufferBytes?.() ?? 0;
  const snapshot = memory.createSnapshot();
  const copies = vi.spyOn(Uint8Array.prototype as { set(source: Uint8Array): void }, 'set');
  memory.save(snapshot);
  const copied = copies.mock.calls.reduce((sum, [source]) => sum + source.length, 0);
  copies.mockRestore();
  return { copied, reserved: reservedBytes(memory), allocated: (bufferBytes?.() ?? 0) - before };
}

const everyKind = () => ({
  x: f32,
  matrix: fixedArray(f32, 16),
  list: smallVector(i32, 4),
  text: lib.fixedString(32),
  skin: handle(new HandleTable({ capacity: 1 })),
  mesh: objectRef(),
});
const declare = (memory: ecs.Memory, count: number, schema: () => lib.Schema) =>
  Array.from({ length: count }, (_, index) => memory.component(`C${index}`, schema()));

describe('a snapshot costs little more', () => {
  test.each<[string, Parameters<typeof costOf>[0], object?]>([
    ['for a budget that is not used', () => {}, { entities: 200_000, spillBytes: 1 << 24 }],
    ['for components that no entity has', ({ memory }) => void declare(memory, 65, everyKind)],
    [
      'for components that few entities have',
      ({ world, memory }) => {
        for (const Rare of declare(memory, 10, () => ({ x: f32, list: smallVector(i32, 4) }))) {
          for (let eid = 7; eid < COUNT; eid += 400) addComponent(world, eid, Rare);
        }
      },
    ],
    [
      'for a component that only the first entities have',
      ({ world, memory }) => {
        const Early = memory.component('Early', { matrix: fixedArray(f32, 4) }, { defaults: { matrix: [1, 1, 1, 1] } });
        for (let eid = 1; eid < 500; eid++) addComponent(world, eid, Early);
      },
    ],
    ['for an allocator that is nearly empty', ({ memory }) => new lib.TlsfAllocator(memory.heap, { bytes: 1 << 22 })],
    [
      'for queries that match nothing',
      ({ world }) => {
        for (let count = 0; count < 100; count++) query(world, [{}]);
      },
    ],
  ])('%s', (_, add, options) => {
    const [plain, cost] = [costOf(() => {}), costOf(add, options)];
    expect(plain.copied).toBeGreaterThan(COUNT * 4 * 3);
    expect(cost.copied).toBeLessThan(plain.copied * 1.6);
    expect(cost.reserved).toBeLessThan(plain.reserved * 1.6);
    if (bufferBytes) expect(cost.allocated).toBeLessThan(plain.reserved * 1.6);
  });
});

test('any snapshot of a world whose components thin out and fill up restores every value', () => {
  const range = fc.record({ which: fc.nat(3), from: fc.nat(2499), step: fc.constantFrom(1, 3, 90, 900) });
  const kinds = ['add', 'add', 'remove', 'kill', 'spawn', 'save', 'save', 'restore', 'restore'];
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.constantFrom(...kinds), range), { minLength: 12, maxLength: 24 }), (steps) => {
      const { world, memory } = setUp({ entities: 2501 });
      const skins = new HandleTable({ capacity: 1 });
      const skin = skins.create('skin');
      const schema = {
        n: u8,
        pair: fixedArray(i32, 2),
        list: smallVector(i32, 1),
        skin: handle(skins),
        mesh: objectRef(),
      };
      const components = [{}, {}, { capacity: 2501 }, { clean: false }].map((options, index) =>
        memory.component(`C${index}`, schema, options),
      );
      const shown = (C, eid) =>
        `${eid} ${C.n[ecs.rowOf(C, eid)]} ${C.list.toArray(eid)} ${C.skin.get(eid)} ${C.mesh.get(eid)}`;
      // Whole columns, where rows that no entity has are promised too.
      const read = () => [
        memory.checksum(),
        components[3].n.join(),
        ...components.map(
          (C) => `${C.pair.view.join()} ${Array.from(query(world, [C]), (eid) => shown(C, eid)).join()}`,
        ),
      ];
      const snapshots = [0, 1].map(() => memory.createSnapshot());
      const states: unknown[] = [];
      for (let count = 0; count < 1500; count++) addEntity(world);
      steps.forEach(([kind, { which, from, step }], turn) => {
        const [C, slot] = [components[which], which & 1];
        if (kind === 'save') {
          states[slot] = read();
          memory.save(snapshots[slot]);
        } else if (kind === 'restore' && states[slot] !== undefined) {
          memory.restore(snapshots[slot]);
          expect(read()).toEqual(states[slot]);
        }
        for (let eid = 1 + (from % (step * 200)); eid <= 2501; eid += step) {
          if (kind === 'spawn') ecs.tryAddEntity(world);
          else if (kind === 'kill') removeEntity(world, eid);
          else if (kind === 'remove' && ecs.entityExists(world, eid)) removeComponent(world, eid, C);
          else if (kind === 'add' && ecs.entityExists(world, eid)) {
            addComponent(world, eid, C);
            C.n[ecs.rowOf(C, eid)] = turn + 1;
            C.pair.set(eid, 1, -eid);
            C.list.push(eid, turn);
            C.skin.set(eid, skin);
            C.mesh.set(eid, turn);
          }
        }
      });
      memory.dispose();
      skins.release(skin);
      expect(skins.liveCount).toBe(0);
    }),
    { numRuns: 40 },
  );
});

test('row 0 of a component that no entity has is rolled back', () => {
  const { memory } = setUp();
  const Game = memory.component('Game', { tick: i32 });
  const snapshot = memory.createSnapshot();
  Game.tick[0] = 5;
  memory.save(snapshot);
  Game.tick[0] = 9;
  memory.restore(snapshot);
  expect(Game.tick[0]).toBe(5);
});

test('a save that the machine has no memory for leaves the snapshot as it was, wherever it fails', () => {
  onTestFinished(() => void vi.unstubAllGlobals());
  const { world, memory } = setUp({ entities: COUNT });
  const [Common, Rare] = declare(memory, 2, everyKind);
  const ChildOf = ecs.createRelation();
  query(world, [Common]);
  addEntity(world, Common, Rare);
  const [snapshot, spare] = [0, 1].map(() => memory.createSnapshot());
  const early = memory.checksum();
  memory.save(snapshot);
  for (let count = 1; count < COUNT; count++) addEntity(world, Common, ...(count % 40 === 0 ? [Rare, ChildOf(1)] : []));
  new lib.LinearAllocator(memory.heap, { bytes: 512 }).allocate(8);
  const late = memory.checksum();
  memory.save(spare);

  /** Lets one more buffer be made than the last attempt had. */
  function attempt() {
    let left = 1;
    const construct = (Kind, args) => {
      if (typeof args[0] === 'number' && args[0] > 64 && left-- <= 0)
        throw new RangeError('Array buffer allocation failed');
      return new Kind(...args);
    };
    for (const Kind of [Uint8Array, Int32Array]) vi.stubGlobal(Kind.name, new Proxy(Kind, { construct }));
    try {
      return memory.save(snapshot);
    } catch (error) {
      return error;
    } finally {
      vi.unstubAllGlobals();
    }
  }
  let failures = 0;
  for (let error = attempt(); error !== undefined; error = attempt()) {
    expect([error instanceof CapacityError, memory.checksum(), ++failures < 100]).toEqual([true, late, true]);
    memory.restore(snapshot);
    expect(memory.checksum()).toBe(early);
    memory.restore(spare);
  }
  expect(failures).toBeGreaterThan(5);
  removeEntity(world, 1);
  memory.restore(snapshot);
  expect(memory.checksum()).toBe(late);
});
