import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { findSuites } from '../../bench/runner/find-suites.js';
import { formatBytes, formatTime } from '../../bench/runner/format.js';
import { measure } from '../../bench/runner/measure.js';
import { replaceSections } from '../../bench/runner/publish.js';
import { findDisagreement, summarise } from '../../bench/runner/results.js';
import { createFolder, removeFolder, writeFiles } from '../package/workspace.js';

const suite = { name: 'sample', title: 'Sample', operations: 1000, baseline: 'a', contenders: {} };
const costs = { warmUpBytes: 0, warmUpMs: 0, garbageBytes: 0, retainedBytes: 0 };

test('the harness brings on no collection of its own, and sees those of a step that makes garbage', async () => {
  const plan = { steps: 10_000, settleMs: 0, timeMs: 1000, costs: true };
  const clean = await measure(() => () => 1, plan);
  expect(clean.stepsMs).toHaveLength(10_000);
  expect(clean.collections).toEqual([]);
  expect(clean.costs).toMatchObject({ garbageBytes: 0, outcome: 1 });

  const text = 'x'.repeat(1000);
  for (const step of [() => text.split(''), async () => text.split('')]) {
    const dirty = await measure(() => step, plan);
    expect(dirty.collections).not.toEqual([]);
    expect(dirty.costs?.garbageBytes).toBeGreaterThan(4000);
    expect(dirty.costs?.warmUpBytes).toBeGreaterThan(120 * 4000);
  }
});

test('rounds fold into a median, a spread and the worst step', () => {
  const rounds = [
    { stepsMs: [1, 2, 50], collections: [2], costs },
    { stepsMs: [4, 4, 4], collections: [] },
    { stepsMs: [5, 6, 7], collections: [0, 1] },
  ];
  const expected = { operationNs: 4000, spread: 0.5, worstMs: 50, stepCount: 9, collectionCount: 3 };
  expect(summarise(suite, 'a', rounds)).toMatchObject(expected);
});

test('a round that was taken in turns counts by its quickest', () => {
  const round = { stepsMs: [2, 2, 5, 5, 6, 6], turnsMs: [2, 5, 6], collections: [], costs };
  expect(summarise(suite, 'a', [round])).toMatchObject({ operationNs: 2000, worstMs: 6 });
});

test('contenders that must agree are refused when they differ, or return nothing', () => {
  const compare = (...outcomes) => {
    const contenders = outcomes.map((outcome, index) =>
      summarise(suite, 'ab'[index], [{ stepsMs: [1], collections: [], costs: { ...costs, outcome } }]),
    );
    return findDisagreement({ ...suite, sameResult: true, contenders });
  };
  expect(compare(7, 7)).toBeUndefined();
  expect(compare(7, 8)).toContain('a gave 7, b gave 8');
  expect(compare(undefined, undefined)).toContain('not do the same work');
});

test('a suite file that does not load is named, and hides no other', async () => {
  const folder = createFolder();
  onTestFinished(() => removeFolder(folder));
  writeFiles(folder, {
    'broken.js': `throw new Error('half written');`,
    'whole.js': `export const suites = [{ name: 'whole', baseline: 'a', contenders: { a() {} } }];`,
  });
  const { found, broken } = await findSuites(pathToFileURL(join(folder, '/')));
  expect(found.map((each) => each.suite.name)).toEqual(['whole']);
  expect(broken).toEqual([expect.stringMatching(/broken\.js.*half written/)]);
});

test('publishing changes only what is between the markers of the suites that ran', () => {
  const page = 'Prose.\n<!-- a -->old<!-- /a -->\n<!-- a-b -->kept<!-- /a-b -->\n';
  const sections = new Map(Object.entries({ a: '$& new', c: 'added' }));
  const published = replaceSections(page, sections);
  expect(published).toBe(
    'Prose.\n<!-- a -->\n\n$& new\n\n<!-- /a -->\n<!-- a-b -->kept<!-- /a-b -->\n\n<!-- c -->\n\nadded\n\n<!-- /c -->\n',
  );
  expect(replaceSections(published, sections)).toBe(published);
  expect(() => replaceSections('<!-- a --> and the rest of the page', sections)).toThrow('<!-- /a -->');
});

test('figures round to three digits, and a little garbage never shows as none', () => {
  expect([0.25, 999.4, 999.6, 46e6].map(formatTime)).toEqual(['0.25 ns', '999 ns', '1 µs', '46 ms']);
  expect([0, 0.0001, 2866].map(formatBytes)).toEqual(['0 B', '< 0.01 B', '2.87 kB']);
});
