import type { Suite } from '../suite.js';
import { median, percentile } from './statistics.js';

export const WARM_UP_STEPS = 120;

/** What one process is asked to measure. */
export interface Plan {
  /** How long the engine gets to optimise, and then how long to time in all. */
  readonly settleMs: number;
  readonly timeMs: number;
  /** An exact number of steps to time, in place of the two above. */
  readonly steps?: number;
  /** Whether to take the `Costs` too. One round does. */
  readonly costs: boolean;
}

export interface Timing {
  /** Every timed step, in order. */
  readonly stepsMs: readonly number[];
  /** The median step of each turn, where there were several. */
  readonly turnsMs?: readonly number[];
  /** For each collection, the index of the step that it interrupted. */
  readonly collections: readonly number[];
}

export interface Costs {
  readonly warmUpBytes: number;
  readonly warmUpMs: number;
  /** What the last step of the warm-up returned, if a number or a string. */
  readonly outcome?: number | string;
  /** Per step. */
  readonly garbageBytes: number;
  readonly retainedBytes: number;
}

export interface Measurement extends Timing {
  readonly costs?: Costs;
}

export interface ContenderResult extends Costs {
  readonly name: string;
  readonly operations: number;
  /** The median of the rounds' times, per operation. A round's is the median step of its quickest turn. */
  readonly operationNs: number;
  /** Half the range of the rounds' times, as a fraction of their median. One round has none. */
  readonly spread?: number;
  readonly stepCount: number;
  readonly collectionCount: number;
  readonly p99Ms: number;
  readonly worstMs: number;
  /** The first round, step by step, for suites that count their steps out. */
  readonly frames?: Timing;
}

export interface SuiteResult extends Omit<Suite, 'contenders'> {
  readonly contenders: readonly ContenderResult[];
}

/** Folds one contender's rounds into its figures. */
export function summarise(suite: Suite, name: string, rounds: readonly Measurement[]): ContenderResult {
  const [{ costs, ...firstRound }] = rounds;
  if (costs === undefined) throw new Error(`The first round of ${name} measured no costs.`);
  const operations = suite.operationsOf?.[name] ?? suite.operations;
  // A neighbour on the machine only ever slows a turn down, and may do so for more than half of one contender's.
  const mediansMs = rounds.map(({ turnsMs, stepsMs }) => (turnsMs ? Math.min(...turnsMs) : median(stepsMs)));
  const medianMs = median(mediansMs);
  const stepsMs = rounds.flatMap((round) => round.stepsMs);
  return {
    name,
    operations,
    operationNs: (medianMs * 1e6) / operations,
    spread: rounds.length > 1 ? (Math.max(...mediansMs) - Math.min(...mediansMs)) / 2 / medianMs : undefined,
    stepCount: stepsMs.length,
    collectionCount: rounds.flatMap((round) => round.collections).length,
    p99Ms: percentile(stepsMs, 0.99),
    worstMs: percentile(stepsMs, 1),
    ...costs,
    frames: suite.steps === undefined ? undefined : firstRound,
  };
}

/** Says how the contenders' results differ, if the suite asks for them to agree and they do not. */
export function findDisagreement({ name, sameResult, contenders }: SuiteResult): string | undefined {
  const agree = contenders.every(({ outcome }) => outcome !== undefined && outcome === contenders[0].outcome);
  if (!sameResult || agree) return undefined;
  const outcomes = contenders.map((contender) => `${contender.name} gave ${contender.outcome}`);
  return `${name}: the contenders did not do the same work: ${outcomes.join(', ')}.`;
}
