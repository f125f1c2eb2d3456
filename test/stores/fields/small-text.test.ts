import fc from 'fast-check';
import { CapacityError, fixedString, smallString, UsageError, type SmallStringField } from 'stillheap';
import { addComponent, addEntity, createMemory, createWorld, removeComponent, removeEntity } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { anyTextProgram, runTextProgram } from '../../containers/text/text-model.js';

const LONG = 'a name that is far too long for its row';

function setUp(type, options = {}) {
  const world = createWorld();
  const memory = createMemory(world, {
    entities: 10,
    heapBytes: 1 << 16,
    spillBytes: 4096,
    frameBytes: 4096,
    frameVectors: 0,
  });
  const Name = memory.component('Name', { text: type }, options);
  const spilledBytes = () => memory.report().allocators.reduce((sum, { used }) => sum + used, 0);
  return {
    world,
    memory,
    Name,
    text: Name.text as never as SmallStringField,
    Named: memory.archetype(Name),
    spilledBytes,
  };
}

/** One entity's text, with the calls of a string. */
const textOf = (access, eid) =>
  new Proxy(access, {
    get(_, key: string) {
      if (key === 'eid' || key === 'view') return key === 'eid' ? eid : access.view;
      if (key === 'byteLength' || key === 'offset') return access[key](eid);
      const call = access[key === 'toString' ? 'get' : key];
      return call && ((...rest) => call.call(access, eid, ...rest));
    },
  });

describe.each([{}, { capacity: 3 }])('in a store with %j', (options) => {
  test.each(Object.entries({ smallString, fixedString }))(
    '%s agrees with the model, and minds its neighbours',
    (_, declare) => {
      const property = fc.property(anyTextProgram, fc.constantFrom(0, 1, 5, 24), (program, size) => {
        const { world, text, Named, spilledBytes } = setUp(declare(size), options);
        const eids = [Named.spawn(), Named.spawn(), Named.spawn()];
        const neighbour = 'n'.repeat(size);
        for (const eid of [eids[0], eids[2]]) text.set(eid, neighbour);
        runTextProgram(program, textOf(text, eids[1]), (bytes) => declare === fixedString && bytes > size);
        expect([text.get(eids[0]), text.get(eids[2])]).toEqual([neighbour, neighbour]);
        for (const eid of eids) removeEntity(world, eid);
        expect(spilledBytes()).toBe(0);
      });
      fc.assert(property, { numRuns: 30 });
    },
  );

  test('a restore brings back every text, inline or spilled, with its checksum and the spill memory', () => {
    const anyChanges = fc.array(fc.tuple(fc.nat(2), fc.option(fc.string({ maxLength: 30, size: 'max' }))), {
      maxLength: 8,
    });
    const property = fc.property(anyChanges, anyChanges, (before, after) => {
      const { world, memory, Name, text, spilledBytes } = setUp(smallString(8), options);
      const eids = [addEntity(world), addEntity(world), addEntity(world)];
      const apply = (changes) => {
        for (const [index, name] of changes) {
          addComponent(world, eids[index], Name);
          if (name === null) removeComponent(world, eids[index], Name);
          else text.set(eids[index], name);
        }
      };
      apply(before);
      using snapshot = memory.createSnapshot();
      memory.save(snapshot);
      const saved = [memory.checksum(), spilledBytes()];
      apply(after);
      memory.restore(snapshot);
      expect([memory.checksum(), spilledBytes()]).toEqual(saved);
      for (const [index, name] of new Map(before)) if (name !== null) expect(text.get(eids[index])).toBe(name);
    });
    fc.assert(property, { numRuns: 40 });
  });

  test('the checksum follows the text, and not where it lies', () => {
    const { memory, text, Named } = setUp(smallString(4), options);
    const eid = Named.spawn();
    const sums = ['ab', LONG, `${LONG}!`, 'ab'].map((name) => (text.set(eid, name), memory.checksum()));
    expect(text.isInline(eid)).toBe(false);
    expect(sums[3]).toBe(sums[0]);
    expect(new Set(sums).size).toBe(3);
  });

  test('a reused row is empty and inline, and a removed one is refused', () => {
    const { world, text, Named } = setUp(smallString(4), options);
    const eid = Named.spawn();
    text.set(eid, LONG);
    removeEntity(world, eid);
    expect(() => text.includes(eid, 'a')).toThrow(UsageError);
    const next = Named.spawn();
    expect([text.get(next), text.isInline(next)]).toEqual(['', true]);
  });
});

test('full spill memory is named, and the text stays', () => {
  const { text, Named } = setUp(smallString(4));
  const eid = Named.spawn();
  text.set(eid, LONG);
  expect(() => text.append(eid, 'x'.repeat(5000))).toThrow(CapacityError);
  expect(() => text.set(eid, 'x'.repeat(5000))).toThrow(/spillBytes/);
  expect([text.trySet(eid, 'x'.repeat(5000)), text.get(eid)]).toEqual([false, LONG]);
});

test('in a frame component it spills into frame memory', () => {
  const { world, memory, Name, text } = setUp(smallString(4), { lifetime: 'frame' });
  const eid = addEntity(world);
  for (let frame = 0; frame < 200; frame++) {
    addComponent(world, eid, Name);
    text.append(eid, LONG);
    expect(text.get(eid)).toBe(LONG);
    memory.endFrame();
  }
  expect(memory.frame.lastFrameBytes).toBeGreaterThanOrEqual(LONG.length);
});

test('text that is left out of snapshots keeps its newer value', () => {
  const { memory, text, Named } = setUp(smallString(4), { snapshot: false });
  const eid = Named.spawn();
  const snapshot = memory.createSnapshot();
  memory.save(snapshot);
  text.set(eid, LONG);
  memory.restore(snapshot);
  text.set(Named.spawn(), LONG.toUpperCase());
  expect(text.get(eid)).toBe(LONG);
});

test('the report counts spills, and suggests an inline size', () => {
  const { memory, text, Named } = setUp(smallString(4));
  for (const name of ['Al', 'Beatrice', 'Constantine']) text.set(Named.spawn(), name);
  const { lists, suggestedCode } = memory.report();
  expect(lists).toMatchObject([{ name: 'Name.text', isText: true, inline: 4, spillCount: 2, peakLength: 11 }]);
  expect(suggestedCode).toContain('smallString(16) // field "Name.text": longest 11, 2 spilled past 4');
});

test('a bad size is refused at once', () => {
  for (const size of [-1, 0.5, '8']) expect(() => smallString(size as number)).toThrow(/smallString.*inlineBytes/);
});
