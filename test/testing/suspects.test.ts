// What is read out of a function's source. Each text starts at the function's parameters, where V8 places it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findSuspects } from '../../src/testing/source/suspects.js';

const read = (text: string) => findSuspects(text, 0).map(({ kind, name }) => (name ? `${kind} ${name}` : kind));

test.each([
  ['(dt) { time += dt; }', ['outerFraction time']],
  ['() { seed = (seed * 16807) >>> 0; half /= 2 }', ['outerFraction seed', 'outerFraction half']],
  ['e=>t=t*.5+n[e],next=()=>[]', ['outerFraction t']],
  ['(a, { b }) { let c = 0.5, [d] = a, e; a = b = c = d = e = 0.1; }', []],
  ['() {\n const a = 1\n b = 0.5, c = 0.5\n}', ['outerFraction b', 'outerFraction c']],
  ['() { n += 1; n = n + 2; on = x > 0.5; k = (x * 0.5) | 0; f = Math.floor(x); m = all.length; this.x = 0.5 }', []],
  ['() { return { x: [1] }; }', ['objectLiteral', 'arrayLiteral']],
  ['() => ({})', ['objectLiteral']],
  ['async () => [1]', ['arrayLiteral']],
  ['() { if (a) { b[0] = c?.[1]; } else { const { d } = e; } switch (a) { case 1: { f(); } } { g(); } }', []],
  ['() { kept[0] = a ? b : { c }; }', ['objectLiteral']],
  ['() { for (const eid of query(world, [A])) {} }', ['iterator', 'terms']],
  ['() { (0, ecs.query)(world, [A]); other(world, [A]); }', ['terms', 'arrayLiteral']],
  ['() { list.forEach(({ x }) => [x], 1); function inner() { return {}; } }', ['closure', 'closure']],
  ['() { use(new THREE.Vector3(), new Set()); }', ['construction Vector3', 'collection Set']],
  ['() { a.push(Math.hypot(1, 2)); a.map; }', ['growth push', 'hypot hypot']],
  ['() { show(`a ${`${b}}`}`, `plain`, "n" + 1); }', ['text', 'text', 'text']],
  ['() { if (a) throw new Error(`${a}`); }', []],
  ['() { /* [] */ use("{}", /[/}]{/.test(a), a / 2, b / 3); // new Set()\n }; const after = [];', []],
  ['const notAFunction = [];', []],
])('%s', (text, expected) => {
  expect(read(text)).toEqual(expected);
});

test('any text is read without an error, and every suspect lies within it', () => {
  const pieces = '( ) [ ] { } ` ${ / " \\ => = . , ; : \n a 0.5 new let of for function throw + ?'.split(' ');
  const bodies = fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((parts) => `() { ${parts.join(' ')}`);
  fc.assert(
    fc.property(bodies, (text) => findSuspects(text, 0).every(({ offset }) => offset < text.length)),
    { numRuns: 500 },
  );
  expect(read(`() { ${'('.repeat(100_000)}`)).toEqual([]);
});
