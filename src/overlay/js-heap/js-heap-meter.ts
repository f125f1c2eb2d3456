// Reading the JS heap's size, and telling growth from collections.
import { MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import { COLUMNS, shiftIn } from '../drawing/chart.js';
import { scale } from '../drawing/scale.js';

/** Readings that the growth is averaged over. */
const RECENT = 24;

/** Chromium's coarse readings are multiples of this. They stand still for many minutes, whatever the page does. */
const COARSE_BYTES = 100_000;

/** What `performance.memory` gives, where there is one. */
interface JsHeapReading {
  readonly usedJSHeapSize: number;
  readonly totalJSHeapSize: number;
}

/** The JS heap's size, or `undefined` if the browser gives none. */
export function readJsHeap(): JsHeapReading | undefined {
  return (performance as { memory?: JsHeapReading }).memory;
}

/** False where readings would show a flat line whatever the page allocated. */
export function isPrecise(reading: JsHeapReading | undefined): boolean {
  return !!reading && (reading.usedJSHeapSize % COARSE_BYTES > 0 || reading.totalJSHeapSize % COARSE_BYTES > 0);
}

/** Infers growth and collections from readings of the JS heap's size. A fall is a collection. */
export class JsHeapMeter {
  collectionCount = 0;
  /** The latest readings, oldest first; 0 before the first. */
  readonly kilobytes = new Int32Array(COLUMNS);
  /** 1 where a reading fell. */
  readonly falls = new Int32Array(COLUMNS);
  private readonly grownBytes = new Int32Array(RECENT);
  private readonly grownFrames = new Int32Array(RECENT);
  /** Negative when the next reading has nothing to be compared with. */
  private usedBytes = -1;

  /** `frames` have ended since the last reading. */
  add(usedBytes: number, frames: number): void {
    const fell = usedBytes < this.usedBytes;
    // A collection hides what was allocated around it, so those frames are left out of the average.
    const grew = !fell && this.usedBytes >= 0;
    if (fell) this.collectionCount++;
    shiftIn(this.kilobytes, scale(usedBytes, 1, 1000));
    shiftIn(this.falls, fell ? 1 : 0);
    shiftIn(this.grownBytes, grew ? Math.min(MAX_SMALL_INTEGER, usedBytes - this.usedBytes) : 0);
    shiftIn(this.grownFrames, grew ? frames : 0);
    this.usedBytes = usedBytes;
  }

  /** Forgets the recent growth, after a time in which nothing was read. */
  restart(): void {
    this.usedBytes = -1;
    this.grownBytes.fill(0);
    this.grownFrames.fill(0);
  }

  /** Where one collection was seen, any number may lie between two readings, and the growth may be far higher. */
  isLowerBound(): boolean {
    return this.falls.includes(1, COLUMNS - RECENT);
  }

  /** Recent growth in bytes a frame, or -1 if no frame has been seen without a collection. */
  bytesPerFrame(): number {
    let bytes = 0;
    let frames = 0;
    for (let index = 0; index < RECENT; index++) {
      bytes += this.grownBytes[index];
      frames += this.grownFrames[index];
    }
    return frames === 0 ? -1 : scale(bytes, 1, frames);
  }
}
