// Generates the source of systems that use queries in every way that a rewrite could get wrong.
import fc from 'fast-check';

type Kind = 'plain' | 'generator' | 'async';

const digit = fc.nat(3);
const oneOf = (...texts: string[]) => fc.constantFrom(...texts);

/** A template whose gaps are generated. */
const source = (parts: TemplateStringsArray, ...gaps: fc.Arbitrary<string | number>[]) =>
  fc.tuple(...gaps).map((values) => String.raw({ raw: parts }, ...values));

const listOf = (item: fc.Arbitrary<string>, minLength: number, separator: string) =>
  fc.array(item, { minLength, maxLength: 3 }).map((items) => items.join(separator));

const PAUSES = { plain: 'eid', generator: '(yield eid)', async: '(await eid)' };
const RECURSION = '(depth > 0 && plain(depth - 1, eid + 1), eid)';

const component = (kind: Kind) =>
  fc.oneof(
    source`C[${digit}]`,
    source`C[note(eid + ${digit}) % 4]`,
    source`(note(${digit}), C[eid % 4])`,
    source`C[${oneOf(PAUSES[kind], RECURSION, 'query(world, [C[eid % 4]], isNested).length')} % 4]`,
    oneOf('ChildOf(eid % 3 + 1)', 'C[failAt(eid)]'),
  );

function query(kind: Kind) {
  const operator = oneOf('Not', 'Or', 'And', 'without', 'ecs.Not', 'ecs.Any', 'ecs["All"]', 'ecs.None');
  const term = fc.oneof(
    { weight: 8, arbitrary: component(kind) },
    { weight: 5, arbitrary: source`${operator}(${listOf(component(kind), 1, ', ')})` },
    source`Or(${component(kind)}, Not(${component(kind)}))`,
    oneOf('...C.slice(eid % 4, 2)', 'Not(...C.slice(3))', 'Hierarchy(ChildOf)', 'ecs.Cascade(ChildOf, eid % 2)'),
  );
  const modifiers = fc.oneof(
    oneOf('', ', isNested', ', ecs.noCommit', ', asBuffer', ', { commit: eid === 2 }', ', { commit, buffered: false }'),
    oneOf('', `, { commit: ${PAUSES[kind]} > 2 }`, `, (${RECURSION}, isNested)`, ', reenter(depth, eid).modifier'),
  );
  const callee = oneOf('query', 'query', 'find', 'ecs.query', '(0, ecs.query)', 'alias');
  return source`${callee}(world, [${listOf(term, 0, ', /* and */\n')}]${modifiers})`;
}

const CHANGES = [
  'note(eid);',
  'note(eid);',
  'later.push(() => eid);',
  'if (entityExists(world, eid)) removeComponent(world, eid, C[eid % 4]);',
  'if (eid > 3) removeEntity(world, eid);',
  'addComponent(world, addEntity(world), C[eid % 4]);',
  'commitRemovals(world);',
  'if (eid === 5) return eid;',
];

function statements(kind: Kind, depth: number, labels: string[]): fc.Arbitrary<string> {
  const jumps = labels.flatMap((label) =>
    ['break', 'continue', `break ${label}`, `continue ${label}`].map((jump) => `if (eid % 3 === 0) ${jump};`),
  );
  const simple = fc.oneof(
    oneOf(...CHANGES, ...jumps, `${PAUSES[kind]};`, `${RECURSION};`),
    source`note(${query(kind)}.join());`,
  );
  if (depth === 0) return listOf(simple, 1, '\n');
  const label = `loop${depth}`;
  const body = statements(kind, depth - 1, [...labels, label]);
  const inner = statements(kind, depth - 1, labels);
  const result = query(kind);
  const head = oneOf('const each', 'let each', 'var hoisted', 'outer');
  const loopOver = (over: fc.Arbitrary<string>) =>
    fc.tuple(head, over, body).map(([variable, entities, text]) => {
      const name = variable.split(' ').at(-1);
      return `${label}: for (${variable} of ${entities}) { later.push(() => ${name}); const eid = spend(${name}); ${text} }`;
    });
  const compound = fc.oneof(
    { weight: 4, arbitrary: loopOver(result) },
    loopOver(source`eid % 2 ? ${result} : ${oneOf('[1, 2]', 'new Set([1, 2])')}`),
    loopOver(oneOf('childrenOf(eid % 3 + 1)', 'setOf(eid)')),
    source`{ const held = ${result}; ${inner} ${loopOver(oneOf('held'))} }`,
    source`{ let held = ${result}; if (eid % 2) held = new Set(held); ${loopOver(oneOf('held'))} }`,
    source`if (eid % 2) for (const each of ${result}) note(each); else note('even');`,
    source`try { for (const eid of ${result}) note(eid) } catch (error) { note(error.name); }`,
    source`{ const ${oneOf('query = keepTerms', 'Not = notingOr', '{ query, Not } = impostor', 'ecs = impostor')}; ${inner} }`,
  );
  return listOf(fc.oneof(simple, { weight: 3, arbitrary: compound }), 1, '\n');
}

/** A module whose `main` plays the systems on a world and returns a record of all that happened. */
export const systems = source`
import { query, query as find, Not, Not as without, Or, And, Hierarchy, isNested, asBuffer } from 'bitecs';
import { addComponent, addEntity, commitRemovals, createRelation, entityExists } from 'bitecs';
import { removeComponent, removeEntity } from 'bitecs';
import * as ecs from 'stillheap/bitecs';

const alias = ecs.query;

async function main(world) {
  const C = [{ id: 0 }, { id: 1 }, { id: 2 }, { id: 3 }], ChildOf = createRelation(), commit = false;
  const record = [], later = [], keptTerms = [];
  let fuel = 300, outer;
  const note = (value) => (record.push(value), value);
  const spend = (value) => { if (fuel-- < 0) throw new RangeError(); return note(value); };
  const failAt = (eid) => { if (eid === 7) throw new SyntaxError(); return 0; };
  const keepTerms = (world, terms) => (keptTerms.push(terms), new Set([2, 1]));
  const notingOr = (...terms) => (note('or'), Or(...terms));
  const impostor = { query: keepTerms, Not: notingOr, Any: notingOr, All: notingOr, None: notingOr, Cascade: Hierarchy, noCommit: isNested };
  const childrenOf = (eid) => query(world, [ChildOf(eid)], isNested);
  const reenter = (depth, eid) => ({ get modifier() { return ${oneOf(RECURSION)}, isNested; } });
  function setOf(eid) { if (eid % 2) return query(world, [C[0]]); return new Set([3]); }

  function plain(depth, eid) { spend(depth); ${statements('plain', 2, [])} }
  function* generator(depth, eid) { ${statements('generator', 2, [])} }
  async function waiting(depth, eid) { ${statements('async', 2, [])} }

  for (let count = 1; count <= 12; count++) {
    const eid = addEntity(world);
    C.forEach((each, bit) => (count * 7 + 3) >> bit & 1 && addComponent(world, eid, each));
    if (count > 3) addComponent(world, eid, ChildOf(count % 3 + 1));
  }
  const attempt = (work) => { try { return note(work()); } catch (error) { note(error.name); } };
  for (const eid of [1, 2]) attempt(() => plain(2, eid));
  fuel = 300;
  // Two of each take turns, so that one is in the middle of a query's terms while the other passes the same place.
  const runs = [generator(1, 1), generator(1, 2)];
  for (let turn = 0; turn < 60; turn++) attempt(() => runs[turn % 2].next(turn).value);
  fuel = 300;
  await Promise.all([1, 2].map((eid) => waiting(1, eid).then(note, (error) => note(error.name))));
  return { record, outer, captured: later.map((read) => read()), kept: keptTerms.map((terms) => terms.map((term) => term?.id)) };
}`;
