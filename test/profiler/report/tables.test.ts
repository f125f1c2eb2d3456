import { f32, objectRef } from 'stillheap';
import { addComponent, addEntity, createRelation, query, type Memory } from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { setUp } from '../../bitecs/support.js';

const sizesOf = (memory: Memory) => Object.fromEntries(memory.report().tables.map(({ name, bytes }) => [name, bytes]));

test('each kind of table grows by at least what a change must take, and the others by little', () => {
  const entities = 10_000;
  const { world, memory } = setUp({ entities });
  const Position = memory.component('Position', { x: f32 });
  for (let count = 0; count < entities; count++) addEntity(world, Position);
  expect(sizesOf(memory).entities).toBeGreaterThan(entities * 16);
  const changes = {
    components: () => memory.component('View', { mesh: objectRef() }),
    queries: () => query(world, [Position]),
    relations: () => addComponent(world, 2, createRelation()(1)),
    snapshots: () => memory.createSnapshot(),
  };
  for (const [name, change] of Object.entries(changes)) {
    const before = sizesOf(memory);
    change();
    const grown = Object.entries(sizesOf(memory)).filter(([key, bytes]) => bytes - before[key] >= entities * 4);
    expect(grown.map(([key]) => key)).toEqual([name]);
  }
});

test('the heap and the tables account for the buffers that a world has', () => {
  const reach = (value: unknown, seen: Set<unknown>): number => {
    if (typeof value !== 'object' || value === null || seen.has(value)) return 0;
    seen.add(value);
    if (value instanceof ArrayBuffer) return value.byteLength;
    if (ArrayBuffer.isView(value)) return reach(value.buffer, seen);
    if (Array.isArray(value) && typeof value[0] === 'number') return value.length * 8;
    const parts = value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value);
    return parts.reduce((sum: number, part) => sum + reach(part, seen), 0);
  };
  const { world, memory } = setUp({ entities: 20_000 });
  const components = Array.from({ length: 40 }, (_, index) => memory.component(`C${index}`, { x: f32 }));
  const ChildOf = createRelation();
  for (const component of components) query(world, [component]);
  for (let count = 0; count < 10_000; count++) addEntity(world, components[count % 40], components[count % 3]);
  for (let eid = 2; eid < 1000; eid++) addComponent(world, eid, ChildOf(1));
  memory.save(memory.createSnapshot());
  const counted = Object.values(sizesOf(memory)).reduce((sum, bytes) => sum + bytes);
  expect(counted / (reach(memory, new Set()) - memory.heap.buffer.byteLength)).toBeCloseTo(1, 1);
});

test('frame vectors are counted, and the suggestion covers the busiest frame', () => {
  const { memory } = setUp({ frameVectors: 4 });
  const take = (count: number) => {
    memory.endFrame();
    for (let index = 0; index < count; index++) memory.frame.vector(f32);
    return memory.report().frameVectors;
  };
  expect([take(3), take(9), take(2)]).toMatchObject([
    { used: 3, peak: 3, capacity: 4, suggested: 4 },
    { used: 9, peak: 9, capacity: 4, suggested: 9 },
    { used: 2, peak: 9, capacity: 4, suggested: 9 },
  ]);
});
