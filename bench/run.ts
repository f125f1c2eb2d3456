import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { findSuites } from './runner/find-suites.js';
import { reportSuite } from './runner/report.js';
import type { SuiteResult } from './runner/results.js';
import { runSuite } from './runner/run-suite.js';

const { values: options, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: 'boolean', default: false }, trace: { type: 'string' } },
});
const { found, broken } = await findSuites(new URL('suites/', import.meta.url));
const failures = names.length === 0 ? [...broken] : [];
for (const message of broken) console.warn(message);
for (const name of names) {
  if (!found.some(({ suite }) => suite.name.startsWith(name))) failures.push(`No suite's name starts with "${name}".`);
}
const results: SuiteResult[] = [];
for (const each of found) {
  if (names.length > 0 && !names.some((name) => each.suite.name.startsWith(name))) continue;
  results.push(await runSuite(each, options.quick, failures));
}
for (const result of results) console.log(`\n${reportSuite(result)}`);
writeFileSync(new URL('../bench-results.json', import.meta.url), JSON.stringify(results));
for (const failure of failures) console.error(failure);
if (failures.length > 0) process.exitCode = 1;
