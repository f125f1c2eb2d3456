import * as stock from 'bitecs';
import fc from 'fast-check';
import * as ours from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { CASCADING, createMachine, programs, WILDCARD } from './programs.js';
import { sized } from '../../support/quick.js';

const numRuns = Number(process.env.RUNS ?? 60);

/** bitECS forgets that two entities are linked as soon as one of several edges between them goes. */
function hasLostLink({ world, readGraph }) {
  return [...readGraph()].some(([eid, byRelation]) =>
    byRelation.flat().some((target) => !stock.hasComponent(world, eid, stock.Wildcard(target))),
  );
}

/** Of two entities that each go with the other, bitECS leaves one with a pair to the dead. */
function hasMutualCascade({ readGraph }) {
  const graph = readGraph();
  return [...graph].some(([eid, own]) =>
    own[CASCADING].some((other) => other !== eid && graph.get(other)?.[CASCADING].includes(eid)),
  );
}

/** An edge links its ends at once, where bitECS does so in a later step. Only the order of observer calls can tell. */
function mixesLinkWithPair(terms) {
  const pairs = terms.flatMap((term) => term.terms ?? [term]).filter((term) => term.relation !== undefined);
  return pairs.length > 1 && pairs.some(({ relation }) => relation === WILDCARD);
}

test.each(['ours', 'memory'] as const)(
  '%s: ids, order and observer calls are those of bitECS while it is right',
  (side) => {
    let compared = 0;
    fc.assert(
      fc.property(programs({ wild: false }), ({ queries: all, steps }) => {
        const queries = all.map((terms) => (mixesLinkWithPair(terms) ? [0] : terms));
        const [expected, actual] = [createMachine('stock', queries), createMachine(side, queries)];
        const closing = queries.map((_, query) => ({ kind: 'query', query }));
        for (const step of [...steps, ...closing]) {
          expected.run(step);
          if (hasLostLink(expected) || hasMutualCascade(expected)) return;
          actual.run(step);
          expect(actual.log.splice(0)).toEqual(expected.log.splice(0));
          compared++;
        }
        expect([...actual.readGraph()]).toEqual([...expected.readGraph()]);
      }),
      { numRuns },
    );
    expect(compared).toBeGreaterThan(sized(numRuns) * 40);
  },
);

/** Runs the same code on a stock world, and on ours by each set of calls. */
function expectSameAsStock(play: (api: typeof stock, world: stock.World) => unknown) {
  const expected = play(stock, stock.createWorld());
  expect(play(ours as typeof stock, ours.createWorld())).toEqual(expected);
  expect(play(stock, ours.createWorld())).toEqual(expected);
}

test('a forest that only grows has the same depths, levels and order', () => {
  fc.assert(
    fc.property(fc.array(fc.option(fc.nat(), { freq: 4 }), { minLength: 2, maxLength: 30 }), (parents) => {
      expectSameAsStock((api, world) => {
        const [Node, ChildOf] = [{}, api.createRelation()];
        const eids = parents.map(() => api.addEntity(world, Node)).reverse();
        for (const [index, parent] of parents.entries()) {
          if (parent !== null && index > 0) api.addComponent(world, eids[index], ChildOf(eids[parent % index]));
        }
        return [
          [...api.query(world, [Node, api.Hierarchy(ChildOf)])],
          [...api.query(world, [Node])],
          [0, 1, 2, 40].map((depth) => [...api.query(world, [api.Hierarchy(ChildOf, depth)])]),
          eids.map((eid) => api.getHierarchyDepth(world, eid, ChildOf)),
          api.getMaxHierarchyDepth(world, ChildOf),
        ];
      });
    }),
    { numRuns },
  );
});

test('an instance gets its components in the same order, from the same ancestors', () => {
  const item = fc.oneof(fc.nat(5), fc.record({ parent: fc.nat() }));
  fc.assert(
    fc.property(fc.array(fc.array(item, { maxLength: 4 }), { minLength: 1, maxLength: 5 }), (prefabs) => {
      expectSameAsStock((api, world) => {
        const refs = Array.from({ length: 6 }, () => ({}));
        const log: unknown[] = [];
        for (const [index, ref] of refs.entries()) {
          api.observe(world, api.onAdd(ref), (eid) => log.push(`${eid} gets ${index}`));
          api.observe(world, api.onGet(ref), (eid) => ({ from: eid }));
          api.observe(world, api.onSet(ref), (eid, data) => log.push(`${eid} takes ${index} from ${data.from}`));
        }
        for (const items of prefabs) {
          const eid = api.addPrefab(world);
          for (const each of items) {
            if (typeof each === 'number') api.addComponent(world, eid, refs[each]);
            else if (eid > 1) api.addComponent(world, eid, api.IsA(1 + (each.parent % (eid - 1))));
          }
        }
        const instance = api.addEntity(world, api.IsA(prefabs.length));
        return [log, api.getRelationTargets(world, instance, api.IsA)];
      });
    }),
    { numRuns },
  );
});

test('pairs are listed in the same order', () => {
  expectSameAsStock((api, world) => {
    const [A, B] = [api.createRelation(), api.createRelation()];
    const eids = [1, 2, 3].map(() => api.addEntity(world));
    api.addComponents(world, 2, A(1), B(3), A(3), B('label' as never));
    api.addComponents(world, 1, B(2), api.Wildcard(3));
    const name = (value) => (typeof value === 'function' ? [A, B, api.Wildcard].indexOf(value) + 'R' : value);
    const keys = ['bitecs-relation', 'bitecs-pairTarget'].map((key) => Symbol.for(key));
    return eids.map((eid) => [
      api.getEntityComponents(world, eid).map((pair) => keys.map((key) => name(pair[key]))),
      api.getRelationTargets(world, eid, api.Wildcard),
    ]);
  });
});

test('a pair has a store, and observers of its values', () => {
  expectSameAsStock((api, world) => {
    const Holds = api.createRelation({ store: () => ({ amount: [] as number[] }) });
    const [chest, gold] = [api.addEntity(world), api.addEntity(world)];
    api.observe(world, api.onSet(Holds(gold)), (eid, amount) => (Holds(gold).amount[eid] = amount));
    api.observe(world, api.onGet(Holds(gold)), (eid) => ({ amount: Holds(gold).amount[eid] }));
    const read = () => api.getComponent(world, chest, Holds(gold));
    return [
      read(),
      api.addComponent(world, chest, api.set(Holds(gold), 5)),
      read(),
      api.setComponent(world, chest, Holds(gold), 7),
      read(),
      api.getComponent(world, api.addEntity(world, api.IsA(chest)), Holds(gold)),
    ];
  });
});

test('a store that observes itself as it is made is still a pair', () => {
  expectSameAsStock((api, world) => {
    const log: unknown[] = [];
    const Holds = api.createRelation(
      api.withAutoRemoveSubject,
      api.withStore((target) => {
        const store = {};
        const name = typeof target === 'number' ? target : '*';
        for (const hook of ['onAdd', 'onRemove', 'onSet'] as const) {
          api.observe(world, api[hook](store), (eid) => log.push(`${hook} ${eid} ${name}`));
        }
        return store;
      }),
    );
    const eids = [1, 2, 3].map(() => api.addEntity(world));
    const look = () =>
      log.push(
        [Holds(1), Holds('*')].map((pair) => [
          [...api.query(world, [pair])],
          eids.map((eid) => api.hasComponent(world, eid, pair)),
        ]),
      );
    api.addComponent(world, 2, Holds(1));
    api.addComponent(world, 3, api.set(Holds(1), 5));
    log.push(api.getEntityComponents(world, 2).length, api.getRelationTargets(world, 2, Holds));
    look();
    api.removeComponent(world, 2, Holds(1));
    look();
    api.removeEntity(world, 1);
    look();
    return [log, api.getAllEntities(world)];
  });
});

test('a child still has its parent while its own removal is observed', () => {
  expectSameAsStock((api, world) => {
    const [Node, ChildOf] = [{}, api.createRelation(api.withAutoRemoveSubject)];
    const log: unknown[] = [];
    api.observe(world, api.onRemove(Node), (eid) => log.push([eid, api.getRelationTargets(world, eid, ChildOf)]));
    api.addEntity(world, Node);
    for (const parent of [1, 2, 2]) api.addEntity(world, Node, ChildOf(parent));
    api.removeEntity(world, 2);
    return log;
  });
});
