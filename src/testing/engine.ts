// What a report needs of a V8: this process's own, or a page's. Both speak the DevTools protocol.

export interface Engine {
  /** The size of a boxed number: 16 in Node, and 12 in Chromium, which compresses pointers. */
  readonly boxedNumberBytes: number;
  send<Result = unknown>(method: string, parameters?: object): Promise<Result>;
  /** Returns the call that stops listening. */
  listen<Event>(method: string, listener: (event: Event) => void): () => void;
  /** Reads a source map. */
  readText(url: string): Promise<string>;
  /** A script's address as its author would name the file. */
  fileOf(url: string): string;
}

/**
 * Runs `work` while V8 optimises functions but inlines none, so that a profile shows each under its own name.
 *
 * V8 will not inline a function whose first call it has yet to report to a coverage tool. Starting that kind of coverage
 * also discards all optimised code, which is why it is started once more at the end. Unlike a flag, it touches no other
 * thread, and works in a page that is running.
 */
export async function withoutInlining<Result>(engine: Engine, work: () => Promise<Result>): Promise<Result> {
  const startCoverage = () => engine.send('Profiler.startPreciseCoverage', { callCount: false, detailed: false });
  await engine.send('Profiler.enable');
  await startCoverage();
  try {
    return await work();
  } finally {
    await engine.send('Profiler.stopPreciseCoverage');
    await startCoverage();
    await engine.send('Profiler.stopPreciseCoverage');
    await engine.send('Profiler.disable');
  }
}

const PROBE_URL = 'stillheap:coverage-probe';

/**
 * Whether a tool is collecting V8's coverage, which `withoutInlining` would wipe. No call asks that. But V8 forgets that
 * a script ran once it has been collected, unless it is counting.
 */
export async function isCollectingCoverage(engine: Engine): Promise<boolean> {
  await engine.send('Runtime.evaluate', { expression: `void 0\n//# sourceURL=${PROBE_URL}` });
  // The end of a profile forces a collection at once, where `collectGarbage` waits for the event loop.
  await engine.send('HeapProfiler.startSampling');
  await engine.send('HeapProfiler.stopSampling');
  const { result } = await engine.send<{ result: { url: string }[] }>('Profiler.getBestEffortCoverage');
  return result.some(({ url }) => url === PROBE_URL);
}
