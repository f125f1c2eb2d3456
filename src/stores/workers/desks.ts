import { UsageError } from '../../heap/errors.js';
import { keepFirst, throwIfAny, type FirstError } from '../first-error.js';
import { BUSY, CLOSED, END, IDLE, START, STATE, takeFailure, TASK } from './exchange.js';

/** A clock reading is garbage, so a spinning thread takes one only this rarely: about ten times a second. */
const SPINS_PER_READING = 1 << 24;

/** The main thread's side of the hand-over. */
export class Desks {
  /** The indices of the workers that take part in the present run. */
  private readonly ready: Int32Array;
  private readyCount = 0;
  /** A page's own thread may not sleep. */
  private readonly mustSpin = 'document' in globalThis;

  constructor(
    private readonly desks: readonly Int32Array[],
    private readonly timeoutMs: number,
  ) {
    this.ready = new Int32Array(desks.length);
  }

  countAttached(): number {
    let count = 0;
    for (let worker = 0; worker < this.desks.length; worker++) {
      const state = Atomics.load(this.desks[worker], STATE);
      if (state === IDLE || state === BUSY) count++;
    }
    return count;
  }

  /** Gives each attached worker an equal share from the end of `count` entities, and returns how many are left. */
  handOut(count: number, task: number): number {
    const { desks, ready } = this;
    this.readyCount = 0;
    for (let worker = 0; worker < desks.length; worker++) {
      if (Atomics.load(desks[worker], STATE) === IDLE) ready[this.readyCount++] = worker;
    }
    const threads = this.readyCount + 1;
    const share = (count - (count % threads)) / threads;
    let left = count;
    for (let index = 0; index < this.readyCount; index++) {
      const desk = desks[ready[index]];
      desk[END] = left;
      desk[START] = left -= share;
      desk[TASK] = task;
      Atomics.store(desk, STATE, BUSY);
      Atomics.notify(desk, STATE);
    }
    return left;
  }

  /** Waits for every worker that was handed a share, and then throws if one failed or never answered. */
  collect(): void {
    let first: FirstError;
    for (let index = 0; index < this.readyCount; index++) {
      const worker = this.ready[index];
      const desk = this.desks[worker];
      if (!this.waitFor(desk) && Atomics.compareExchange(desk, STATE, BUSY, CLOSED) === BUSY) {
        const advice = 'Later runs do without it. If it is only slow, raise `timeoutMs`.';
        first = keepFirst(first, new UsageError(`Worker ${worker} did not finish in ${this.timeoutMs} ms. ${advice}`));
      }
      const failure = takeFailure(desk);
      if (failure !== undefined) first = keepFirst(first, new Error(`Worker ${worker} threw ${failure}`));
    }
    throwIfAny(first);
  }

  close(): void {
    for (const desk of this.desks) {
      Atomics.store(desk, STATE, CLOSED);
      Atomics.notify(desk, STATE);
    }
  }

  private waitFor(desk: Int32Array): boolean {
    if (this.mustSpin) return this.spinFor(desk);
    // The wake-up from the run before can arrive late, hence the loop.
    while (Atomics.load(desk, STATE) === BUSY) {
      if (Atomics.wait(desk, STATE, BUSY, this.timeoutMs) === 'timed-out') return false;
    }
    return true;
  }

  private spinFor(desk: Int32Array): boolean {
    let startMs = 0;
    for (let spins = 1; Atomics.load(desk, STATE) === BUSY; spins++) {
      if (spins < SPINS_PER_READING) continue;
      spins = 0;
      startMs ||= Date.now();
      if (Date.now() - startMs > this.timeoutMs) return false;
    }
    return true;
  }
}
