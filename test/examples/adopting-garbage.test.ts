// The walk-through of docs/adopting.md, step by step, in Node.
import { basename } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { removeFolder } from '../package/workspace.js';
import { copyExample, measure } from './adopting-project.js';

let folder: string;
let reports: Awaited<ReturnType<typeof measure>>;
beforeAll(async () => {
  folder = await copyExample();
  reports = await measure(folder);
}, 400_000);
afterAll(() => removeFolder(folder));

/** For each fix, what the report before it must say of the file that it changes. */
const FINDINGS = {
  neighbours: /Use a SpatialGrid/,
  history: /in bitecs/,
  wind: /a fraction is stored in `gustX`/,
  steering: /`new Vector` makes an object/,
  display: /in (bitecs|stillheap)/,
  combat: /Math\.hypot/,
};

test('stock bitECS and every step give one checksum', () => {
  expect(reports.map(({ step }) => step)).toEqual(['stock', 'plugin', ...Object.keys(FINDINGS), 'spawning']);
  expect(reports[0].checksum).toBeGreaterThan(0);
  expect(new Set(reports.map(({ checksum }) => checksum)).size).toBe(1);
});

test(`every step takes garbage away until none is left, and the last, which is for Chromium, adds none`, () => {
  const bytes = reports.map((report) => report.bytes);
  expect(bytes).toEqual(bytes.toSorted((a, b) => b - a));
  expect(new Set(bytes).size).toBe(bytes.length - 1);
  expect(bytes.slice(-2)).toEqual([0, 0]);
});

test.each(Object.entries(FINDINGS))('the report before the step %s points to it', (step, finding) => {
  const { sites } = reports[reports.findIndex((report) => report.step === step) - 1];
  const fileOf = (site: (typeof sites)[number]) => basename((site.caller ?? site).file, '.ts');
  expect(fileOf(sites[0]), 'the largest site').toBe(step);
  const findings = sites
    .filter((site) => fileOf(site) === step)
    .flatMap(({ dependency, causes }) =>
      dependency ? `in ${dependency}` : causes.map(({ what, cure }) => `${what}. ${cure}`),
    );
  expect(findings).toContainEqual(expect.stringMatching(finding));
});
