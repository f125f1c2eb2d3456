// The shape of a profiler's figures.
import type { Timing } from './series.js';

/** A section's time in each frame, summed over its calls; 0 in a frame that did not enter it. */
export interface SectionStats extends Timing {
  readonly name: string;
  /** 0 directly in the frame, 1 inside such a section, and so on. */
  readonly depth: number;
  /** The mean without the sections inside it. */
  readonly selfMeanMs: number;
}

/** What a profiler has seen, as plain data. Counts run from its start or its last `reset`. */
export interface ProfilerStats {
  readonly budgetMs: number;
  readonly frameCount: number;
  /** Frames whose CPU time passed the budget. */
  readonly overBudgetCount: number;
  /** Frames whose interval passed one and a half budgets, whatever the cause: a refresh was missed. */
  readonly lateCount: number;
  /** From the start of a frame to the start of the next. */
  readonly interval: Timing;
  /** From `beginFrame` to `endFrame`. */
  readonly cpu: Timing;
  /** Each is followed by those inside it. */
  readonly sections: readonly SectionStats[];
}
