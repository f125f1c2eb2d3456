// `npm run bench`: see docs/benchmarks.md. It runs from the project's root.
import { existsSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { findSuites } from './runner/find-suites.js';
import { describeMachine } from './runner/machine.js';
import { programs, runProgram, type Options } from './runner/programs.js';
import { publish, writeChart } from './runner/publish.js';
import { reportSuite } from './runner/report.js';
import type { SuiteResult } from './runner/results.js';
import { runSuite } from './runner/run-suite.js';

function refuse(problem: string): never {
  console.error(`${problem}\nUsage: npm run bench -- [names...] [--quick | --publish] [--trace <file>]`);
  process.exit(1);
}

function readArguments(): Options & { names: string[]; publish: boolean } {
  const flag = { type: 'boolean', default: false } as const;
  try {
    const options = { quick: flag, publish: flag, trace: { type: 'string' } } as const;
    const { values, positionals } = parseArgs({ allowPositionals: true, options });
    // npm runs scripts in the project's root; INIT_CWD is where the command was typed.
    const trace = values.trace && resolve(process.env.INIT_CWD ?? '.', values.trace);
    if (trace && !existsSync(trace)) refuse(`There is no trace at ${trace}.`);
    if (values.quick && values.publish) refuse('A quick run is too rough to publish.');
    return { ...values, trace, names: positionals };
  } catch (error) {
    refuse(error instanceof Error ? error.message : String(error));
  }
}

const options = readArguments();
const { names } = options;
const isSelected = ({ name }: { name: string }): boolean =>
  names.length === 0 || names.some((start) => name.startsWith(start));

const { found, broken } = await findSuites(new URL('suites/', import.meta.url));
for (const message of broken) console.warn(message);
const known = [...found.map(({ suite }) => suite), ...programs].map(({ name }) => name);
const unknown = names.find((start) => !known.some((name) => name.startsWith(start)));
if (unknown !== undefined) refuse(`No name starts with "${unknown}". The names are: ${known.join(', ')}.`);

const startMs = performance.now();
const failures = names.length === 0 ? [...broken] : [];
const sections = new Map([['machine', describeMachine()]]);
const results: SuiteResult[] = [];
const failed = new Set<string>();

for (const each of found.filter(({ suite }) => isSelected(suite))) {
  const { result, problems } = await runSuite(each, options.quick);
  results.push(result);
  sections.set(result.name, reportSuite(result));
  failures.push(...problems);
  if (problems.length > 0) failed.add(result.name);
}
for (const program of programs.filter(isSelected)) {
  console.log(`${program.name}: running`);
  try {
    sections.set(program.name, await runProgram(program, options));
  } catch (error) {
    failures.push(`${program.name}: ${String(error)}`);
  }
}

const report = [...sections.values()].join('\n\n');
const sound = results.filter(({ name }) => !failed.has(name));
writeFileSync('build/bench-results.md', `${report}\n`);
writeFileSync('build/bench-results.json', JSON.stringify(results));
writeChart('build', sound);
console.log(`\n${report}\n\nTook ${Math.round((performance.now() - startMs) / 1000)} s. The results are in build/.`);

if (options.publish) publish(new Map([...sections].filter(([name]) => !failed.has(name))), sound);
for (const failure of failures) console.error(`Failed: ${failure}`);
if (failures.length > 0) process.exitCode = 1;
