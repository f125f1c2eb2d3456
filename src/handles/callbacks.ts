import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';

export function requireFunction(owner: string, what: string, value: unknown): void {
  if (typeof value === 'function') return;
  throw new UsageError(`${owner}: ${what} must be a function, not ${describeValue(value)}.`);
}

/** What to throw once every callback has had its turn: the only error as it is, or all of them together. */
export function combineErrors(owner: string, errors: readonly unknown[]): unknown {
  return errors.length === 1 ? errors[0] : new AggregateError(errors, `${owner}: ${errors.length} callbacks threw.`);
}
