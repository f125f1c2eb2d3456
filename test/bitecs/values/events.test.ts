import fc from 'fast-check';
import { f32, i32, smallVector, UsageError } from 'stillheap';
import { addComponent, addEntity, declareEvent, inspect, observe, onAdd, onRemove, query } from 'stillheap/bitecs';
import { removeEntity, resetWorld, rowOf } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { layouts, setUpEveryField, setUp } from '../../stores/every-field.js';
import { spilledBytes } from '../support.js';

test('every system sees every event exactly once, whichever of them raises it', () => {
  const turn = fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 3 });
  const frames = fc.array(fc.tuple(turn, turn, turn), { maxLength: 8 });
  const { world, memory } = setUp({ entities: 4 });
  const Hit = declareEvent(memory, 'Hit', { serials: smallVector(i32, 1) });
  fc.assert(
    fc.property(frames, (frames) => {
      resetWorld(world);
      for (let count = 0; count < 4; count++) addEntity(world);
      const raised: string[] = [];
      const seen: string[][] = [[], [], []];
      for (const frame of [...frames, [[], [], []], [[], [], []]]) {
        for (const [system, targets] of frame.entries()) {
          for (const eid of query(world, [Hit]))
            seen[system].push(...Hit.serials.toArray(eid).map((n) => `${eid}:${n}`));
          for (const eid of targets) {
            addComponent(world, eid, Hit.next);
            Hit.next.serials.push(eid, raised.push(`${eid}:${raised.length + 1}`));
          }
        }
        memory.endFrame();
      }
      for (const bySystem of seen) expect(bySystem.toSorted()).toEqual(raised.toSorted());
      expect(spilledBytes(memory)).toBe(0);
    }),
    { numRuns: 15 },
  );
});

test.each(layouts)('all its fields arrive, survive a rollback, and are released (%o)', (layout) => {
  const { world, memory, schema, values, fill, soundCount } = setUpEveryField();
  const { voice: _, ...fields } = schema;
  const Said = declareEvent(memory, 'Said', fields, layout);
  const eid = addEntity(world, Said.next);
  fill(eid, rowOf(Said.next, eid), Said.next as never);
  const snapshot = memory.createSnapshot();
  memory.save(snapshot);
  for (let replay = 0; replay < 2; replay++) {
    memory.restore(snapshot);
    const bytes = spilledBytes(memory);
    memory.endFrame();
    expect([inspect(world, eid), spilledBytes(memory)]).toEqual([{ Said: values }, bytes]);
    memory.endFrame();
    expect(inspect(world, eid)).toEqual({});
  }
  snapshot.dispose();
  expect([spilledBytes(memory), soundCount()]).toEqual([0, 1]);
});

test('an observer sees the values, and what it raises comes a frame later', () => {
  const { world, memory } = setUp();
  const Echo = declareEvent(memory, 'Echo', { volume: f32 });
  const heard: number[] = [];
  observe(world, onAdd(Echo), (eid) => {
    heard.push(Echo.volume[eid]);
    addComponent(world, eid, Echo.next);
    Echo.next.volume[eid] += Echo.volume[eid] / 2;
  });
  Echo.next.volume[addEntity(world, Echo.next)] = 8;
  for (let frame = 0; frame < 3; frame++) memory.endFrame();
  expect(heard).toEqual([8, 4, 2]);
});

test('after an observer has thrown, calling endFrame again loses no event and repeats none', () => {
  const { world, memory } = setUp();
  const Hit = declareEvent(memory, 'Hit', {});
  const Spark = memory.component('Spark', {}, { lifetime: 'frame' });
  const eids = [1, 2, 3].map(() => addEntity(world, Hit.next));
  addComponent(world, eids[0], Spark);
  const fail = (eid: number) => expect(eid).not.toBe(eids[0]);
  for (const hook of [onAdd(Hit), onRemove(Spark)]) observe(world, hook, fail);
  for (let attempt = 0; attempt < 2; attempt++) expect(() => memory.endFrame()).toThrow(/not to be/);
  memory.endFrame();
  expect(query(world, [Hit])).toEqual(eids);
  memory.endFrame();
  expect(query(world, [Hit])).toEqual([]);
});

test('an event goes with its entity, and does not reach the next to have its id', () => {
  const { world, memory } = setUp();
  const Hit = declareEvent(memory, 'Hit', {});
  removeEntity(world, addEntity(world, Hit.next));
  addEntity(world);
  memory.endFrame();
  expect(query(world, [Hit])).toEqual([]);
});

test('a bad declaration is refused, and declares neither half', () => {
  const { world, memory, schema } = setUpEveryField({}, { heapBytes: 1 << 20 });
  const { usedBytes } = memory.heap;
  expect(() => declareEvent(memory, 'E', schema)).toThrow(/E.voice: an event cannot have a pooled field/);
  expect(() => declareEvent(memory, 'E', { next: f32 })).toThrow(/field called next/);
  expect(() => declareEvent(memory, 'E', {}, { lifetime: 'frame' } as object)).toThrow(/no option lifetime/);
  expect(() => declareEvent(memory, 'E', { x: f32 }, { capacity: 70_000 })).toThrow(/heapBytes/);
  expect(() => declareEvent(world as never, 'E', {})).toThrow(UsageError);
  expect([memory.heap.usedBytes, memory.report().stores.length]).toEqual([usedBytes, 1]);
});
