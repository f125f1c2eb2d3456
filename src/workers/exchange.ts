// The shared memory through which threads talk. Each worker has a mailbox in it.

// The phases of a seat, which is the place of one descriptor in a team.
//
//     VACANT -> IDLE      a worker attaches            IDLE -> BUSY      the main thread hands out work
//     BUSY -> IDLE        the worker has finished      BUSY -> VACANT    the main thread gives it up
//     IDLE -> ASKED       another wants the seat       any -> CLOSED     the team is disposed
//     ASKED -> IDLE       the worker answers, or it does not and the other attaches
export const VACANT = 0;
export const IDLE = 1;
export const BUSY = 2;
export const ASKED = 3;
export const CLOSED = 4;
export const PHASE_MASK = 7;

// The words of a mailbox.
/** The phase, under a count of the workers that have attached. So one that has lost its seat can change nothing here. */
export const STATE = 0;
export const START = 1;
export const END = 2;
export const TASK = 3;
/** In the first mailbox only: set by a worker that finds none left busy, and cleared by the main thread. */
export const BELL = 4;
/** The length of the text of what the system threw, or 0. The text follows, in UTF-16. */
export const FAILURE = 5;
/** A whole number of cache lines, so that workers do not slow one another. */
const MAILBOX_WORDS = 2048;

/**
 * The memory through which threads hand work over, apart from the heap so that snapshots never touch it:
 *
 *     | a mailbox for each worker | entity list | removal marks, by entity; mark 0 says that there are any |
 *
 * All but STATE and BELL is plain memory, ordered by the atomic writes and reads of STATE.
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

  isAnyBusy(): boolean {
    const { mailboxes } = this;
    for (let worker = 0; worker < mailboxes.length; worker++) {
      if ((Atomics.load(mailboxes[worker], STATE) & PHASE_MASK) === BUSY) return true;
    }
    return false;
  }
}

/** Changes a seat's state if it is still `from`, and wakes whoever waits on it. */
export function moveSeat(mailbox: Int32Array, from: number, to: number): boolean {
  if (Atomics.compareExchange(mailbox, STATE, from, to) !== from) return false;
  Atomics.notify(mailbox, STATE);
  return true;
}
