/** One timed unit of work. What it returns is kept, so that the engine cannot drop the work. */
export type Step = () => unknown;

/** One piece of work, done by several contenders. Each file in `suites/` exports a list of these as `suites`. */
export interface Suite {
  /** Short and unique: `npm run bench -- <name>` runs the suites whose names start so. */
  readonly name: string;
  readonly title: string;
  /** Operations in one step. Times and bytes are reported per operation. */
  readonly operations: number;
  /** The contender that the ratios compare against. */
  readonly baseline: string;
  /** Each sets its work up, in a process of its own, and returns the step. */
  readonly contenders: Readonly<Record<string, () => Step | Promise<Step>>>;
}
