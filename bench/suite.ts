/** One timed unit of work. What it returns is kept, so that the engine cannot drop the work. A promise is awaited. */
export type Step = () => unknown;

/** One piece of work, done by several contenders. Each file in `suites/` exports a list of these as `suites`. */
export interface Suite {
  /** Short and unique: `npm run bench -- <name>` runs the suites whose names start so. */
  readonly name: string;
  readonly title: string;
  /** Operations in one step. Times and bytes are reported per operation. */
  readonly operations: number;
  /** Replaces `operations` for the contenders that it names. */
  readonly operationsOf?: Readonly<Record<string, number>>;
  /** Time exactly this many steps, straight after the first 120. By default, as many as fit in 300 ms. */
  readonly steps?: number;
  /** How long the engine gets to optimise before steps are timed. Default 200 ms. */
  readonly settleMs?: number;
  /** Processes for each contender. Default 3, or 1 with `--quick`. */
  readonly rounds?: number;
  /** The run fails unless every contender's 120th step returns the same number or string. */
  readonly sameResult?: boolean;
  /** Adds a column for the memory that each contender keeps, on the JS heap and in buffers. */
  readonly showMemory?: boolean;
  /** The contender that the ratios compare against. */
  readonly baseline: string;
  /** Each sets its work up, in a process of its own, and returns the step. */
  readonly contenders: Readonly<Record<string, () => Step | Promise<Step>>>;
}
