import * as stock from 'bitecs';
import fc from 'fast-check';
import { CapacityError, f32, f64, Heap, i32, LinearAllocator, ObjectPool, pooled, smallVector } from 'stillheap';
import { SmallVector, StaticVector, u8, UsageError } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { EntityTable } from '../../src/world/entities/entity-table.js';
import { spilledBytes } from '../bitecs/support.js';
import { setUp } from '../stores/every-field.js';

const vectorOn = (memory: { heap: Heap }, type: typeof i32 | typeof u8 = i32) =>
  new SmallVector(new LinearAllocator(memory.heap, { bytes: 1 << 14 }), type, 2);

test('batches leave the world as loops do', () => {
  function createGame(entities: number, isObserved: boolean) {
    const { world, memory } = setUp({ entities, heapBytes: 1 << 21 });
    const Position = memory.component('Position', { x: f32, y: f64 }, { defaults: { x: 2, y: 3 } });
    const Path = memory.component('Path', { points: smallVector(f32, 1) });
    const tags = Array.from({ length: 40 }, (_, index) => memory.component(`Tag${index}`, {}));
    const ChildOf = ecs.createRelation(ecs.withAutoRemoveSubject);
    const kinds = [
      memory.archetype(),
      memory.archetype(Position, tags[0]).with(Position, { x: 5 }),
      memory.archetype(tags[39]),
      memory.archetype(Position, tags[39], tags[1]),
      memory.archetype(Position).with(Path, { points: [1, 2, 3] }),
    ];
    const terms = [[Position], [Position, ecs.Not(tags[1])], ...tags.map((tag) => [tag]), [Position, tags[39]]];
    const lists = terms.map((each, index) => ecs.query(world, each, { buffered: index === 3 }));
    const log: unknown[] = [];
    for (const hook of isObserved ? [ecs.onAdd, ecs.onRemove] : []) {
      ecs.observe(world, hook(tags[0]), (eid) => log.push(eid, Position.x[eid]));
    }
    const read = () => {
      const members = terms.map((each) => ecs.query(world, each, ecs.isNested).join());
      const counts = memory.report().stores.map(({ used, peak }) => [used, peak]);
      return [log, members, counts, memory.checksum(), ecs.getAllEntities(world).join()];
    };
    return { world, memory, kinds, lists, ChildOf, log, read, out: vectorOn({ heap: new Heap({ bytes: 1 << 15 }) }) };
  }
  const step = fc.oneof(
    fc.record({ kind: fc.nat(4), count: fc.nat(70) }),
    fc.record({ eids: fc.array(fc.nat(100), { maxLength: 60, size: 'max' }) }),
    fc.record({ list: fc.constantFrom(0, 1, 2, 41, 42) }),
    fc.record({ parent: fc.nat(30) }),
    fc.constant({}),
  );
  const steps = fc.array(step, { minLength: 8, maxLength: 16 });
  fc.assert(
    fc.property(steps, fc.constantFrom(1200, 5000), fc.boolean(), (program, entities, isObserved) => {
      const [batched, looped] = [createGame(entities, isObserved), createGame(entities, isObserved)];
      for (const { kind, count, eids, list, parent } of program as Record<string, never>[]) {
        for (const game of [batched, looped]) {
          const { world, kinds, log, out } = game;
          const doomed = eids ?? game.lists[list];
          if (kind !== undefined && game === batched) {
            kinds[kind].spawnMany(count, out);
            log.push(out.toArray());
          } else if (kind !== undefined) log.push(Array.from({ length: count }, () => kinds[kind].spawn()));
          else if (doomed !== undefined && game === batched) ecs.removeEntities(world, doomed);
          else if (doomed !== undefined) for (const eid of Array.from(doomed)) ecs.removeEntity(world, eid);
          else if (ecs.entityExists(world, parent)) kinds[1].spawnChild(game.ChildOf, parent);
          else game.memory.endFrame();
        }
        expect(batched.read()).toEqual(looped.read());
      }
    }),
    { numRuns: 60 },
  );
});

test('so do batches of nearly alike entities, wherever the odd one falls among each four', () => {
  function createGame(idleCount: number) {
    const { world, memory } = setUp({ entities: 400, heapBytes: 1 << 21 });
    const Unit = memory.component('Unit', { hp: i32, x: f32 }, { defaults: { hp: 7, x: 0.5 } });
    const [Near, Far] = ['Near', 'Far'].map((name) => memory.component(name, {}));
    const ChildOf = ecs.createRelation(ecs.withAutoRemoveSubject);
    const idle = Array.from({ length: idleCount }, () => [{}]);
    const terms = [[Unit], [Near], [Unit, Near], ...idle, [Far]];
    const members = () => terms.map((each) => ecs.query(world, each, ecs.isNested).join());
    members();
    const kinds = [memory.archetype(Unit), memory.archetype(Unit, Near)];
    const oddities = [
      (eid: number) => ecs.addComponent(world, eid, Near),
      (eid: number) => ecs.addComponent(world, eid, Far),
      (eid: number) => ecs.removeComponent(world, eid, Unit),
      (eid: number) => ecs.addEntity(world, Unit, ChildOf(eid)),
      (eid: number) => ecs.removeEntity(world, eid),
      (eid: number) => (Unit.hp[eid] = Unit.x[eid] = 99),
    ];
    const read = () => {
      const counts = memory.report().stores.map(({ used, peak }) => [used, peak]);
      return [members(), counts, memory.checksum(), ecs.getAllEntities(world).join()];
    };
    return { world, kinds, oddities, read };
  }
  const round = fc.record({
    kind: fc.nat(1),
    count: fc.integer({ min: 4, max: 19 }),
    odd: fc.array(fc.tuple(fc.nat(18), fc.nat(5)), { maxLength: 2 }),
    repeat: fc.option(fc.tuple(fc.nat(18), fc.integer({ min: 1, max: 4 })), { freq: 2 }),
    keptCount: fc.nat(3),
    commits: fc.tuple(fc.boolean(), fc.boolean()),
  });
  fc.assert(
    fc.property(fc.array(round, { minLength: 6, maxLength: 10 }), fc.constantFrom(0, 30), (rounds, idleCount) => {
      const [batched, looped] = [createGame(idleCount), createGame(idleCount)];
      for (const { kind, count, odd, repeat, keptCount, commits } of rounds) {
        batched.kinds[kind].spawnMany(count);
        const eids = Array.from({ length: count }, () => looped.kinds[kind].spawn());
        expect(batched.read()).toEqual(looped.read());
        for (const [at, oddity] of odd) {
          if (!ecs.entityExists(looped.world, eids[at % count])) continue;
          for (const game of [batched, looped]) game.oddities[oddity](eids[at % count]);
        }
        if (commits[0]) for (const { world } of [batched, looped]) ecs.commitRemovals(world);
        const doomed = eids.slice(keptCount);
        if (repeat !== null)
          doomed.splice((repeat[0] % doomed.length) + repeat[1], 0, doomed[repeat[0] % doomed.length]);
        ecs.removeEntities(batched.world, doomed);
        for (const eid of doomed) ecs.removeEntity(looped.world, eid);
        if (commits[1]) for (const { world } of [batched, looped]) ecs.commitRemovals(world);
        expect(batched.read()).toEqual(looped.read());
      }
    }),
    { numRuns: 300 },
  );
});

test.each([0, 1, 3, 4, 5, 9, 11])('stamps of a batch wrap as single ones do, with %i left', (leftCount) => {
  const [batched, looped] = [0, 1].map(() => {
    const table = new EntityTable({ aliveCount: 0, maxId: 0, dense: [], sparse: [] });
    return Object.assign(table as object, { lastBirth: 0x3fffffff - leftCount }) as EntityTable;
  });
  const eids = Int32Array.from({ length: 12 }, (_, at) => 20 - at);
  batched.stampAll(eids, 1, 12);
  for (const eid of eids.slice(1)) looped.stamp(eid);
  expect(batched).toEqual(looped);
});

describe.each([false, true])('spawnMany, observed: %s', (isObserved) => {
  function setUpKinds() {
    const { world, memory } = setUp({ entities: 300, spillBytes: 8192 });
    const pool = new ObjectPool({ name: 'voices', capacity: 5, create: () => ({}) });
    const Unit = memory.component('Unit', {});
    const Path = memory.component('Path', { points: smallVector(f32, 1) });
    const kinds = {
      plain: memory.archetype(Unit),
      rows: memory.archetype(Unit, memory.component('Boss', { hp: f32 }, { capacity: 5 })),
      pool: memory.archetype(Unit, memory.component('Voice', { voice: pooled(pool) })),
      list: memory.archetype(Unit).with(Path, { points: new Float32Array(100) }),
    };
    const heard: number[] = [];
    if (isObserved) ecs.observe(world, ecs.onAdd(Unit), (eid) => heard.push(eid));
    const out = vectorOn(memory);
    kinds.plain.spawnMany(2, out);
    const read = () => [memory.checksum(), spilledBytes(memory), pool.liveCount, out.toArray(), heard.length];
    return { world, memory, kinds, out, read, Unit };
  }

  test.each([
    ['plain', 299, /no room for 299 more.*300 entities, of which 2.*`entities`/],
    ['rows', 6, /Boss has no room for 6 more/],
    ['pool', 6, /voices has no room for 6 more/],
    ['list', 100, /`spillBytes`/],
  ])('adds none when a budget of %s is too small for all', (kind, count, message) => {
    const { kinds, out, read } = setUpKinds();
    const before = read();
    expect(() => kinds[kind].spawnMany(count, out)).toThrow(CapacityError);
    expect(() => kinds[kind].spawnMany(count, out)).toThrow(message);
    expect(kinds[kind].trySpawnMany(count, out)).toBe(false);
    expect(read()).toEqual(before);
    expect(kinds[kind].trySpawnMany(5, out)).toBe(true);
    expect(out.toArray()).toEqual([3, 4, 5, 6, 7]);
  });

  test('adds none when the count or the vector will not do', () => {
    const { memory, kinds, read } = setUpKinds();
    const short = new StaticVector(memory.frame, i32, 3);
    const narrow = vectorOn(memory, u8);
    const before = read();
    for (const count of [-1, 1.5, NaN, '3', undefined])
      expect(() => kinds.plain.spawnMany(count)).toThrow(/count must/);
    expect(() => kinds.plain.spawnMany(1, [])).toThrow(/need a vector/);
    expect(() => kinds.plain.spawnMany(290, narrow)).toThrow(/u8 cannot hold entity 292/);
    expect(() => kinds.plain.spawnMany(4, short)).toThrow(CapacityError);
    expect([kinds.plain.trySpawnMany(4, short), short.length]).toEqual([false, 0]);
    short.dispose();
    expect(() => kinds.plain.spawnMany(1, short)).toThrow(UsageError);
    expect(read()).toEqual(before);
  });

  test('passes on the error of a callback that runs while it takes its entities back', () => {
    const { world, kinds, Unit } = setUpKinds();
    const stop = ecs.observe(world, ecs.onAdd(Unit), () => (stop(), kinds.rows.spawnMany(3)));
    ecs.observe(world, ecs.onRemove(Unit), () => {
      throw new RangeError('mine');
    });
    expect(() => kinds.rows.trySpawnMany(4)).toThrow(RangeError);
  });

  test('removes its entities again when an observer throws', () => {
    const { world, kinds, out, Unit } = setUpKinds();
    const gone: number[] = [];
    ecs.observe(world, ecs.onRemove(Unit), (eid) => gone.push(eid));
    ecs.observe(world, ecs.onAdd(Unit), (eid) => {
      if (eid === 5) throw new RangeError('mine');
    });
    expect(() => kinds.list.spawnMany(4, out)).toThrow(RangeError);
    expect([gone, ecs.query(world, [Unit]), out.toArray()]).toEqual([
      [5, 4, 3],
      [1, 2],
      [1, 2],
    ]);
  });
});

test('spawnMany changes nothing where the lists and the vector each fit in the frame, but not both', () => {
  const outcomes = new Set<boolean>();
  for (let leftBytes = 0; leftBytes < 400; leftBytes += 8) {
    const { world, memory } = setUp({ frameBytes: 2048 });
    const Hit = memory.component('Hit', { list: smallVector(i32, 1) }, { lifetime: 'frame' });
    const kind = memory.archetype().with(Hit, { list: [1, 2, 3] });
    const out = new SmallVector(memory.frame, i32, 1);
    const heard: number[] = [];
    ecs.observe(world, ecs.onAdd(Hit), (eid) => heard.push(eid));
    memory.frame.allocate(2048 - memory.frame.usedBytes - leftBytes);
    const { usedBytes } = memory.frame;
    const fits = kind.trySpawnMany(6, out);
    outcomes.add(fits);
    if (fits) expect([out.toArray(), heard.length]).toEqual([heard, 6]);
    else expect([memory.frame.usedBytes, out.capacity, heard]).toEqual([usedBytes, 1, []]);
  }
  expect(outcomes.size).toBe(2);
});

test("a pool's `create` can spawn, or add an observer, in the middle of a spawn", () => {
  const { world, memory } = setUp();
  const Spark = memory.component('Spark', {});
  const heard: number[] = [];
  const acts = [
    () => memory.archetype(Spark).spawn(),
    () => ecs.observe(world, ecs.onAdd(Voice), (eid) => heard.push(eid)),
  ];
  const pool = new ObjectPool({ capacity: 4, initialCount: 0, create: () => (acts.shift()?.(), {}) });
  const Voice = memory.component('Voice', { voice: pooled(pool) });
  const eids = [memory.archetype(Voice).spawn(), memory.archetype(Voice).spawn()];
  expect([eids, heard, ecs.query(world, [Spark]), pool.liveCount]).toEqual([[1, 3], [3], [2], 2]);
});

describe('removeEntities', () => {
  test("is right for a query's own array while an observer commits removals", () => {
    const { world, memory } = setUp();
    const Unit = memory.component('Unit', {});
    const gone: number[] = [];
    memory.archetype(Unit).spawnMany(6);
    ecs.observe(world, ecs.onRemove(Unit), (eid) => (gone.push(eid), ecs.query(world, [Unit])));
    ecs.removeEntities(world, ecs.query(world, [Unit]));
    expect([gone, ecs.getAllEntities(world)]).toEqual([[1, 2, 3, 4, 5, 6], []]);
  });

  test('takes a vector, and a world of stock bitECS', () => {
    const { world, memory } = setUp();
    const doomed = vectorOn(memory);
    doomed.append([3, 1, 3]);
    for (const each of [world, stock.createWorld()]) {
      for (let count = 0; count < 3; count++) ecs.addEntity(each);
      ecs.removeEntities(each, doomed);
      expect(ecs.getAllEntities(each)).toEqual([2]);
    }
  });

  test('removes none if it is given what is not a list of ids', () => {
    const { world } = setUp();
    ecs.addEntity(world);
    for (const entities of [1, undefined, new Set([1]), [1, '1'], [1, -1], [1, 1.5]]) {
      expect(() => ecs.removeEntities(world, entities)).toThrow(UsageError);
    }
    for (let at = 0; at < 9; at++) {
      expect(() => ecs.removeEntities(world, Array(9).fill(1).with(at, 0.5))).toThrow('0.5 is not an entity');
    }
    expect(ecs.getAllEntities(world)).toEqual([1]);
  });
});
