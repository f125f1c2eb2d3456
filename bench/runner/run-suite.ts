import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { FoundSuite } from './find-suites.js';
import { formatTime } from './format.js';
import { findDisagreement, summarise, type Measurement, type Plan, type SuiteResult } from './results.js';
import { median } from './statistics.js';

const TIMEOUT_MS = 300_000;

async function measureInProcess({ suite, url }: FoundSuite, contender: string, plan: Plan): Promise<Measurement> {
  const args = [url, suite.name, contender, JSON.stringify(plan)];
  const child = fork(new URL('contender-process.js', import.meta.url), args, { execArgv: [], timeout: TIMEOUT_MS });
  let measurement: Measurement | undefined;
  child.on('message', (message: Measurement) => (measurement = message));
  const [code, signal] = await once(child, 'close');
  if (measurement === undefined) throw new Error(`its process ended with ${signal ?? `code ${code}`}`);
  return measurement;
}

/** Runs each contender once a round, each round starting with another. One that fails is left out of the result. */
export async function runSuite(
  found: FoundSuite,
  quick: boolean,
): Promise<{ result: SuiteResult; problems: string[] }> {
  const { suite } = found;
  const problems: string[] = [];
  const roundCount = quick ? 1 : (suite.rounds ?? 3);
  const steps = quick && suite.steps !== undefined ? Math.ceil(suite.steps / 10) : suite.steps;
  const names = Object.keys(suite.contenders);
  const rounds = new Map(names.map((name): [string, Measurement[]] => [name, []]));
  for (let round = 0; round < roundCount; round++) {
    const plan = { settleMs: suite.settleMs ?? 200, timeMs: 300, steps, costs: round === 0 };
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(turn + round) % names.length];
      const measurements = rounds.get(name);
      if (measurements === undefined) continue;
      process.stdout.write(`${suite.name} ${round + 1}/${roundCount}  ${name}: `);
      try {
        measurements.push(await measureInProcess(found, name, plan));
        console.log(`${formatTime(median(measurements[round].stepsMs) * 1e6)} a step`);
      } catch (error) {
        console.log('failed');
        problems.push(`${suite.name}: ${name}: ${String(error)}`);
        rounds.delete(name);
      }
    }
  }
  const contenders = [...rounds].map(([name, measurements]) => summarise(suite, name, measurements));
  const result = { ...suite, steps, contenders };
  const disagreement = findDisagreement(result);
  if (disagreement !== undefined) problems.push(disagreement);
  return { result, problems };
}
