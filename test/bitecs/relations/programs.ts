// Random programs that use relations, and a machine that runs one on a stock world or on ours.
import * as stock from 'bitecs';
import fc from 'fast-check';
import { f32 } from 'stillheap';
import * as ours from 'stillheap/bitecs';

export const IDS = 10;
export const [CASCADING, EXCLUSIVE, PLAIN, IS_A, WILDCARD] = [0, 1, 2, 3, 4];
const operators = { ...stock };

const weigh = (weight: number, arbitrary: fc.Arbitrary<unknown>) => ({ weight, arbitrary });
const op = (kind: string, fields = {}) =>
  fc.record({ kind: fc.constant(kind), useStock: fc.nat(3).map((n) => n === 0), ...fields });
const entity = fc.integer({ min: 1, max: IDS });
const target = fc.oneof(weigh(2, fc.integer({ min: 1, max: 3 })), weigh(1, entity));
const component = fc.nat(2);
const components = fc.array(component, { maxLength: 3 });
const relation = fc.nat(PLAIN);

/** `wild` adds what bitECS gets wrong: prefabs, hierarchies, `Wildcard(R)`, and observers that change the world. */
export function programs({ wild }: { wild: boolean }) {
  const rare = wild ? 1 : 0;
  const leaf = fc.oneof(
    weigh(3, component),
    weigh(4, fc.record({ relation, target })),
    weigh(1, fc.record({ relation, target: fc.constantFrom('*', 'label') })),
    weigh(1, fc.record({ relation: fc.constant(WILDCARD), target })),
    weigh(rare, fc.record({ relation: fc.constant(WILDCARD), of: fc.nat(WILDCARD) })),
  );
  const operator = fc.record({
    operator: fc.constantFrom('And', 'Or', 'Not'),
    terms: fc.array(leaf, { minLength: 1, maxLength: 2 }),
  });
  const terms = fc.array(fc.oneof(weigh(3, leaf), operator), { minLength: 1, maxLength: 2 });
  const anyTarget = fc.oneof(weigh(12, target), fc.constant('label'));
  const change = fc.oneof(
    weigh(4, op('addEntity', { components })),
    weigh(5, op('addChild', { components, relation, target })),
    weigh(5, op('removeEntity', { entity })),
    weigh(2, op('addComponent', { entity, component })),
    weigh(3, op('removeComponent', { entity, component })),
    weigh(5, op('relate', { entity, relation, target: anyTarget })),
    weigh(3, op('unrelate', { entity, relation, which: fc.nat(1) })),
    weigh(3, op('query', { query: fc.nat(5), modifiers: fc.nat(9) })),
    weigh(rare, op('addPrefab', { components })),
    weigh(2 * rare, op('relate', { entity, relation: fc.constant(IS_A), target })),
    weigh(2 * rare, op('hierarchy', { component, relation })),
  );
  const does = wild ? fc.option(change, { freq: 2 }) : fc.constant(null);
  const observe = op('observe', { query: fc.nat(5), hook: fc.constantFrom('onAdd', 'onRemove'), does });
  return fc.record({
    queries: fc.array(terms, { minLength: 6, maxLength: 6 }),
    steps: fc.array(fc.oneof(weigh(14, change), observe), { minLength: 50, maxLength: 100 }),
  });
}

export function createMachine(side: 'stock' | 'ours' | 'memory', queries, options = {}) {
  const world = side === 'stock' ? stock.createWorld() : ours.createWorld();
  const budgets = { entities: 500, heapBytes: 1 << 16, ...options };
  const memory = side === 'memory' ? ours.createMemory(world, budgets) : undefined;
  const refs: object[] = [memory?.component('Position', { x: f32 }) ?? {}, {}, {}];
  const log: unknown[] = [];
  const onTargetRemoved = (_, subject, lost) => log.push(`${subject} lost ${lost}`);
  const relations = [
    stock.createRelation({ autoRemoveSubject: true }),
    stock.createRelation({ exclusive: true }),
    stock.createRelation({ onTargetRemoved } as never),
    stock.IsA,
    stock.Wildcard,
  ];
  const modifierSets = [[stock.isNested], [stock.isNested], [stock.isNested], [stock.asBuffer]];
  let fuel = 0;

  const toTerm = (term) => {
    if (typeof term === 'number') return refs[term];
    if (term.operator) return operators[term.operator](...term.terms.map(toTerm));
    return relations[term.relation](term.target ?? relations[term.of]);
  };
  const termsOf = (index: number) => queries[index].map(toTerm);

  function perform(step, subject?: number) {
    const api = side === 'stock' || step.useStock ? stock : ours;
    const eid = subject !== undefined && step.entity % 2 === 0 ? subject : step.entity;
    const list = step.components?.map(toTerm);
    const isMissing = (id) => typeof id === 'number' && !stock.entityExists(world, id);
    if (isMissing(eid) || isMissing(step.target)) return 'skipped';
    switch (step.kind) {
      case 'addEntity':
        return api.addEntity(world, ...list);
      case 'addChild':
        if (memory && api === ours) return memory.archetype(...list).spawnChild(relations[step.relation], step.target);
        return api.addEntity(world, ...list, toTerm(step));
      case 'addPrefab':
        return api.addComponents(world, api.addPrefab(world), list);
      case 'removeEntity':
        return api.removeEntity(world, eid);
      case 'addComponent':
        return api.addComponent(world, eid, refs[step.component]);
      case 'removeComponent':
        return api.removeComponent(world, eid, refs[step.component]);
      case 'relate':
        return api.addComponent(world, eid, toTerm(step));
      case 'unrelate': {
        const old = api.getRelationTargets(world, eid, relations[step.relation]).at(-step.which) ?? 1;
        return api.removeComponent(world, eid, relations[step.relation](old));
      }
      case 'query':
        return [...api.query(world, termsOf(step.query), ...(modifierSets[step.modifiers] ?? []))];
      case 'hierarchy':
        return [...ours.query(world, [refs[step.component], stock.Hierarchy(relations[step.relation])])];
      default: {
        const name = `${step.hook} ${step.query}`;
        return void api.observe(world, operators[step.hook](...termsOf(step.query)), (observed: number) => {
          log.push(`${name} saw ${observed}`);
          if (step.does && fuel-- > 0) perform(step.does, observed);
        });
      }
    }
  }

  /** Each live entity's targets, by relation. */
  const readGraph = () =>
    new Map(
      stock
        .getAllEntities(world)
        .filter((eid) => stock.entityExists(world, eid))
        .map((eid) => [eid, relations.slice(0, WILDCARD).map((each) => stock.getRelationTargets(world, eid, each))]),
    );

  function run(step) {
    fuel = 3;
    log.push(step.kind, perform(step));
  }

  return { world, memory, refs, relations, log, run, termsOf, toTerm, readGraph };
}
