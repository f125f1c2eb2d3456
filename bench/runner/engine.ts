import { PerformanceObserver } from 'node:perf_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { GCProfiler, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

// This flag only makes the function visible. The compilers and the collector keep their defaults.
setFlagsFromString('--expose-gc');
export const collect: (options?: { type: 'minor' }) => void = runInNewContext('gc');

/** Bytes still reachable, on the JS heap and in array buffers. */
export function retainedBytes(): number {
  // Buffers that one collection finds dead are freed by the next.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** JS-heap bytes allocated by `work`, give or take a few kilobytes. Unlike `measureGarbage`, it runs it cold and once. */
export async function allocatedBytes(work: () => unknown): Promise<number> {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  await work();
  let bytes = getHeapStatistics().used_heap_size - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return Math.max(0, bytes);
}

/** Starts to watch the collector. The function returned stops, and gives the time at which each collection began. */
export function watchCollections(): () => Promise<number[]> {
  const startsMs: number[] = [];
  const note = (entries: readonly { startTime: number }[]): number =>
    startsMs.push(...entries.map((entry) => entry.startTime));
  const observer = new PerformanceObserver((list) => note(list.getEntries()));
  observer.observe({ entryTypes: ['gc'] });
  return async () => {
    await nextTurn();
    note(observer.takeRecords());
    observer.disconnect();
    return startsMs;
  };
}
