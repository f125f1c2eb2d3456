// The shared memory through which threads talk. Each worker has a mailbox in it.

// A worker's states. The main thread moves it from IDLE to BUSY, and from any to CLOSED; the worker makes the rest.
export const ABSENT = 0;
export const IDLE = 1;
export const BUSY = 2;
export const CLOSED = 3;

// The words of a mailbox.
export const STATE = 0;
export const START = 1;
export const END = 2;
export const TASK = 3;
/** The length + 1 of the message of what the system threw, or 0. */
const FAILURE = 4;
const MESSAGE = 5;
/** A whole number of cache lines, so that workers do not slow one another. */
const MAILBOX_WORDS = 256;

/**
 * The memory through which threads hand work over, apart from the heap so that snapshots never touch it:
 *
 *     | a mailbox for each worker | entity list | removal marks, by entity; mark 0 says that there are any |
 *
 * All but a mailbox's STATE is plain memory, ordered by the atomic writes and reads of STATE.
 */
export class Exchange {
  readonly mailboxes: Int32Array[];
  readonly entities: Int32Array;
  readonly removals: Int32Array;

  static bytesFor(workers: number, entities: number): number {
    return (workers * MAILBOX_WORDS + 2 * entities + 1) * Int32Array.BYTES_PER_ELEMENT;
  }

  constructor(buffer: SharedArrayBuffer, workers: number, entities: number) {
    const words = new Int32Array(buffer);
    const start = workers * MAILBOX_WORDS;
    this.mailboxes = Array.from({ length: workers }, (_, at) =>
      words.subarray(at * MAILBOX_WORDS, (at + 1) * MAILBOX_WORDS),
    );
    this.entities = words.subarray(start, start + entities);
    this.removals = words.subarray(start + entities);
  }
}

export function writeFailure(mailbox: Int32Array, error: unknown): void {
  const message = Array.from(String(error), (character) => character.codePointAt(0) ?? 0).slice(
    0,
    MAILBOX_WORDS - MESSAGE,
  );
  mailbox.set(message, MESSAGE);
  mailbox[FAILURE] = message.length + 1;
}

/** The message that the worker left, once. */
export function takeFailure(mailbox: Int32Array): string | undefined {
  const length = mailbox[FAILURE] - 1;
  if (length < 0) return undefined;
  mailbox[FAILURE] = 0;
  return String.fromCodePoint(...mailbox.subarray(MESSAGE, MESSAGE + length));
}
