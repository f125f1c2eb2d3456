// Handing work out and waiting for it.
import { maySleep, readClockMs } from '../allocators/layers/locked/waiting.js';
import { UsageError } from '../heap/errors.js';
import {
  BELL,
  BUSY,
  CLOSED,
  END,
  FAILURE,
  IDLE,
  moveSeat,
  PHASE_MASK,
  START,
  STATE,
  TASK,
  VACANT,
  type Exchange,
} from './exchange.js';
import { readFailure } from './failures.js';

/** A clock reading is garbage, so a spinning thread takes one only this rarely: about ten times a second. */
const SPINS_PER_READING = 1 << 24;

/** The main thread's side of the hand-over. */
export class Dispatcher {
  /** Whether the last `collect` gave a worker up. */
  hasTimedOut = false;
  private readonly mailboxes: readonly Int32Array[];
  /** By worker: its STATE as it was handed a share of the present run, or 0. */
  private readonly handed: Int32Array;
  private readonly sleeps: boolean;

  constructor(
    private readonly exchange: Exchange,
    private readonly timeoutMs: number,
  ) {
    this.mailboxes = exchange.mailboxes;
    this.handed = new Int32Array(this.mailboxes.length);
    this.sleeps = maySleep(this.mailboxes[0]);
  }

  countAttached(): number {
    let count = 0;
    for (let worker = 0; worker < this.mailboxes.length; worker++) {
      const phase = Atomics.load(this.mailboxes[worker], STATE) & PHASE_MASK;
      if (phase === IDLE || phase === BUSY) count++;
    }
    return count;
  }

  /** Gives each attached worker an equal share from the end of `count` entities, and returns how many are left. */
  handOut(count: number, task: number): number {
    const { mailboxes, handed } = this;
    let threads = 1;
    for (let worker = 0; worker < mailboxes.length; worker++) {
      const state = Atomics.load(mailboxes[worker], STATE);
      handed[worker] = (state & PHASE_MASK) === IDLE ? state - IDLE + BUSY : 0;
      if (handed[worker] !== 0) threads++;
    }
    const share = (count - (count % threads)) / threads;
    let left = count;
    for (let worker = 0; worker < mailboxes.length; worker++) {
      const busy = handed[worker];
      if (busy === 0) continue;
      const mailbox = mailboxes[worker];
      mailbox[END] = left;
      mailbox[START] = left - share;
      mailbox[TASK] = task;
      mailbox[FAILURE] = 0;
      // Another thread may have asked for the seat just now. The share then stays with this one.
      if (moveSeat(mailbox, busy - BUSY + IDLE, busy)) left -= share;
      else handed[worker] = 0;
    }
    return left;
  }

  /** Waits for the workers, for `timeoutMs` in all. Returns `errors` with one more for each that failed or is late. */
  collect(errors: unknown[] | undefined): unknown[] | undefined {
    const { mailboxes, handed } = this;
    if (this.sleeps) this.sleep();
    else this.spin();
    this.hasTimedOut = false;
    for (let worker = 0; worker < mailboxes.length; worker++) {
      const busy = handed[worker];
      if (busy === 0) continue;
      const mailbox = mailboxes[worker];
      if (moveSeat(mailbox, busy, busy - BUSY + VACANT)) (errors ??= []).push(this.explainTimeout(worker));
      else if (mailbox[FAILURE] !== 0) (errors ??= []).push(readFailure(mailbox, worker));
    }
    return errors;
  }

  close(): void {
    for (const mailbox of this.mailboxes) {
      Atomics.store(mailbox, STATE, CLOSED);
      Atomics.notify(mailbox, STATE);
    }
  }

  /** One sleep for the whole team, so it needs no clock. A bell that is left over from the hand-out only restarts it. */
  private sleep(): void {
    const first = this.mailboxes[0];
    do Atomics.store(first, BELL, 0);
    while (this.exchange.isAnyBusy() && Atomics.wait(first, BELL, 0, this.timeoutMs) !== 'timed-out');
  }

  private spin(): void {
    const { mailboxes } = this;
    let startMs = 0;
    let spins = 0;
    for (let worker = 0; worker < mailboxes.length; worker++) {
      while ((Atomics.load(mailboxes[worker], STATE) & PHASE_MASK) === BUSY) {
        if (++spins < SPINS_PER_READING) continue;
        spins = 0;
        startMs ||= readClockMs();
        if (readClockMs() - startMs > this.timeoutMs) return;
      }
    }
  }

  private explainTimeout(worker: number): UsageError {
    this.hasTimedOut = true;
    return new UsageError(
      `Worker ${worker} did not finish in ${this.timeoutMs} ms. Later runs do without it, until another attaches. ` +
        'If it is only slow, raise `timeoutMs`.',
    );
  }
}
