import * as stock from 'bitecs';
import { afterEach, describe, expect, test, vi } from 'vitest';

describe('a bitECS of another shape', () => {
  afterEach(() => vi.doUnmock('bitecs'));
  const altered = (change) => ({
    createWorld() {
      const world = stock.createWorld();
      change(world[stock.$internal]);
      return world;
    },
  });

  test.each([
    [/a world has no entityComponents:Map/, altered((context) => (context.entityComponents = []))],
    [/a world has an unknown archetypes:Map/, altered((context) => (context.archetypes = new Map()))],
    [/an entity index has no dense:Array/, altered((context) => (context.entityIndex.dense = new Uint32Array()))],
    [/a query has no add:Function/, { registerQuery: () => ({}) }],
    [/resetWorld works in another order/, { resetWorld: () => {} }],
  ])('is refused by createWorld: %s', async (message, changes) => {
    vi.resetModules();
    vi.doMock('bitecs', () => ({ ...stock, ...changes }));
    const { createWorld: create } = await import('../../src/bitecs/calls/world.js');
    expect(() => create()).toThrow(message);
  });
});
