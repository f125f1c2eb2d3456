import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { FoundSuite } from './find-suites.js';
import { formatTime } from './format.js';
import { findDisagreement, summarise, type Measurement, type Plan, type SuiteResult } from './results.js';
import { median } from './statistics.js';

const TIMEOUT_MS = 300_000;

/** Runs a contender's process one turn at a time. It starts with the first turn, and sleeps between them. */
async function* measureInTurns(
  { suite, url }: FoundSuite,
  contender: string,
  plan: Plan,
): AsyncGenerator<void, Measurement> {
  const args = [url, suite.name, contender, JSON.stringify(plan)];
  const child = fork(new URL('contender-process.js', import.meta.url), args, { execArgv: [], timeout: TIMEOUT_MS });
  const closed = once(child, 'close');
  for (;;) {
    const [message]: ('waiting' | Measurement | undefined)[] = await Promise.race([
      once(child, 'message'),
      closed.then(() => []),
    ]);
    if (message !== 'waiting') {
      const [code, signal] = await closed;
      if (message === undefined) throw new Error(`its process ended with ${signal ?? `code ${code}`}`);
      return message;
    }
    yield;
    child.send('go', () => {});
  }
}

/** Runs every contender in each round, each round starting with another. One that fails is left out of the result. */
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
    const order = names.map((_, turn) => names[(turn + round) % names.length]).filter((name) => rounds.has(name));
    const running = new Map(order.map((name) => [name, measureInTurns(found, name, plan)]));
    while (running.size > 0) {
      for (const [name, turns] of running) {
        try {
          const turn = await turns.next();
          if (!turn.done) continue;
          rounds.get(name)?.push(turn.value);
          console.log(
            `${suite.name} ${round + 1}/${roundCount}  ${name}: ${formatTime(median(turn.value.stepsMs) * 1e6)} a step`,
          );
        } catch (error) {
          problems.push(`${suite.name}: ${name}: ${String(error)}`);
          rounds.delete(name);
        }
        running.delete(name);
      }
    }
  }
  const contenders = [...rounds].map(([name, measurements]) => summarise(suite, name, measurements));
  const result = { ...suite, steps, contenders };
  const disagreement = findDisagreement(result);
  if (disagreement !== undefined) problems.push(disagreement);
  return { result, problems };
}
