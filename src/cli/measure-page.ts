// Measures a page's garbage for each animation frame: waits for frames, warms up, and takes the profiles.
import { setTimeout as sleep } from 'node:timers/promises';
import { withoutInlining } from '../testing/engine.js';
import { Sampler, sumBytes, type Allocation } from '../testing/report/allocations.js';
import { keepRecurring } from '../testing/report/inlining.js';
import type { GarbageReport } from '../testing/report/report.js';
import { findSites, sumGameBytes } from '../testing/report/sites.js';
import type { Settings } from './arguments.js';
import { isCounter } from './frame-counter.js';
import type { Page } from './page.js';
import type { Progress } from './progress.js';

const POLL_MS = 250;
const LEAST_FRAMES = 3;
const MOST_RELOADS = 3;
/** The last part of the warm-up is sampled, to choose how finely to measure and to see whether the figure falls. */
const TRIAL_SHARE = 0.3;
const TRIAL_EXPECTED_BYTES = 30_000_000;
/** A player may leave a quiet menu at any time, and the finest sampling would then stall the game. */
const PLAYED_EXPECTED_BYTES = 10_000_000;
/** A game's load varies, so only a large fall is put down to the warm-up. */
const FALLEN_SHARE = 0.7;
const LEAST_FALL_BYTES = 32;
const MOST_SECOND_WARM_UP_SECONDS = 3;
/** With fewer, as on a machine with no GPU, much of a game has not been optimised. */
const LEAST_WARM_UP_FRAMES = 200;

export interface PageReport extends GarbageReport {
  /** The animation frames that were measured. */
  readonly frames: number;
}

/** Starts again if the page reloads, as it does when a dev server has found new dependencies. */
export async function measurePage(page: Page, settings: Settings, progress: Progress): Promise<PageReport> {
  for (let reloads = 0; reloads <= MOST_RELOADS; reloads++) {
    const run = new Run(page, settings, progress);
    try {
      return await run.measure();
    } catch (error) {
      // A call that a reload cuts off fails just before the reload is announced.
      await sleep(POLL_MS);
      if (!run.hasReloaded) throw error;
    }
  }
  throw new Error('The page keeps reloading.');
}

/** One attempt, on one document. */
class Run {
  private readonly page: Page;
  private readonly settings: Settings;
  private readonly progress: Progress;
  private readonly loadCount: number;
  /** In the latest profile. */
  private frames = 0;

  constructor(page: Page, settings: Settings, progress: Progress) {
    this.page = page;
    this.settings = settings;
    this.progress = progress;
    this.loadCount = page.loadCount;
  }

  get hasReloaded(): boolean {
    return this.page.loadCount !== this.loadCount;
  }

  async measure(): Promise<PageReport> {
    const { page } = this;
    const { warmUpSeconds, seconds, isVisible } = this.settings;
    await this.waitForFrames('Waiting for the first frames', 0);

    const trialSeconds = Math.min(seconds, warmUpSeconds * TRIAL_SHARE);
    await this.play('Warming up', warmUpSeconds - trialSeconds, trialSeconds);
    const trialStartMs = performance.now();
    const trialBytes = sumBytes(
      await this.profile(new Sampler(page, TRIAL_EXPECTED_BYTES), 'Warming up', trialSeconds),
    );
    const bytesPerSecond = (trialBytes * this.frames * 1000) / (performance.now() - trialStartMs);

    // The end of a profile forces a collection, after which V8 allocates a little to refill its caches.
    await this.play('Warming up', 0);
    const warmUpFrames = await this.countFrames();
    const sampler = new Sampler(page, Math.max(bytesPerSecond * seconds, isVisible ? PLAYED_EXPECTED_BYTES : 0));
    const real = await this.profile(sampler, 'Measuring', seconds);
    const { frames } = this;
    const uninlined = real.length === 0 ? [] : await withoutInlining(page, () => this.profileAgain(sampler));

    this.progress.show('Reading source maps');
    const { sites, notes } = await findSites(page, real, uninlined);
    this.requireSameDocument();
    const bytes = sumBytes(sites);
    const hasFallen = bytes < trialBytes * FALLEN_SHARE && trialBytes - bytes > LEAST_FALL_BYTES;
    const isWarmingUp = bytes > 0 && (hasFallen || warmUpFrames < LEAST_WARM_UP_FRAMES);
    const sign = hasFallen ? 'its garbage fell during the run' : `it had run only ${warmUpFrames} frames`;
    if (isWarmingUp) notes.unshift(`The page was still warming up: ${sign}. Raise --warm-up.`);
    if (page.firstError) notes.push(`The page reported an error: ${page.firstError}`);
    return { bytes, gameBytes: sumGameBytes(sites), frames, sites, isWarmingUp, notes };
  }

  private async profileAgain(sampler: Sampler): Promise<Allocation[]> {
    const stage = 'Looking for inlined functions';
    const seconds = this.settings.seconds / 2;
    await this.play(stage, Math.min(this.settings.warmUpSeconds, MOST_SECOND_WARM_UP_SECONDS), seconds);
    const first = await this.profile(sampler, stage, seconds / 2, seconds / 2);
    return keepRecurring(first, await this.profile(sampler, stage, seconds / 2));
  }

  /** Bytes a frame. What the browser allocates outside any script, such as each frame's time stamp, is left out. */
  private async profile(sampler: Sampler, stage: string, seconds: number, laterSeconds = 0): Promise<Allocation[]> {
    const allocations = await sampler.sample(async () => (this.frames = await this.play(stage, seconds, laterSeconds)));
    return allocations.filter(({ stack }) => stack.length > 0 && !isCounter(stack[0]));
  }

  /** Lets the page run for `seconds` and for at least a few frames, and returns how many. */
  private async play(stage: string, seconds: number, laterSeconds = 0): Promise<number> {
    const start = await this.countFrames();
    const endMs = performance.now() + seconds * 1000;
    for (let leftMs = seconds * 1000; leftMs > 0; leftMs = endMs - performance.now()) {
      this.progress.show(stage, `${Math.ceil(leftMs / 1000 + laterSeconds)} s left`);
      await sleep(Math.min(POLL_MS, leftMs));
      await this.countFrames();
    }
    return (await this.waitForFrames(stage, start)) - start;
  }

  /** Returns the count, once it is a few above `start`. */
  private async waitForFrames(stage: string, start: number): Promise<number> {
    const deadlineMs = performance.now() + this.settings.timeoutSeconds * 1000;
    for (;;) {
      const count = await this.countFrames();
      if (count >= start + LEAST_FRAMES) return count;
      if (performance.now() > deadlineMs) throw this.noFrames(count);
      this.progress.show(stage);
      await sleep(POLL_MS);
    }
  }

  private async countFrames(): Promise<number> {
    const count = await this.page.countFrames();
    this.requireSameDocument();
    return count;
  }

  private requireSameDocument(): void {
    if (this.hasReloaded) throw new Error('The page has reloaded.');
  }

  private noFrames(count: number): Error {
    const { firstError } = this.page;
    const what = count === 0 ? 'ran no animation frames' : `stopped after animation frame ${count}, and ran no more`;
    const hint = firstError
      ? `It reported: ${firstError}`
      : 'It must call requestAnimationFrame, and not in a worker or in an iframe from another site. ' +
        'If it waits for a click, use --visible; if it loads slowly, raise --timeout.';
    return new Error(`The page ${what} in ${this.settings.timeoutSeconds} s. ${hint}`);
  }
}
