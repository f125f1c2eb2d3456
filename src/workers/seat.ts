// A worker's hold on its place in a team.
import { MAX_SMALL_INTEGER } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { ASKED, BELL, BUSY, CLOSED, IDLE, moveSeat, PHASE_MASK, STATE, VACANT, type Exchange } from './exchange.js';

/** How long an idle worker has to show that it is alive. One that is only paused loses its seat, and no work. */
const ANSWER_MS = 1000;

export class Seat {
  readonly mailbox: Int32Array;
  /** The part of STATE that is this worker's own. */
  private tenure = 0;

  constructor(
    private readonly exchange: Exchange,
    private readonly worker: number,
  ) {
    this.mailbox = exchange.mailboxes[worker];
  }

  /** Takes the seat, unless the team is closed. A `UsageError` if a live worker has it. */
  take(): void {
    const { mailbox } = this;
    for (;;) {
      let state = Atomics.load(mailbox, STATE);
      const phase = state & PHASE_MASK;
      if (phase === CLOSED) return;
      if (phase === BUSY) {
        // The run will tell: the worker finishes, or is given up.
        Atomics.wait(mailbox, STATE, state);
        continue;
      }
      if (phase !== VACANT) {
        if (!moveSeat(mailbox, state, (state += ASKED - phase))) continue;
        while (Atomics.wait(mailbox, STATE, state, ANSWER_MS) === 'ok');
      }
      this.tenure = ((state | PHASE_MASK) + 1) & MAX_SMALL_INTEGER;
      if (moveSeat(mailbox, state, this.tenure | IDLE) || Atomics.load(mailbox, STATE) === CLOSED) return;
      throw new UsageError(`runWorker: another thread is using descriptor ${this.worker}. Each needs its own.`);
    }
  }

  /** False once the seat is lost, or the team closed. */
  awaitWork(): boolean {
    const { mailbox, tenure } = this;
    for (;;) {
      const state = Atomics.load(mailbox, STATE);
      if (state === (tenure | IDLE)) Atomics.wait(mailbox, STATE, state);
      else if (state === (tenure | ASKED)) moveSeat(mailbox, state, tenure | IDLE);
      else return state === (tenure | BUSY);
    }
  }

  /** Whether the main thread is still waiting for this worker's share. */
  get isAwaited(): boolean {
    return Atomics.load(this.mailbox, STATE) === (this.tenure | BUSY);
  }

  /** Hands the share in. False if that comes too late. */
  finish(): boolean {
    const { exchange, tenure } = this;
    if (!moveSeat(this.mailbox, tenure | BUSY, tenure | IDLE)) return false;
    if (!exchange.isAnyBusy()) {
      Atomics.store(exchange.mailboxes[0], BELL, 1);
      Atomics.notify(exchange.mailboxes[0], BELL);
    }
    return true;
  }
}
