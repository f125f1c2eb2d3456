import type { Memory, Snapshot } from 'stillheap/bitecs';
import { createInput, type Game, type Input } from '../game.js';

const STEPS_PER_SNAPSHOT = 12;
const MIN_SNAPSHOTS = 6;
const MAX_SNAPSHOTS = 30;
/** Rows in all the snapshots together, so that a larger population remembers less far back. */
const MAX_ROWS = 720_000;

/**
 * Rewinding, done as rollback netcode does it: a snapshot every few steps, and the input of every step. Any recent step
 * is the snapshot before it, with the inputs since then played again.
 */
export class History {
  private readonly snapshots: Snapshot[];
  private readonly inputs: Input[];
  /** The next step to be played, and the first that can be returned to. */
  private now = 0;
  private oldest = 0;

  constructor(
    private readonly game: Game<unknown> & { readonly memory: Memory },
    budget: number,
  ) {
    const length = Math.max(MIN_SNAPSHOTS, Math.min(MAX_SNAPSHOTS, Math.floor(MAX_ROWS / budget)));
    this.snapshots = Array.from({ length }, () => game.memory.createSnapshot());
    this.inputs = Array.from({ length: length * STEPS_PER_SNAPSHOT }, createInput);
  }

  /** Call it before each step, with that step's input. */
  record(input: Input): void {
    if (this.now % STEPS_PER_SNAPSHOT === 0) {
      this.game.memory.save(this.snapshotAt(this.now));
      this.oldest = Math.max(this.oldest, this.now + STEPS_PER_SNAPSHOT - this.inputs.length);
    }
    const kept = this.inputs[this.now++ % this.inputs.length];
    kept.steering = input.steering;
    kept.x = input.x;
    kept.y = input.y;
    kept.nova = input.nova;
  }

  /** Goes back by `steps`, or as far as it remembers. */
  rewind(steps: number): void {
    const target = Math.max(this.oldest, this.now - steps);
    if (target === this.now) return;
    const saved = target - (target % STEPS_PER_SNAPSHOT);
    this.game.memory.restore(this.snapshotAt(saved));
    for (let step = saved; step < target; step++) this.game.step(this.inputs[step % this.inputs.length]);
    this.now = target;
  }

  private snapshotAt(step: number): Snapshot {
    return this.snapshots[(step % this.inputs.length) / STEPS_PER_SNAPSHOT];
  }
}
