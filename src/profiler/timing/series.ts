// One time for each of the latest frames, and their percentiles.

/** Marks a frame that has no value. */
export const NONE = -1;

/** Times in milliseconds. All but `allTimeMaxMs` cover the window; percentiles are by nearest rank. */
export interface Timing {
  readonly meanMs: number;
  readonly p50Ms: number;
  readonly p95Ms: number;
  readonly p99Ms: number;
  readonly maxMs: number;
  readonly allTimeMaxMs: number;
}

/** A time for each frame of the window, in whole microseconds, which no engine has to box. */
export class Series {
  readonly valuesUs: Int32Array;
  allTimeMaxUs = 0;

  constructor(frames: number) {
    this.valuesUs = new Int32Array(frames).fill(NONE);
  }

  set(slot: number, valueUs: number): void {
    this.valuesUs[slot] = valueUs;
    if (valueUs > this.allTimeMaxUs) this.allTimeMaxUs = valueUs;
  }

  reset(): void {
    this.valuesUs.fill(NONE);
    this.allTimeMaxUs = 0;
  }
}

/** Sorts one series at a time, with no garbage, and answers for it. */
export class Ranking {
  /** Frames that have a value. */
  count = 0;
  private readonly sortedUs: Int32Array;

  constructor(frames: number) {
    this.sortedUs = new Int32Array(frames);
  }

  rank(series: Series): void {
    const sortedUs = this.sortedUs;
    sortedUs.set(series.valuesUs);
    sortedUs.sort();
    this.count = sortedUs.length - 1 - sortedUs.lastIndexOf(NONE);
  }

  percentileUs(percent: number): number {
    if (this.count === 0) return 0;
    const hundredths = this.count * (100 - percent);
    return this.sortedUs[this.sortedUs.length - 1 - (hundredths - (hundredths % 100)) / 100];
  }

  timingOf(series: Series): Timing {
    this.rank(series);
    const totalUs = this.sortedUs.reduce((sum, valueUs) => sum + Math.max(0, valueUs), 0);
    return {
      meanMs: totalUs / Math.max(1, this.count) / 1000,
      p50Ms: this.percentileUs(50) / 1000,
      p95Ms: this.percentileUs(95) / 1000,
      p99Ms: this.percentileUs(99) / 1000,
      maxMs: this.percentileUs(100) / 1000,
      allTimeMaxMs: series.allTimeMaxUs / 1000,
    };
  }
}
