// A lock in one word of shared memory.
import { UsageError } from '../../../heap/errors.js';
import { maySleep, readClockMs } from './waiting.js';

/** Tries between two pauses, or two readings of the clock. Far longer than an allocation takes. */
const SPIN_COUNT = 2000;
const TURN_MASK = 0x1fffffff;

/**
 * One word that counts turns: it is odd while held. So a waiter can tell a busy lock from one that is never released,
 * and gives up only when a single turn outlasts the timeout. The thread that holds it may take it again.
 */
export class Lock {
  private readonly words: Int32Array;
  private readonly index: number;
  private readonly owner: string;
  private readonly timeoutMs: number;
  private readonly sleeps: boolean;
  /** How many times over this thread holds it. */
  depth = 0;
  private turn = 0;

  constructor(words: Int32Array, address: number, owner: string, timeoutMs: number) {
    this.words = words;
    this.index = address >> 2;
    this.owner = owner;
    this.timeoutMs = timeoutMs;
    this.sleeps = maySleep(words);
  }

  acquire(): void {
    while (this.depth === 0) {
      const turn = Atomics.load(this.words, this.index);
      if ((turn & 1) !== 0) {
        this.awaitEndOf(turn);
      } else if (Atomics.compareExchange(this.words, this.index, turn, turn + 1) === turn) {
        this.turn = turn + 1;
        break;
      }
    }
    this.depth++;
  }

  release(): void {
    if (--this.depth === 0) Atomics.store(this.words, this.index, (this.turn + 1) & TURN_MASK);
  }

  /** Waits for the current holder, and from then on leaves the word alone, which may become somebody else's. */
  abandon(): void {
    this.acquire();
    this.release();
    this.depth = 1;
  }

  private awaitEndOf(turn: number): void {
    if (this.spinWhile(turn)) return;
    if (this.sleeps) {
      // Short sleeps spare `release` a notify, and counting them needs no clock, whose readings allocate.
      for (let sleptMs = 0; sleptMs < this.timeoutMs; sleptMs++) {
        if (Atomics.wait(this.words, this.index, turn, 1) === 'not-equal') return;
      }
    } else {
      for (const startMs = readClockMs(); readClockMs() - startMs < this.timeoutMs;) {
        if (this.spinWhile(turn)) return;
      }
    }
    if (Atomics.load(this.words, this.index) !== turn) return;
    throw new UsageError(
      `${this.owner}: another thread has held its lock for over ${this.timeoutMs} ms, and has probably died inside a ` +
        'call. If it did, the allocator may be half-changed and cannot be used again. If it was only paused, raise `timeoutMs`.',
    );
  }

  /** Whether the turn ended soon. */
  private spinWhile(turn: number): boolean {
    for (let spin = 0; spin < SPIN_COUNT; spin++) {
      if (Atomics.load(this.words, this.index) !== turn) return true;
    }
    return false;
  }
}
