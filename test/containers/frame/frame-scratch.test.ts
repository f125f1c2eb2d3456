import fc from 'fast-check';
import { f32, f64, i32, smallVector, u8, UsageError } from 'stillheap';
import { addComponent, addEntity, createMemory, createWorld } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { expectNoGarbage } from '../../support/garbage.js';
import { anyType, types } from '../support.js';
import { anyProgram, runProgram } from '../vectors/vector-model.js';

const range = (length) => Array.from({ length }, (_, index) => index);

describe.each([false, true])('with debug: %s', (debug) => {
  const create = (options = {}) =>
    createMemory(createWorld(), { entities: 10, frameBytes: 1 << 16, debug, ...options });

  test('frame vectors agree with an Array, frame after frame', () => {
    const memory = create({ frameVectors: 1 });
    fc.assert(
      fc.property(anyProgram, anyType, (program, type) => {
        runProgram(program, type, [memory.frame.vector(type), memory.frame.vector(type)], () => false);
        memory.endFrame();
      }),
    );
    expect(memory.frame.usedBytes).toBe(0);
  });

  test('endFrame takes back vectors and blocks, and records their size', () => {
    const memory = create();
    const vector = memory.frame.vector(f32);
    memory.frame.reallocate(memory.frame.allocate(100), 200);
    const { usedBytes } = memory.frame;
    memory.endFrame();
    expect(usedBytes).toBeGreaterThan(200);
    expect([memory.frame.usedBytes, memory.frame.lastFrameBytes]).toEqual([0, usedBytes]);
    expect(() => vector.push(1)).toThrow(/frame vector is gone/);
  });

  test('a full frame names its budget, or returns nothing from a try call', () => {
    const { frame } = create({ frameBytes: 256 });
    const vector = frame.vector(u8);
    while (frame.tryAllocate(8) !== 0);
    expect(() => frame.vector(f64)).toThrow(/frameBytes/);
    expect([frame.tryVector(f64), vector.tryResize(9)]).toEqual([undefined, false]);
  });

  test('vectors of mixed types fill the frame without touching, and disposing one leaves the rest', () => {
    const { frame } = create({ frameBytes: 2500 });
    const vectors = [];
    for (let vector; (vector = frame.tryVector(types[vectors.length % 8]));) {
      vector.resize(8);
      vector.fill(vectors.push(vector));
    }
    vectors.shift().dispose();
    expect(frame.capacityBytes - frame.usedBytes).toBeLessThan(80);
    expect(vectors.map((vector) => vector.toArray())).toEqual(vectors.map((_, index) => Array(8).fill(index + 2)));
  });

  test('refuses a bad type, and a reset', () => {
    const { frame } = create();
    for (const type of [undefined, 'f32', { ...i32 }]) expect(() => frame.vector(type)).toThrow(/not an element type/);
    expect(() => frame.reset()).toThrow(UsageError);
  });

  test('nested scopes give their memory back, and end their vectors', () => {
    const { frame } = create();
    frame.allocate(24);
    const { usedBytes } = frame;
    let kept;
    {
      using outer = frame.scope();
      kept = outer.vector(i32);
      kept.append(range(30));
      const outerBytes = frame.usedBytes;
      {
        using inner = frame.scope();
        inner.allocate(500);
      }
      expect([frame.usedBytes, kept.toArray()]).toEqual([outerBytes, range(30)]);
    }
    expect(frame.usedBytes).toBe(usedBytes);
    expect(() => kept.length).toThrow(/scope vector is gone/);
  });

  test('a scope never takes back what grew outside it, in whatever order things happen', () => {
    const world = createWorld();
    const memory = createMemory(world, { entities: 10, frameBytes: 1 << 16, debug });
    const Hit = memory.component('Hit', { by: smallVector(i32, 1) }, { lifetime: 'frame' });
    const eid = addEntity(world);
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(4), fc.nat(9)), { maxLength: 40, size: 'max' }), (program) => {
        const outside = memory.frame.vector(i32);
        const hits = [];
        let scopes = [];
        addComponent(world, eid, Hit);
        for (const [call, count] of program) {
          const scope = scopes[count % scopes.length];
          if (call === 0) {
            const opened = memory.frame.scope();
            scopes.push({ opened, vector: opened.vector(i32) });
          } else if (call === 1) {
            scope?.opened.dispose();
            scopes = scopes.filter((each) => each !== scope);
          } else if (call === 2) {
            hits.push(...range(count));
            Hit.by.append(eid, range(count));
          } else {
            const vector = call === 3 ? outside : (scope?.vector ?? outside);
            vector.copyFrom(range(vector.length + count));
          }
          const scribble = memory.frame.allocate(256);
          memory.frame.heap.u8.fill(0xee, scribble, scribble + 256);
          memory.frame.free(scribble);
          expect(Hit.by.toArray(eid)).toEqual(hits);
          for (const { vector } of [...scopes, { vector: outside }]) expect([...vector]).toEqual(range(vector.length));
        }
        memory.endFrame();
      }),
    );
  });

  test('a scope that outlives its frame is refused, and rewinds nothing', () => {
    const memory = create();
    const scope = memory.frame.scope();
    scope.allocate(8);
    memory.endFrame();
    memory.frame.allocate(8);
    expect(() => scope.vector(i32)).toThrow(/its frame has ended/);
    scope.dispose();
    expect(memory.frame.usedBytes).toBe(8);
  });
});

test('under debug, a vector stays an error once the next frame has taken its own', () => {
  const memory = createMemory(createWorld(), { entities: 10, debug: true });
  const stale = memory.frame.vector(i32);
  memory.endFrame();
  const fresh = range(300).map(() => memory.frame.vector(i32));
  expect(() => stale.push(1)).toThrow(UsageError);
  expect(fresh.filter((vector) => vector.length > 0)).toEqual([]);
});

test('taking far more vectors than were made ahead settles at no garbage', async () => {
  const memory = createMemory(createWorld(), { entities: 2000, frameVectors: 2 });
  await expectNoGarbage(() => {
    for (let index = 0; index < 2000; index++) memory.frame.vector(f32).push(index + 0.5);
    memory.endFrame();
  });
});
