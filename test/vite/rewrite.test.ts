// What the rewrite takes and what it leaves alone.
import { SourceMap } from 'node:module';
import * as stock from 'bitecs';
import { describe, expect, test } from 'vitest';
import { load, rewriteWithMap, rewritten } from './support.js';

const IMPORTS = `import { query, Not, Or, Hierarchy, isNested } from 'bitecs';\n`;
const LOOP = 'for (const eid of query(world, [A])) use(eid);';

/** Which of the two rewrites were made. */
async function changesTo(code: string, files = {}) {
  const changed = await rewritten(code, files);
  return ['terms', 'entities'].filter((role) => new RegExp(`_${role}\\d`).test(changed)).join(' ');
}

describe('bindings are followed', () => {
  test.each([
    `import { query } from 'bitecs';`,
    `import { query } from 'stillheap/bitecs';`,
    `import { query as find } from 'bitecs'; const query = find;`,
    `import { 'query' as query } from 'bitecs';`,
    `import * as ecs from 'bitecs'; const { query } = ecs;`,
    `import * as ecs from 'bitecs'; let query = ecs['query'];`,
    `const { query } = await import('bitecs');`,
    `var bitecs = require('bitecs'), query = bitecs.query;`,
  ])('%s', async (head) => {
    expect(await changesTo(head + LOOP)).toBe('terms entities');
  });

  test.each([
    `import { query } from 'a-database';`,
    `import { observe as query } from 'bitecs';`,
    `import query from 'bitecs';`,
    `function query() {}`,
    `import * as ecs from 'bitecs'; let query = ecs.query; function swap() { [query] = others; }`,
    `import * as ecs from 'bitecs'; let query = ecs.query; for (query of others);`,
    `import * as ecs from 'bitecs'; var query = ecs.query; { var query = other; }`,
    `import * as ecs from 'bitecs'; const query = ecs[name];`,
    `import * as ecs from 'bitecs'; const query = flag ? ecs.query : other;`,
    `import * as ecs from 'bitecs'; let query = ecs.query; eval(text);`,
    `import 'bitecs'; const query = other, other = query;`,
    `const require = mine; const { query } = require('bitecs');`,
    `var query = require('bitecs').query; { function query() {} }`,
  ])('but not %s', async (head) => {
    expect(await changesTo(head + LOOP)).toBe('');
  });

  test.each([
    `function f(query) { $ }`,
    `const f = ({ a: [query] }) => { $ };`,
    `function f(...query) { $ }`,
    `function f() { $ if (a) { var query; } }`,
    `function f() { $ function query() {} }`,
    `(function query() { $ });`,
    `(class query { method() { $ } });`,
    `class Game { static { $ var query; } }`,
    `{ $ class query {} }`,
    `try {} catch ({ query }) { $ }`,
    `for (const query of others) { $ }`,
    `switch (a) { case 1: $ case 2: let query; }`,
  ])('a name is shadowed in %s', async (code) => {
    expect(await changesTo(IMPORTS + code.replace('$', LOOP))).toBe('');
    expect(await changesTo(IMPORTS + code.replace('$', '') + LOOP)).toBe('terms entities');
  });

  test('a parameter is not the variable of the body', async () => {
    expect(await changesTo(`${IMPORTS} function f(a = find(world, [A])) { const find = query; }`)).toBe('');
    expect(await changesTo(`${IMPORTS} function f(all) { for (a of all); var all = query(world, terms); }`)).toBe('');
  });

  const FILES = {
    'star.ts': `export * from 'bitecs'; export * from './circle.js'; export type Id = number;`,
    'circle.js': `export * from './star.ts';`,
    'named.ts': `import { query as q } from './circle.js'; export const find = q as Find; export { q as default };`,
    'spaced.js': `export * as ecs from 'stillheap/bitecs';`,
    'own.js': `export * from 'bitecs'; export function query() { return new Set(); }`,
    'both.js': `export * from './own.js'; export * from 'bitecs';`,
    'swapped.ts': `import * as ecs from 'bitecs'; export let query = ecs.query; export const swap = () => { (query as any) = 0; };`,
    'lists.ts': `import { query } from 'bitecs'; export default function (w: World) { return query(w, [A])!; }`,
  };

  test.each([
    [`import { query } from './star.ts';`, 'terms entities'],
    [`import { find as query } from './named.ts';`, 'terms entities'],
    [`import query from './named.ts';`, 'terms entities'],
    [`import { ecs } from './spaced.js'; const { query } = ecs;`, 'terms entities'],
    [`import query from './lists.ts';`, 'entities'],
    [`import { missing as query } from './star.ts';`, ''],
    [`import { query } from './own.js';`, ''],
    [`import { query } from './both.js';`, ''],
    [`import { query } from './swapped.ts';`, ''],
  ])('through other modules: %s', async (head, changes) => {
    expect(await changesTo(head + LOOP, FILES)).toBe(changes);
  });
});

describe('terms', () => {
  test.each([
    [`[A, Not(B), ChildOf(eid)]`, `_terms0(A, B, ChildOf(eid))`],
    [`[Or(A, Not(B)), Hierarchy(ChildOf, depth),], isNested`, `_terms0(A, B, ChildOf, depth), isNested`],
    [`[(first(), A), Not(...others)]`, `_terms0((first(), A), Not(...others))`],
    [`[], { commit: false }`, `_terms0(), _options1(false)`],
    [`hoisted, { commit }`, `hoisted, _options0(commit)`],
  ])('%s', async (before, after) => {
    expect(await rewritten(`${IMPORTS}query(world, ${before});`)).toContain(`\nquery(world, ${after});`);
  });

  test.each([
    `world, [...base, A]`,
    `world, [A, , B]`,
    `...worlds, [A]`,
    `world, [A], choose()`,
    `world, [A], settings.modifier`,
    `world, [A], ...modifiers`,
    `world, [A], { get commit() { return again(); } }`,
  ])('query(%s) is left alone', async (list) => {
    expect(await changesTo(`${IMPORTS}query(${list});`)).toBe('');
  });

  test(`the operators of bitecs/legacy are not taken for bitECS's`, async () => {
    const code = `import { query } from 'bitecs'; import { Not } from 'bitecs/legacy'; query(world, [Not(A)]);`;
    expect(await rewritten(code)).toContain('_terms0(Not(A))');
  });

  test(`the reused terms equal bitECS's own, in a module that has taken the generated names`, async () => {
    const code = `import { query, Not, None, Or, Any, And, All, Hierarchy, Cascade } from 'bitecs';
      const Symbol = {}, _terms0 = 1, reused = 2;
      const main = (a) => query(0, [a, Not(a, 2), None(), Or(And(a)), Any(_terms0), All(reused), Hierarchy(a), Cascade(a, 3)]);`;
    const library = { ...stock, query: (_, terms) => terms };
    const main = load(await rewritten(code), library);
    expect(main(7)).toBe(main(8));
    expect(main(9)).toStrictEqual(load(code, library)(9));
  });
});

describe('loops', () => {
  const LEGACY = `import { defineQuery, enterQuery } from 'bitecs/legacy';`;

  test.each([
    `const all = query(world, terms); function f() { for (const eid of all); }`,
    `let all = query(world, terms), same = all; for (eid of same);`,
    `for (var eid of paused ? [] : query(world, terms));`,
    `const all = (w) => query(w, terms); for (const eid of all(world));`,
    `function all() { const f = () => { return 1; }; if (a) return []; return query(w, t); } for (a of all());`,
    `${LEGACY} const moving = defineQuery([A]); for (const eid of moving(world));`,
    `${LEGACY} const entered = enterQuery(moving); for (const eid of entered(world));`,
  ])('%s', async (code) => {
    expect(await changesTo(IMPORTS + code)).toBe('entities');
  });

  test.each([
    `for (const a of [1, 2]);`,
    `for await (const eid of query(world, terms));`,
    `for (const eid in query(world, terms));`,
    `for (const [index, eid] of query(world, terms).entries());`,
    `for (const { toFixed } of query(world, terms));`,
    `for (state.eid of query(world, terms));`,
    `for (const eid of query(world, termsFor(eid)));`,
    `let all = query(world, terms); all ||= other; for (const eid of all);`,
    `const [all] = query(world, terms); for (const eid of all);`,
    `async function all() { return query(w, t); } for (const eid of all());`,
    `function* all() { return query(w, t); } for (const eid of all());`,
    `function all() { return a ? all() : new Set(); } for (const eid of all());`,
  ])('%s is left alone', async (code) => {
    expect(await changesTo(IMPORTS + code)).toBe('');
  });
});

test('the source map leads back to each kept expression, after text that is not ASCII too', async () => {
  const code = `${IMPORTS}
    const label = '🎮 é'; for (const eid of query(world, [
      first, Not(second(),
        third)], { commit: fourth })) fifth(eid);
    sixth();`;
  const result = (await rewriteWithMap(code))!;
  const map = new SourceMap(JSON.parse(result.map.toString()));
  const placeOf = (text: string, word: string) => {
    const lines = text.slice(0, text.indexOf(word)).split('\n');
    return [lines.length - 1, lines.at(-1)!.length] as const;
  };
  for (const word of ['for (', 'query(', 'first', 'second', 'third', 'fourth', 'fifth', 'sixth']) {
    const [originalLine, originalColumn] = placeOf(code, word);
    expect(map.findEntry(...placeOf(result.code, word)), `at ${word}`).toMatchObject({ originalLine, originalColumn });
  }
});
