// Handing work out and waiting for it.
import { UsageError } from '../heap/errors.js';
import { keepFirst, throwIfAny, type FirstError } from '../heap/first-error.js';
import { BUSY, CLOSED, END, IDLE, START, STATE, takeFailure, TASK } from './exchange.js';

/** A clock reading is garbage, so a spinning thread takes one only this rarely: about ten times a second. */
const SPINS_PER_READING = 1 << 24;

/** The main thread's side of the hand-over. */
export class Dispatcher {
  /** The indices of the workers that take part in the present run. */
  private readonly ready: Int32Array;
  private readyCount = 0;
  /** A page's own thread may not sleep. */
  private readonly mustSpin = 'document' in globalThis;

  constructor(
    private readonly mailboxes: readonly Int32Array[],
    private readonly timeoutMs: number,
  ) {
    this.ready = new Int32Array(mailboxes.length);
  }

  countAttached(): number {
    let count = 0;
    for (let worker = 0; worker < this.mailboxes.length; worker++) {
      const state = Atomics.load(this.mailboxes[worker], STATE);
      if (state === IDLE || state === BUSY) count++;
    }
    return count;
  }

  /** Gives each attached worker an equal share from the end of `count` entities, and returns how many are left. */
  handOut(count: number, task: number): number {
    const { mailboxes, ready } = this;
    this.readyCount = 0;
    for (let worker = 0; worker < mailboxes.length; worker++) {
      if (Atomics.load(mailboxes[worker], STATE) === IDLE) ready[this.readyCount++] = worker;
    }
    const threads = this.readyCount + 1;
    const share = (count - (count % threads)) / threads;
    let left = count;
    for (let index = 0; index < this.readyCount; index++) {
      const mailbox = mailboxes[ready[index]];
      mailbox[END] = left;
      mailbox[START] = left -= share;
      mailbox[TASK] = task;
      Atomics.store(mailbox, STATE, BUSY);
      Atomics.notify(mailbox, STATE);
    }
    return left;
  }

  /** Waits for every worker that was handed a share, and then throws if one failed or never answered. */
  collect(): void {
    let first: FirstError;
    for (let index = 0; index < this.readyCount; index++) {
      const worker = this.ready[index];
      const mailbox = this.mailboxes[worker];
      if (!this.waitFor(mailbox) && Atomics.compareExchange(mailbox, STATE, BUSY, CLOSED) === BUSY) {
        const advice = 'Later runs do without it. If it is only slow, raise `timeoutMs`.';
        first = keepFirst(first, new UsageError(`Worker ${worker} did not finish in ${this.timeoutMs} ms. ${advice}`));
      }
      const failure = takeFailure(mailbox);
      if (failure !== undefined) first = keepFirst(first, new Error(`Worker ${worker} threw ${failure}`));
    }
    throwIfAny(first);
  }

  close(): void {
    for (const mailbox of this.mailboxes) {
      Atomics.store(mailbox, STATE, CLOSED);
      Atomics.notify(mailbox, STATE);
    }
  }

  private waitFor(mailbox: Int32Array): boolean {
    if (this.mustSpin) return this.spinFor(mailbox);
    // The wake-up from the run before can arrive late, hence the loop.
    while (Atomics.load(mailbox, STATE) === BUSY) {
      if (Atomics.wait(mailbox, STATE, BUSY, this.timeoutMs) === 'timed-out') return false;
    }
    return true;
  }

  private spinFor(mailbox: Int32Array): boolean {
    let startMs = 0;
    for (let spins = 1; Atomics.load(mailbox, STATE) === BUSY; spins++) {
      if (spins < SPINS_PER_READING) continue;
      spins = 0;
      startMs ||= Date.now();
      if (Date.now() - startMs > this.timeoutMs) return false;
    }
    return true;
  }
}
