import * as stock from 'bitecs';
import fc from 'fast-check';
import * as ours from 'stillheap/bitecs';
import { expect, test } from 'vitest';
import { CASCADING, createMachine, EXCLUSIVE, IS_A, programs, WILDCARD } from './programs.js';

const numRuns = Number(process.env.RUNS ?? 40);
const ascending = (ids: Iterable<number>) => [...ids].sort((a, b) => a - b);

type Edge = { subject: number; relation: number; target: unknown };

/** A world as lists, with every answer worked out from them. */
class Graph {
  readonly entities = new Map<number, Set<number | 'Prefab'>>();
  edges: Edge[] = [];

  static read({ world, refs, readGraph }) {
    const graph = new Graph();
    for (const [subject, byRelation] of readGraph()) {
      const held = [0, 1, 2, 'Prefab'].filter((key) => stock.hasComponent(world, subject, refs[key] ?? stock.Prefab));
      graph.entities.set(subject, new Set(held as number[]));
      byRelation.forEach((targets, relation) =>
        targets.forEach((target) => graph.edges.push({ subject, relation, target })),
      );
    }
    return graph;
  }

  targetsOf(eid: number, relation: number) {
    return this.edges.filter((edge) => edge.subject === eid && edge.relation === relation).map(({ target }) => target);
  }

  relate(subject: number, relation: number, target: unknown) {
    if (this.targetsOf(subject, relation).includes(target)) return;
    if (relation === EXCLUSIVE) this.unrelate(subject, relation, this.targetsOf(subject, relation)[0]);
    this.edges.push({ subject, relation, target });
  }

  unrelate(subject: number, relation: number, target: unknown) {
    this.edges = this.edges.filter((e) => e.subject !== subject || e.relation !== relation || e.target !== target);
  }

  remove(eid: number) {
    if (!this.entities.delete(eid)) return;
    const children = this.edges.filter(({ relation, target }) => relation === CASCADING && target === eid);
    this.edges = this.edges.filter(({ subject, target }) => subject !== eid && target !== eid);
    for (const { subject } of children) this.remove(subject);
  }

  matches(eid: number, term): boolean {
    if (typeof term === 'number') return this.entities.get(eid)!.has(term);
    const held = term.terms?.filter((each) => this.matches(eid, each)).length;
    if (term.operator) return { And: held === term.terms.length, Or: held > 0, Not: held === 0 }[term.operator];
    return this.edges.some(({ subject, relation, target }) => {
      if (term.relation !== WILDCARD) {
        return subject === eid && relation === term.relation && (term.target === '*' || target === term.target);
      }
      if (term.of === WILDCARD) return subject === eid || target === eid;
      if (term.of !== undefined) return target === eid && relation === term.of;
      return (subject === eid && target === term.target) || (target === eid && subject === term.target);
    });
  }

  /** bitECS joins all of a query's `Or` terms into one. */
  query(terms) {
    const either = terms.filter((term) => term.operator === 'Or');
    return [...this.entities.keys()].filter(
      (eid) =>
        terms.every((term) => either.includes(term) || this.matches(eid, term)) &&
        (either.length === 0 || either.some((term) => this.matches(eid, term))),
    );
  }

  /** The distance to the nearest root, or `undefined` under a cycle that has none, which stands in for one. */
  depthOf(eid: number, relation: number) {
    const ancestors = new Set<unknown>([eid]);
    for (const each of ancestors) {
      if (typeof each !== 'number') continue;
      if (this.distanceToRoot(each, relation) === undefined) return undefined;
      for (const target of this.targetsOf(each, relation)) ancestors.add(target);
    }
    return this.distanceToRoot(eid, relation);
  }

  distanceToRoot(eid: number, relation: number) {
    let level = [eid];
    for (let depth = 0; depth <= this.entities.size; depth++) {
      const above = level.map((each) => this.targetsOf(each, relation).filter((target) => typeof target === 'number'));
      if (above.some((targets) => targets.length === 0)) return depth;
      level = [...new Set(above.flat())];
    }
    return undefined;
  }

  describe() {
    return ascending(this.entities.keys()).map((eid) => [
      eid,
      [...this.entities.get(eid)!].map(String).sort(),
      [0, 1, 2, IS_A].map((relation) => this.targetsOf(eid, relation)),
    ]);
  }
}

/** All that is derived from the edges. No query is told of a prefab, so they are left out. */
function expectAgrees(machine, graph: Graph, queries) {
  const { world, relations, termsOf, toTerm, memory } = machine;
  const isPlain = (eid: number) => !graph.entities.get(eid)?.has('Prefab');
  const leaves = queries.flat().flatMap((term) => term.terms ?? [term]);
  const eids = [...graph.entities.keys()];
  const depths = (read) =>
    eids.map((eid) => [0, 1, 2].map((id) => graph.depthOf(eid, id) !== undefined && read(eid, id)));
  expect({
    queries: queries.map((_, index) => ascending(ours.query(world, termsOf(index))).filter(isPlain)),
    has: eids.map((eid) => leaves.map((leaf) => ours.hasComponent(world, eid, toTerm(leaf)))),
    stockHas: eids.map((eid) => leaves.map((leaf) => stock.hasComponent(world, eid, toTerm(leaf)))),
    targets: eids.map((eid) => ours.targetOf(world, eid, relations[EXCLUSIVE])),
    depths: depths((eid, id) => ours.getHierarchyDepth(world, eid, relations[id])),
    edges: memory.report().edges.used,
    dangling: graph.edges.filter(({ target }) => typeof target === 'number' && !graph.entities.has(target)),
  }).toEqual({
    queries: queries.map((terms) => ascending(graph.query(terms)).filter(isPlain)),
    has: eids.map((eid) => leaves.map((leaf) => graph.matches(eid, leaf))),
    stockHas: eids.map((eid) => leaves.map((leaf) => graph.matches(eid, leaf))),
    targets: eids.map((eid) => graph.targetsOf(eid, EXCLUSIVE).find((target) => target !== 'label') ?? 0),
    depths: depths((eid, id) => graph.depthOf(eid, id)),
    edges: graph.edges.length,
    dangling: [],
  });
}

const isTame = (step) => !step.does && step.relation !== IS_A;

test('every call does what it does to a graph made of lists', () => {
  fc.assert(
    fc.property(programs({ wild: true }), ({ queries, steps }) => {
      const machine = createMachine('memory', queries);
      const graph = new Graph();
      for (const [index, step] of steps.filter(isTame).entries()) {
        const { kind, entity, relation, target, component, components } = step;
        const next = machine.world[stock.$internal].entityIndex.dense[graph.entities.size];
        machine.run(step);
        const result = machine.log.at(-1);
        if (result === 'skipped') continue;
        if (components)
          graph.entities.set(next, new Set(kind === 'addPrefab' ? [...components, 'Prefab'] : components));
        if (kind === 'addChild' || kind === 'relate') graph.relate(entity ?? next, relation, target);
        if (kind === 'unrelate') graph.unrelate(entity, relation, graph.targetsOf(entity, relation).at(-step.which));
        if (kind === 'addComponent') graph.entities.get(entity)!.add(component);
        if (kind === 'removeComponent') graph.entities.get(entity)!.delete(component);
        if (kind === 'removeEntity') graph.remove(entity);
        if (kind === 'hierarchy') {
          const depths = result.map((eid) => graph.depthOf(eid, relation)).filter((depth) => depth > 0);
          expect(depths).toEqual(ascending(depths));
        }
        if (index % 16 === 15) expectAgrees(machine, graph, queries);
      }
      expect(Graph.read(machine).describe()).toEqual(graph.describe());
      expectAgrees(machine, graph, queries);
    }),
    { numRuns },
  );
});

test('with observers that change the world, all that is derived still agrees with the edges', () => {
  fc.assert(
    fc.property(programs({ wild: true }), ({ queries, steps }) => {
      // As in bitECS, a plain entity that an observer changes in the middle of a change can be left in a query.
      const isOfEdges = ({ does, query }) => !does || queries[query].every((term) => term.relation !== undefined);
      const machine = createMachine('memory', queries);
      for (const step of steps.filter(isOfEdges)) {
        try {
          machine.run(step);
        } catch (error) {
          if (!/does not exist|observer removed/.test(String(error))) throw error;
        }
      }
      expectAgrees(machine, Graph.read(machine), queries);
    }),
    { numRuns },
  );
});

test('a replay from a snapshot is the same play, whatever was played in between', () => {
  const withoutObservers = programs({ wild: true }).map(({ queries, steps }) => ({
    queries,
    steps: steps.filter(({ kind }) => kind !== 'observe'),
  }));
  fc.assert(
    fc.property(withoutObservers, fc.nat(40), ({ queries, steps }, cut) => {
      const [machine, straight] = [createMachine('memory', queries), createMachine('memory', queries)];
      const play = (each, part) => {
        each.log.length = 0;
        for (const step of part) each.run(step);
        return [[...each.log], [...each.readGraph()], each.memory.checksum()];
      };
      const snapshot = machine.memory!.createSnapshot();
      const before = play(machine, steps.slice(0, cut));
      play(straight, steps.slice(0, cut));
      machine.memory!.save(snapshot);
      play(machine, steps.toReversed());
      machine.memory!.restore(snapshot);
      expect(play(machine, []).slice(1)).toEqual(before.slice(1));
      expect(play(machine, steps.slice(cut))).toEqual(play(straight, steps.slice(cut)));
      expectAgrees(machine, Graph.read(machine), queries);
    }),
    { numRuns },
  );
});
