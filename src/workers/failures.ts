// Bringing every error of a run to the caller of `run`.
import { UsageError } from '../heap/errors.js';
import { FAILURE } from './exchange.js';

/** Parts an error's message from its stack. */
const DIVIDER = '\n\0';

/** Anything can be thrown, and `String` refuses some of it. */
function describeThrown(thrown: unknown): string {
  try {
    return String(thrown);
  } catch {
    return 'a value that has no text';
  }
}

/** What a call that met `errors` throws: the only one as it is, or else one that has them all. */
export function joinErrors(errors: readonly unknown[], hasTimedOut = false): unknown {
  if (errors.length === 1) return errors[0];
  const message = errors.map(describeThrown).join('\n');
  const options = { cause: errors[0] };
  if (hasTimedOut) return Object.assign(new UsageError(message, options), { errors });
  return new AggregateError(errors, message, options);
}

/** On the worker. The text is cut to fit. */
export function writeFailure(mailbox: Int32Array, thrown: unknown): void {
  const text = describeThrown(thrown) + DIVIDER + (thrown instanceof Error ? describeThrown(thrown.stack) : '');
  const length = Math.min(text.length, mailbox.length - FAILURE - 1);
  for (let index = 0; index < length; index++) mailbox[FAILURE + 1 + index] = text.charCodeAt(index);
  mailbox[FAILURE] = length;
}

/** On the main thread, where FAILURE is not 0. */
export function readFailure(mailbox: Int32Array, worker: number): Error {
  const text = String.fromCharCode(...mailbox.subarray(FAILURE + 1, FAILURE + 1 + mailbox[FAILURE]));
  const [message, stack] = text.split(DIVIDER);
  const error = new Error(`Worker ${worker} threw ${message}`);
  if (stack) error.stack += `\nIn the worker: ${stack}`;
  return error;
}
