import * as stock from 'bitecs';
import { readFileSync } from 'node:fs';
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
    [/a world has other members .* entityComponents:Array/, altered((context) => (context.entityComponents = []))],
    [/a world has other members .*archetypes:Map/, altered((context) => (context.archetypes = new Map()))],
    [
      /an entity index has other members .* dense:Uint32Array/,
      altered((context) => (context.entityIndex.dense = new Uint32Array())),
    ],
    [/a component has other members/, { registerComponent: () => ({}) }],
    [/a query has other members/, { registerQuery: () => ({}) }],
    [/resetWorld works in another order/, { resetWorld: () => {} }],
  ])('is refused by createWorld: %s', async (message, changes) => {
    vi.resetModules();
    vi.doMock('bitecs', () => ({ ...stock, ...changes }));
    const { createWorld: create } = await import('../../src/bitecs/calls/world.js');
    expect(() => create()).toThrow(message);
  });
});

describe('a bitECS of the same shape', () => {
  afterEach(() => vi.doUnmock('bitecs'));
  const source = readFileSync(new URL('../../node_modules/bitecs/dist/core/index.mjs', import.meta.url), 'utf8');

  async function createWorldOn(code: string) {
    vi.resetModules();
    vi.doMock('bitecs', () => import(/* @vite-ignore */ `data:text/javascript;base64,${btoa(code)}`));
    const { createWorld } = await import('../../src/bitecs/calls/world.js');
    return () => createWorld();
  }

  test('is accepted if it is another build of 0.4.0', async () => {
    expect(await createWorldOn(source)).not.toThrow();
  });

  test.each([
    ['removals are committed at once', 'query2.toRemove.add(eid);', 'query2.remove(eid);'],
    ['ids are not reused', 'index.aliveCount < index.dense.length', 'false'],
    ['prefabs are in queries', 'if (!hasComponent(world, eid, Prefab))', 'if (true)'],
    ['a pair brings fewer wildcards', 'Pair(Wildcard, eid), Pair(Wildcard, relation)', 'Pair(Wildcard, eid)'],
    ['removeEntity asks other things', 'ctx.entitiesWithRelations.has(currentEid)', 'true'],
  ])('is refused if %s', async (_, from, to) => {
    expect(source).toContain(from);
    expect(await createWorldOn(source.replace(from, to))).toThrow(/installed bitECS differ.*Install bitecs@0.4.0/);
  });
});
