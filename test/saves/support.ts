import type { ComponentOptions, Schema } from 'stillheap';
import { addEntity, deserialize, inspect, serialize, type SaveOptions } from 'stillheap/bitecs';
import { expect } from 'vitest';
import { setUp } from '../bitecs/support.js';

export function smallWorld(budgets = {}) {
  return setUp({ entities: 20, heapBytes: 1 << 17, ...budgets });
}

/** A world with one component, `Unit`, and an entity for each of `rows`. */
export function unitWorld(schema: Schema, rows: object[] = [], options: ComponentOptions = {}, budgets = {}) {
  const { world, memory } = smallWorld(budgets);
  const Unit = memory.component('Unit', schema, options);
  for (const row of rows) memory.archetype(Unit).with(Unit, row).spawn();
  return { world, memory, Unit };
}

/** What entity 1 has, after one row of a schema has been loaded into a world with another. */
export function reload(from: Schema, row: object, to: Schema, options: SaveOptions = {}) {
  const { world, memory } = unitWorld(to);
  addEntity(world);
  deserialize(memory, serialize(unitWorld(from, [row]).memory), options);
  return inspect(world, 1).Unit;
}

export function expectError(call: () => unknown, name: 'UsageError' | 'CapacityError', message: RegExp) {
  expect(call).toThrow(expect.objectContaining({ name, message: expect.stringMatching(message) }));
}
