// Playing a seeded game, and shrinking one that fails to a readable list of calls.
import { Dice } from './dice.js';
import { Run } from './run.js';
import { isHang, watched } from './watchdog.js';

export const STEPS = 200;
const SHRINK_MS = 10_000;

interface Step {
  readonly seed: number;
  /** Its callbacks do nothing. */
  readonly isCalm?: boolean;
}

/** Sets a game up, and returns what plays one step of it and checks the result. */
export type Subject = (run: Run) => () => void;

interface Failure {
  readonly error: unknown;
  readonly log: string[];
  readonly steps: Step[];
}

function attempt(subject: Subject, seed: number, steps: Step[], seen: Set<string>): Failure | undefined {
  const run = new Run([], seen);
  let count = 0;
  try {
    watched(() => {
      run.dice = new Dice(seed);
      const playStep = subject(run);
      const mischief = run.dice.oneOf([0, 0.1, 0.3, 0.6]);
      for (const step of steps) {
        count++;
        run.dice = new Dice(step.seed);
        run.mischief = step.isCalm ? 0 : mischief;
        playStep();
      }
    });
  } catch (error) {
    return { error, log: run.log, steps: steps.slice(0, count) };
  }
  return undefined;
}

/** Without what differs between two cases of one fault. */
const gist = ({ error }: Failure) => String(error).replace(/\(.*\)|\[.*\]|".*"|[\d.-]+/g, '');

function shrink(subject: Subject, seed: number, first: Failure): Failure {
  const deadline = Date.now() + SHRINK_MS;
  let best = first;
  const improve = (steps: Step[]): boolean => {
    const failure = Date.now() < deadline ? attempt(subject, seed, steps, new Set()) : undefined;
    if (failure === undefined || gist(failure) !== gist(first)) return false;
    best = failure;
    return true;
  };
  for (const size of [64, 32, 16, 8, 4, 2, 1, 1, 1]) {
    for (let at = 0; at < best.steps.length;) {
      if (!improve(best.steps.filter((_, index) => index < at || index >= at + size))) at += size;
    }
  }
  for (let at = 0; at < best.steps.length; at++) {
    improve(best.steps.map((step, index) => (index === at ? { ...step, isCalm: true } : step)));
  }
  return best;
}

/** Adds what it met to `seen`. A failure is thrown with the calls that lead to it. */
export function play(subject: Subject, seed: number, seen: Set<string>): void {
  const dice = new Dice(~seed);
  const steps = Array.from({ length: STEPS }, () => ({ seed: dice.roll() }));
  const failure = attempt(subject, seed, steps, seen);
  if (failure === undefined) return;
  const { error, log } = isHang(failure.error) ? failure : shrink(subject, seed, failure);
  const what = isHang(error) ? 'The last call, or a check after it, hangs' : String(error);
  throw new Error(`${what}\nGAME=${seed} replays it:\n\n${log.join('\n')}\n`, { cause: error });
}
