import fc from 'fast-check';
import { CapacityError, Profiler, UsageError } from 'stillheap';
import { describe, expect, it } from 'vitest';
import { manualProfiler } from './manual-clock.js';

const ZERO = { meanMs: 0, p50Ms: 0, p95Ms: 0, p99Ms: 0, maxMs: 0, allTimeMaxMs: 0 };

describe('frames', () => {
  it('keeps the interval and the CPU time apart', () => {
    const { profiler, frame } = manualProfiler();
    for (let count = 0; count < 10; count++) frame(3.25, 13.5);
    expect(profiler.stats()).toMatchObject({ frameCount: 10, cpu: { p50Ms: 3.25 }, interval: { meanMs: 16.75 } });
  });

  it('lets a long frame leave the window but not the all-time maximum, until reset', () => {
    const { profiler, frame } = manualProfiler({ window: 120 });
    frame(500);
    for (let count = 0; count < 119; count++) frame(16);
    expect(profiler.stats()).toMatchObject({ cpu: { maxMs: 500 }, interval: { maxMs: 500 } });
    frame(16);
    const timing = { maxMs: 16, allTimeMaxMs: 500 };
    expect(profiler.stats()).toMatchObject({ cpu: timing, interval: timing, overBudgetCount: 1, lateCount: 1 });
    profiler.reset();
    expect(profiler.stats()).toMatchObject({
      cpu: ZERO,
      interval: ZERO,
      frameCount: 0,
      overBudgetCount: 0,
      lateCount: 0,
    });
    frame(1);
    expect(profiler.stats().interval).toEqual(ZERO);
  });

  it('is exact at 144 Hz with no DOM and no performance.memory', () => {
    expect(['document' in globalThis, 'memory' in performance]).toEqual([false, false]);
    const { profiler, frame } = manualProfiler({ refreshHz: 144 });
    frame(6.944, 0.5);
    frame(6.945);
    frame(1, 12.888);
    frame(1);
    expect(profiler.budgetMs).toBeCloseTo(6.94, 2);
    expect(profiler.stats()).toMatchObject({ overBudgetCount: 1, lateCount: 1, interval: { maxMs: 13.888 } });
  });

  it("does not take a hidden tab's gap for a frame, but does a frame that worked as long", () => {
    const { profiler, frame } = manualProfiler();
    frame(2, 60_000);
    frame(2, 2 ** 30 / 1000 + 20);
    frame(2, 14);
    frame(2);
    expect(profiler.stats()).toMatchObject({ frameCount: 4, lateCount: 0, interval: { allTimeMaxMs: 16 } });
    frame(3000);
    frame(2);
    expect(profiler.stats()).toMatchObject({ lateCount: 1, interval: { maxMs: 3000 } });
  });

  it('measures a server that ticks every two seconds', () => {
    const { profiler, frame } = manualProfiler({ refreshHz: 0.5 });
    for (let count = 0; count < 3; count++) frame(10, 1990);
    expect(profiler.stats().interval.p50Ms).toBe(2000);
  });

  it('forgets a short pause, and a frame that threw, when interrupted', () => {
    const { profiler, frame, wait } = manualProfiler();
    frame(2, 300);
    profiler.interrupt();
    profiler.beginFrame();
    profiler.begin('throws');
    wait(50);
    profiler.interrupt();
    frame(2, 14);
    frame(2);
    expect(profiler.stats()).toMatchObject({ frameCount: 3, interval: { allTimeMaxMs: 16 }, sections: [ZERO] });
  });

  it('counts no time when the clock goes back', () => {
    const { profiler, frame } = manualProfiler();
    frame(-5);
    expect(profiler.stats()).toMatchObject({ frameCount: 1, cpu: ZERO });
  });

  it('uses the real clock by default', () => {
    const profiler = new Profiler();
    profiler.beginFrame();
    for (const until = performance.now() + 2; performance.now() < until;);
    profiler.endFrame();
    expect(profiler.stats().cpu.maxMs).toBeGreaterThan(1.99);
  });

  it('agrees with sorting the window', () => {
    const times = fc.array(fc.integer({ min: 0, max: 40_000 }), { minLength: 1, maxLength: 400, size: 'max' });
    fc.assert(
      fc.property(times, fc.integer({ min: 1, max: 250 }), (timesUs, window) => {
        const { profiler, frame } = manualProfiler({ window, budgetMs: 20 });
        for (const timeUs of timesUs) frame(timeUs / 1000);
        const sorted = timesUs.slice(-window).sort((a, b) => a - b);
        const rank = (percent) => sorted[Math.ceil((percent * sorted.length) / 100) - 1] / 1000;
        expect(profiler.stats().cpu).toEqual({
          meanMs: sorted.reduce((sum, each) => sum + each) / sorted.length / 1000,
          p50Ms: rank(50),
          p95Ms: rank(95),
          p99Ms: rank(99),
          maxMs: rank(100),
          allTimeMaxMs: Math.max(...timesUs) / 1000,
        });
        expect(profiler.stats().overBudgetCount).toBe(timesUs.filter((each) => each > 20_000).length);
      }),
    );
  });
});

describe('sections', () => {
  it('nests them, sums repeated calls, and tells one name under two parents apart', () => {
    const { profiler, frame, section } = manualProfiler();
    frame(1, 0, () => {
      section('physics', 2, () => section('sort', 3));
      section('draw', 4, () => section('sort', 5));
      section('physics', 2, () => section('__proto__', 1));
    });
    const { cpu, sections } = profiler.stats();
    expect(cpu.maxMs).toBe(18);
    expect(sections.map(({ name, depth, meanMs, selfMeanMs }) => [name, depth, meanMs, selfMeanMs])).toEqual([
      ['physics', 0, 8, 4],
      ['sort', 1, 3, 3],
      ['__proto__', 1, 1, 1],
      ['draw', 0, 9, 4],
      ['sort', 1, 5, 5],
    ]);
  });

  it('counts 0 for a frame that skips a section', () => {
    const { profiler, frame, section } = manualProfiler();
    frame(0, 0, () => section('rare', 8));
    for (let count = 0; count < 3; count++) frame(1);
    expect(profiler.stats().sections).toMatchObject([{ meanMs: 2, p50Ms: 0, maxMs: 8 }]);
  });

  it('refuses one name too many, and the frame goes on', () => {
    const { profiler, frame, section } = manualProfiler({ sections: 2 });
    frame(1, 0, () => {
      section('a', 1);
      section('b', 1);
      expect(() => profiler.begin('c')).toThrow(CapacityError);
      expect(() => profiler.begin('c')).toThrow(/"c".*2 sections.*`sections`/);
      section('a', 1);
    });
    expect(profiler.stats()).toMatchObject({ cpu: { maxMs: 4 }, sections: [{ maxMs: 2 }, { maxMs: 1 }] });
  });
});

describe('misuse', () => {
  it('refuses calls out of order, and loses nothing', () => {
    const { profiler, wait } = manualProfiler();
    expect(() => profiler.endFrame()).toThrow(UsageError);
    expect(() => profiler.begin('early')).toThrow(/begin\(\) needs an open frame/);
    profiler.beginFrame();
    expect(() => profiler.beginFrame()).toThrow(/still open/);
    expect(() => profiler.end()).toThrow(/no matching begin/);
    expect(() => profiler.begin(undefined as never)).toThrow(/must be a string/);
    profiler.begin('physics');
    wait(3);
    expect(() => profiler.endFrame()).toThrow(/"physics" has no end/);
    profiler.end();
    profiler.endFrame();
    expect(profiler.stats()).toMatchObject({ frameCount: 1, sections: [{ name: 'physics', maxMs: 3 }] });
  });

  it.each([
    { window: 0 },
    { window: 1.5 },
    { refreshHz: 0 },
    { refreshHz: '60' },
    { budgetMs: NaN },
    { maxGapMs: -1 },
    { sections: Infinity },
    { clock: 5 },
    { window: 1_000_001 },
    { refreshHz: 100_001 },
    { budgetMs: 10_001 },
    { maxGapMs: 1_000_001 },
    { refreshHz: 60, budgetMs: 10 },
  ])('refuses the options %o', (options) => {
    expect(() => new Profiler(options as never)).toThrow(UsageError);
    expect(() => new Profiler(options as never)).toThrow(Object.keys(options)[0]);
  });

  it.each([NaN, undefined, 5n])('refuses a clock that returns %s', (reading) => {
    expect(() => new Profiler({ clock: () => reading as never }).beginFrame()).toThrow(UsageError);
  });
});
