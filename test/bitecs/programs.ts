// Random bitECS programs without relations, and a machine that runs one on either a stock world or ours and logs all that can be seen.
import * as stock from 'bitecs';
import fc from 'fast-check';
import { f32, ObjectPool, pooled, u8 } from 'stillheap';
import * as ours from 'stillheap/bitecs';

const operators = { ...stock };

const COMPONENTS = 40;
/**
 * What an observer may do during `spawnMany`, or when it may be hearing of a newborn. The rest can throw, and then a batch
 * is undone where a loop is not; and bitECS has not finished making a newborn, where we have.
 */
const SAFE_KINDS = ['addEntity', 'spawn', 'query', 'commit'];

// Mostly a few components, so that queries match, with the rest spread over both mask generations.
const component = fc.oneof({ weight: 6, arbitrary: fc.constantFrom(0, 1, 2, 3, 38, 39) }, fc.nat(COMPONENTS - 1));
const components = fc.array(component, { maxLength: 3 });
const entity = fc.nat(11);
const op = <Fields extends Record<string, fc.Arbitrary<unknown>>>(kind: string, fields: Fields) =>
  fc.record({ kind: fc.constant(kind), useStock: fc.nat(3).map((n) => n === 0), ...fields });
const weigh = (weight: number, arbitrary: fc.Arbitrary<unknown>) => ({ weight, arbitrary });

export function programs() {
  const operator = fc.record({
    operator: fc.constantFrom('And', 'Or', 'Not'),
    terms: fc.array(component, { minLength: 1, maxLength: 2 }),
  });
  const terms = fc.array(fc.oneof(weigh(2, component), operator), { minLength: 1, maxLength: 2 });
  const change = fc.oneof(
    weigh(4, op('addEntity', { components })),
    weigh(1, op('addEntity', { components: fc.array(component, { minLength: 6, maxLength: 9 }) })),
    weigh(3, op('spawn', { archetype: fc.nat(3) })),
    weigh(1, op('spawnMany', { archetype: fc.nat(3), count: fc.nat(6) })),
    weigh(4, op('removeEntity', { entity })),
    weigh(1, op('removeEntities', { entities: fc.array(entity, { maxLength: 6 }) })),
    weigh(1, op('removeMembers', { query: fc.nat(5) })),
    weigh(6, op('addComponent', { entity, component })),
    weigh(1, op('setComponent', { entity, component, asPair: fc.boolean() })),
    weigh(2, op('addComponents', { entity, components, asArray: fc.boolean() })),
    weigh(5, op('removeComponent', { entity, components })),
    weigh(4, op('query', { query: fc.nat(5), modifiers: fc.nat(11) })),
    weigh(1, op('commit', {})),
    weigh(1, op('addPrefab', { components })),
  );
  const step = fc.oneof(
    weigh(60, change),
    weigh(
      6,
      op('observe', {
        query: fc.nat(5),
        hook: fc.constantFrom('onAdd', 'onRemove'),
        does: fc.option(change, { freq: 2 }),
      }),
    ),
    weigh(1, op('observeSet', { component })),
    weigh(1, op('unobserve', { which: fc.nat(5) })),
    weigh(1, op('removeQuery', { query: fc.nat(5) })),
    weigh(1, op('reset', { really: fc.nat(3).map((n) => n === 0) })),
  );
  return fc.record({
    queries: fc.array(terms, { minLength: 6, maxLength: 6 }),
    // So many that a component's queries are sieved, and that an entity's listings take several words.
    crowd: fc.oneof(fc.constant([]), fc.array(fc.tuple(component, terms), { minLength: 60, maxLength: 70 })),
    // In a large budget, small queries keep their members in hash tables.
    entities: fc.constantFrom(400, 1500),
    archetypes: fc.array(components, { minLength: 4, maxLength: 4 }),
    steps: fc.array(step, { minLength: 30, maxLength: 120 }),
  });
}

function createSubject(side: string, entities: number) {
  const world = side === 'stock' ? stock.createWorld() : ours.createWorld();
  const memory = side === 'memory' ? ours.createMemory(world, { entities, heapBytes: 1 << 18 }) : undefined;
  const pool = new ObjectPool({ capacity: memory ? entities : 1, create: () => ({}) });
  const refs = Array.from({ length: COMPONENTS }, (_, index): object => {
    if (memory && index === 0) return memory.component('Owner', { item: pooled(pool) });
    if (memory && index === 1) return memory.component('Rows', { hp: u8 }, { capacity: entities });
    if (memory && index === 39) return memory.component('Columns', { x: f32 });
    const ref = { x: [] };
    stock.registerComponent(world, ref);
    return ref;
  });
  return { world, memory, pool, refs };
}

export function run(side: 'stock' | 'ours' | 'memory', program) {
  const { world, memory, pool, refs } = createSubject(side, program.entities);
  const archetypes = program.archetypes.map((list) => memory?.archetype(...list.map((index) => refs[index])));
  const log: unknown[] = [];
  const stops: (() => void)[] = [];
  let fuel = 0;
  let isTame = false;

  const toTerm = (term) => {
    if (typeof term === 'number') return refs[term];
    return operators[term.operator](...term.terms.map(toTerm));
  };
  const termsOf = (index: number) => program.queries[index].map(toTerm);
  const crowd = program.crowd.map(([first, rest]) => stock.query(world, [first, ...rest].map(toTerm)));
  const modifierSets = [
    [stock.isNested],
    [stock.isNested],
    [stock.asBuffer],
    [stock.asBuffer, stock.isNested],
    [{ commit: false }],
    [{ buffered: true }],
  ];

  const hearsOfBirths = ({ hook, query }) =>
    hook === 'onAdd' && program.queries[query].every((term) => term.operator === 'Not');

  function perform(step, subject?: number) {
    const api = side === 'stock' || step.useStock ? stock : ours;
    // Half of an observer's changes are to the entity that it was called for.
    const eid = subject !== undefined && step.entity % 2 === 0 ? subject : step.entity;
    const list = step.components?.map((index) => refs[index]);
    switch (step.kind) {
      case 'addEntity':
        return api.addEntity(world, ...list);
      case 'spawn':
        return (
          archetypes[step.archetype]?.spawn() ?? api.addEntity(world, ...program.archetypes[step.archetype].map(toTerm))
        );
      case 'spawnMany': {
        const wasTame = isTame;
        isTame = true;
        if (memory) archetypes[step.archetype].spawnMany(step.count);
        else for (let left = step.count; left > 0; left--) perform({ ...step, kind: 'spawn' });
        return void (isTame = wasTame);
      }
      case 'removeEntities':
      case 'removeMembers': {
        const doomed = step.entities ?? api.query(world, termsOf(step.query), stock.isNested);
        if (api === ours) return ours.removeEntities(world, doomed);
        return Array.from<number>(doomed).forEach((each) => stock.removeEntity(world, each));
      }
      case 'removeEntity':
        return api.removeEntity(world, eid);
      case 'addComponent':
        return api.addComponent(world, eid, refs[step.component]);
      case 'setComponent':
        if (step.asPair) return api.addComponent(world, eid, stock.set(refs[step.component], 7));
        return api.setComponent(world, eid, refs[step.component], 8);
      case 'addComponents':
        return step.asArray ? api.addComponents(world, eid, list) : api.addComponents(world, eid, ...list);
      case 'removeComponent':
        return api.removeComponent(world, eid, ...list);
      case 'query': {
        const result = api.query(world, termsOf(step.query), ...(modifierSets[step.modifiers] ?? []));
        return [result.constructor.name, ...result];
      }
      case 'commit':
        return api.commitRemovals(world);
      case 'addPrefab':
        return api.addComponents(world, api.addPrefab(world), list);
      case 'observe': {
        const id = stops.length;
        const observer = (observed: number) => {
          log.push(`observer ${id} saw ${observed}: ${describe(observed)}`);
          const wasTame = isTame;
          isTame ||= hearsOfBirths(step);
          try {
            if (isTame && !SAFE_KINDS.includes(step.does?.kind)) return;
            if (step.does && fuel-- > 0) log.push(perform(step.does, observed));
          } finally {
            isTame = wasTame;
          }
        };
        return stops.push(api.observe(world, operators[step.hook](...termsOf(step.query)), observer));
      }
      case 'observeSet':
        return stops.push(api.observe(world, stock.onSet(refs[step.component]), (...call) => log.push(call)));
      case 'unobserve':
        return stops[step.which]?.();
      case 'removeQuery':
        return api.removeQuery(world, termsOf(step.query));
      default:
        if (!step.really) return undefined;
        api.resetWorld(world);
        return stock.registerComponents(world, refs);
    }
  }

  const nameOf = (ref) => (ref === stock.Prefab ? 'Prefab' : `${refs.indexOf(ref)}`);

  function describe(eid: number) {
    const listed = world[stock.$internal].entityComponents.get(eid);
    const has = refs.flatMap((ref, index) => (stock.hasComponent(world, eid, ref) ? [index] : []));
    // The order of components is not promised.
    const order = Array.from(listed ?? [], nameOf).sort();
    return `${stock.entityExists(world, eid)} has ${has.join()} lists ${order.join()}`;
  }

  for (const step of program.steps) {
    fuel = 3;
    try {
      log.push(step.kind, perform(step));
    } catch (error) {
      // Where bitECS trips over an entity that an observer has removed, our TypeError says so.
      log.push(error instanceof TypeError ? 'TypeError' : String(error));
    }
  }
  // bitECS lists an entity after those that the observers of its birth add.
  const mayBeReordered = program.steps.some((step) => step.does && hearsOfBirths(step));
  const ids = [...stock.getAllEntities(world)];
  log.push((mayBeReordered ? ids.sort((a, b) => a - b) : ids).map((eid) => [eid, describe(eid)]));
  for (let index = 0; index < program.queries.length; index++) log.push(perform({ kind: 'query', query: index }));
  log.push(crowd.map((members) => members.join()));
  return { log, world, memory, pool, refs };
}
