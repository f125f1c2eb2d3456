// Keeps the last ticks to rewind through, in a ring of the memory's snapshots.
import { HISTORY_TICKS } from '../shared/state.js';
import { memory } from './world.js';

const history = Array.from({ length: HISTORY_TICKS }, () => memory.createSnapshot());
let newest = 0;
let count = 0;

export function remember(): void {
  memory.endFrame();
  newest = (newest + 1) % HISTORY_TICKS;
  count = Math.min(count + 1, HISTORY_TICKS);
  memory.save(history[newest]);
}

export function rewind(): void {
  if (count === 0) return;
  memory.restore(history[newest]);
  newest = (newest + HISTORY_TICKS - 1) % HISTORY_TICKS;
  count--;
}
