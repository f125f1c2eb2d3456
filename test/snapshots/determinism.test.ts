import * as stock from 'bitecs';
import fc from 'fast-check';
import { f32, f64, fixedArray, handle, HandleTable, smallVector, SmallVector, TlsfAllocator } from 'stillheap';
import * as ecs from 'stillheap/bitecs';
import { addComponent, addEntity, asBuffer, query, removeEntity } from 'stillheap/bitecs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createMachine, programs } from '../bitecs/relations/programs.js';
import { callers, setUp } from '../bitecs/support.js';

afterEach(() => vi.restoreAllMocks());

describe.each([
  { type: f32, nans: [0x7fc00000n, 0xffc00000n, 0x7f800001n, 0xffffffffn], others: [0x7f800000n, 0xff800000n, 0n] },
  {
    type: f64,
    nans: [0x7ff8n << 48n, 0xfff8n << 48n, (0x7ff0n << 48n) + 1n, 2n ** 64n - 1n],
    others: [0x7ff0n << 48n, 0xfff0n << 48n, 0n],
  },
])('NaN in an $type.name', ({ type, nans, others }) => {
  const { world, memory } = setUp();
  const Unit = memory.component('Unit', { x: type, pair: fixedArray(type, 2), list: smallVector(type, 1) });
  const own = new SmallVector(new TlsfAllocator(memory.heap, { bytes: 4096 }), type, 2);
  const eid = addEntity(world, Unit);
  Unit.list.resize(eid, 3);
  own.resize(1);
  const countSums = (view, index: number, patterns: bigint[]) =>
    new Set(
      patterns.map((bits) => {
        const bytes = new Uint8Array(view.buffer, view.byteOffset + index * type.bytes, type.bytes);
        bytes.set(new Uint8Array(BigUint64Array.of(bits).buffer, 0, type.bytes));
        return memory.checksum();
      }),
    ).size;

  test.each([
    ['a column', Unit.x, eid, nans],
    ['an array', Unit.pair.view, Unit.pair.offset(eid) + 1, nans],
    ['a list', Unit.list.view, Unit.list.offset(eid) + 2, nans],
    ["a container on the game's allocator, from arithmetic", own.view, own.offset, nans.slice(0, 2)],
  ])('hashes alike in %s, and unlike any number', (_, view, index, patterns) => {
    expect(countSums(view, index, patterns)).toBe(1);
    expect(countSums(view, index, [...patterns, ...others])).toBe(1 + others.length);
  });
});

test('handles with keys hash by them, whichever was made first', () => {
  const peer = (keyOf, arrivals: string[], worn: string) => {
    const { world, memory } = setUp();
    const table = new HandleTable<string>({ capacity: 4, keyOf });
    const Skin = memory.component('Skin', { texture: handle(table) });
    const handles = arrivals.map((file) => table.create(file));
    Skin.texture.set(addEntity(world, Skin), handles[arrivals.indexOf(worn)]);
    return memory.checksum();
  };
  for (const keyOf of [(file) => file, (file) => file.length]) {
    expect(peer(keyOf, ['ship', 'stone'], 'ship')).toBe(peer(keyOf, ['stone', 'ship'], 'ship'));
    expect(peer(keyOf, ['ship', 'stone'], 'ship')).not.toBe(peer(keyOf, ['stone', 'ship'], 'stone'));
  }
  const table = new HandleTable({ capacity: 1, keyOf: () => undefined as never });
  expect(() => table.create('ship')).toThrow(/keyOf must give a string or an integer/);
  expect(table.liveCount).toBe(0);
});

describe.each(callers)('an undone frame, by $name', ({ api }) => {
  test.each(['a component', 'a pair'])('leaves no buffered query in the place of a plain one for %s', (kind) => {
    const { world, memory } = setUp();
    const term = kind === 'a pair' ? ecs.createRelation()(addEntity(world)) : {};
    api.query(world, [term]);
    for (const eid of [addEntity(world), addEntity(world)].reverse()) addComponent(world, eid, term);
    const snapshot = memory.createSnapshot();
    memory.save(snapshot);
    const play = () => [[], [asBuffer], []].map((modifiers) => api.query(world, [term], ...modifiers).slice());
    const first = play();
    for (let replay = 0; replay < 2; replay++) {
      memory.restore(snapshot);
      expect(play()).toEqual(first);
    }
    expect(first[0].toReversed()).toEqual([...first[1]]);
  });

  test.each(['a component', 'a pair'])('does not decide the order of observers of %s', (kind) => {
    const { world, memory } = setUp();
    const term = kind === 'a pair' ? ecs.createRelation()(addEntity(world)) : {};
    const [first, second] = [[term], [term, ecs.Not({})]];
    const snapshot = memory.createSnapshot();
    const calls: string[] = [];
    memory.save(snapshot);
    for (const terms of [second, first]) api.query(world, terms);
    memory.restore(snapshot);
    for (const terms of [first, second]) api.query(world, terms);
    api.observe(world, ecs.onAdd(...second), () => calls.push('second'));
    api.observe(world, ecs.onAdd(...first), () => calls.push('first'));
    api.addEntity(world, term);
    expect(calls).toEqual(['first', 'second']);
  });
});

describe('queryOrder: byId', () => {
  test('a peer that also reads whatever it likes, whenever it likes, plays the same game', () => {
    fc.assert(
      fc.property(programs({ wild: true }), ({ queries, steps }) => {
        const [plain, curious] = [0, 1].map(() => createMachine('memory', queries, { queryOrder: ecs.byId }));
        const isRead = ({ kind }) => kind === 'query' || kind === 'hierarchy';
        const reads = steps.filter(isRead);
        for (const [index, step] of steps.filter(({ kind }) => kind !== 'observe').entries()) {
          if (reads.length > 0) curious.run(reads[(index * 7) % reads.length]);
          ecs.getHierarchyDepth(curious.world, 1 + (index % 9), curious.relations[index % 3]);
          query(curious.world, [ecs.Wildcard(1 + (index % 5))]);
          curious.log.length = 0;
          for (const peer of [plain, curious]) peer.run(step);
          expect(curious.log).toEqual(plain.log.splice(0));
        }
        expect(curious.memory!.checksum()).toBe(plain.memory!.checksum());
      }),
      { numRuns: Number(process.env.RUNS ?? 20) },
    );
  });

  test.each(callers)('lists by id, or by depth and then id, for $name', ({ api }) => {
    const { world } = setUp({ queryOrder: ecs.byId });
    const [Node, ChildOf] = [{}, ecs.createRelation()];
    api.query(world, [Node]);
    for (const eid of [1, 2, 3, 4].map(() => addEntity(world)).reverse()) addComponent(world, eid, Node);
    for (const eid of [4, 2]) addComponent(world, eid, ChildOf(3));
    const outer = api.query(world, [Node]);
    expect(api.query(world, [ChildOf(3)])).toEqual([2, 4]);
    expect(api.query(world, [Node, ecs.Hierarchy(ChildOf)])).toEqual([3, 2, 4, 1]);
    removeEntity(world, 2);
    expect([api.query(world, [Node], ecs.isNested), outer]).toEqual([
      [1, 3, 4],
      [1, 2, 3, 4],
    ]);
    expect(api.query(world, [Node], asBuffer)).toEqual(Uint32Array.of(1, 3, 4));
  });

  test.each(['id', null, {}])('is the only order: not %o', (queryOrder) => {
    expect(() => setUp({ queryOrder })).toThrow(/queryOrder must be the byId of 'stillheap\/bitecs'/);
  });
});

test.each([
  [{ debug: true }, [/query \[Enemy, Not\({ x }\)\] was first made after play began/, /query \[a pair\]/]],
  [{ debug: true, queryOrder: ecs.byId }, []],
  [{}, []],
])('with %o, a checksum names the queries that were first made too late', (options, messages) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { world, memory } = setUp(options);
  const Enemy = memory.component('Enemy', {});
  query(world, [Enemy]);
  memory.endFrame();
  query(world, [Enemy]);
  query(world, [Enemy, ecs.Not({ x: [] })]);
  stock.query(world, [ecs.createRelation()(1)]);
  expect(warn).not.toHaveBeenCalled();
  expect(memory.checksum()).toBe(memory.checksum());
  expect(warn.mock.calls).toEqual(messages.map((message) => [expect.stringMatching(message)]));
});
