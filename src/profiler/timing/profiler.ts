// Timing frames and their sections.
import { describeValue, MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import { outOfCapacity, UsageError } from '../../heap/errors.js';
import { Capture, END } from './capture.js';
import { resolveOptions, type ProfilerOptions } from './options.js';
import { Section } from './section.js';
import { NONE, Ranking, Series } from './series.js';
import type { ProfilerStats } from './stats.js';
import { Stopwatch } from './stopwatch.js';

/** Times frames and the sections in them. Recording makes no garbage but the clock's, one reading a call. */
export class Profiler {
  readonly budgetMs: number;
  /** @internal */ readonly budgetUs: number;
  /** @internal */ readonly lateUs: number;
  /** @internal */ readonly window: number;
  /** @internal */ readonly interval: Series;
  /** @internal The root of the sections. Its total is the CPU time. */
  readonly frame: Section;
  /** @internal By id. */
  readonly sections: Section[];
  /** @internal Called at the end of each frame. */
  readonly listeners: (() => void)[] = [];
  /** @internal Where the latest frame is in every series. */
  slot = 0;
  /** @internal The innermost open section; `undefined` between frames. */
  open: Section | undefined = undefined;
  /** @internal */ frameCount = 0;
  /** @internal */ overBudgetCount = 0;
  /** @internal */ lateCount = 0;

  private readonly stopwatch: Stopwatch;
  private readonly maxGapUs: number;
  private readonly sectionLimit: number;
  private frameUs = 0;
  private awaitsInterval = false;
  private capture: Capture | undefined = undefined;

  constructor(options: ProfilerOptions = {}) {
    const { window, budgetMs, maxGapMs, sections, clock } = resolveOptions(options);
    this.budgetMs = budgetMs;
    this.budgetUs = Math.round(budgetMs * 1000) | 0;
    this.lateUs = Math.round(budgetMs * 1500) | 0;
    this.maxGapUs = Math.round(maxGapMs * 1000) | 0;
    this.window = window;
    this.sectionLimit = sections;
    this.stopwatch = new Stopwatch(clock);
    this.interval = new Series(window);
    this.frame = new Section('Frame', 0, undefined, window);
    this.sections = [this.frame];
  }

  /** Starts a frame, which ends the last one's interval. O(sections). A `UsageError` if a frame is open. */
  beginFrame(): void {
    if (this.open) {
      throw new UsageError(
        'Profiler: a frame is still open. Call endFrame(), or interrupt() after a frame that threw.',
      );
    }
    const waitUs = this.stopwatch.lapUs();
    this.capture?.add(this.frame.id, waitUs);
    if (this.awaitsInterval && waitUs <= this.maxGapUs) {
      const intervalUs = Math.min(MAX_SMALL_INTEGER, this.frameUs + waitUs);
      this.interval.set(this.slot, intervalUs);
      if (intervalUs > this.lateUs) this.lateCount++;
    }
    const sections = this.sections;
    for (let id = 0; id < sections.length; id++) sections[id].totalUs = sections[id].selfUs = 0;
    this.frameUs = 0;
    this.open = this.frame;
  }

  /** Ends the frame and records it. O(sections). A `UsageError` if a section is open or no frame is. */
  endFrame(): void {
    const open = this.requireFrame('endFrame');
    if (open.parent) throw new UsageError(`Profiler: the section ${describeValue(open.name)} has no end().`);
    this.close(open);
    const slot = (this.slot = (this.slot + 1) % this.window);
    const { sections, listeners } = this;
    for (let id = 0; id < sections.length; id++) {
      const section = sections[id];
      section.total.set(slot, section.totalUs);
      section.self.set(slot, section.selfUs);
    }
    this.interval.set(slot, NONE);
    this.awaitsInterval = true;
    this.frameCount++;
    if (this.frameUs > this.budgetUs) this.overBudgetCount++;
    for (let index = 0; index < listeners.length; index++) listeners[index]();
  }

  /** Opens a section inside the open one. O(1). A name's first use there allocates, or is a `CapacityError`. */
  begin(name: string): void {
    const parent = this.requireFrame('begin');
    const section = parent.children.get(name) ?? this.addSection(parent, name);
    this.lap(parent, section.id);
    section.beganUs = this.frameUs;
    this.open = section;
  }

  /** Closes the innermost section. O(1). A `UsageError` if none is open. */
  end(): void {
    const open = this.requireFrame('end');
    if (!open.parent) throw new UsageError('Profiler: end() has no matching begin().');
    this.close(open);
  }

  /** Forgets the open frame, if any, and the wait until the next. Call it on a pause, or after a frame that threw. */
  interrupt(): void {
    this.open = undefined;
    this.awaitsInterval = false;
  }

  /** Clears the window, the all-time maxima and the counts. An open frame and a capture go on. */
  reset(): void {
    for (const section of this.sections) {
      section.total.reset();
      section.self.reset();
    }
    this.interval.reset();
    this.awaitsInterval = false;
    this.frameCount = this.overBudgetCount = this.lateCount = 0;
  }

  /** The figures so far. It sorts the window and allocates, so it is not for every frame. */
  stats(): ProfilerStats {
    const ranking = new Ranking(this.window);
    return {
      budgetMs: this.budgetMs,
      frameCount: this.frameCount,
      overBudgetCount: this.overBudgetCount,
      lateCount: this.lateCount,
      interval: ranking.timingOf(this.interval),
      cpu: ranking.timingOf(this.frame.total),
      sections: this.frame.descendants().map(({ name, depth, total, self }) => ({
        name,
        depth,
        ...ranking.timingOf(total),
        selfMeanMs: ranking.timingOf(self).meanMs,
      })),
    };
  }

  /** Starts keeping the latest `spans` frames and sections, at 16 bytes each. A `UsageError` if already capturing. */
  startCapture(spans = 100_000): void {
    if (this.capture) throw new UsageError('Profiler: a capture is already running.');
    this.capture = new Capture(requireInteger('Profiler', 'spans', spans, 1, 2_000_000));
  }

  /** Ends the capture and returns its whole frames as Chrome trace JSON. A `UsageError` if none is running. */
  stopCapture(): string {
    if (!this.capture) throw new UsageError('Profiler: no capture is running. Call startCapture() first.');
    const json = this.capture.toTraceJson(this.sections);
    this.capture = undefined;
    return json;
  }

  private lap(open: Section, mark: number): void {
    const lapUs = this.stopwatch.lapUs();
    this.capture?.add(mark, lapUs);
    const countedUs = Math.min(lapUs, MAX_SMALL_INTEGER - this.frameUs);
    open.selfUs += countedUs;
    this.frameUs += countedUs;
  }

  private close(open: Section): void {
    this.lap(open, END);
    open.totalUs += this.frameUs - open.beganUs;
    this.open = open.parent;
  }

  private requireFrame(call: string): Section {
    if (!this.open) throw new UsageError(`Profiler: ${call}() needs an open frame. Call beginFrame() first.`);
    return this.open;
  }

  private addSection(parent: Section, name: string): Section {
    if (typeof name !== 'string') {
      throw new UsageError(`Profiler: a section's name must be a string, not ${describeValue(name)}.`);
    }
    if (this.sections.length > this.sectionLimit) {
      throw outOfCapacity(
        'Profiler',
        `the section ${describeValue(name)}`,
        `${this.sectionLimit} sections`,
        'sections',
      );
    }
    const section = new Section(name, this.sections.length, parent, this.window);
    parent.children.set(name, section);
    this.sections.push(section);
    return section;
  }
}
