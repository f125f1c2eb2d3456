// Counting the bytes that some calls allocate.
import { GCProfiler, getHeapSpaceStatistics } from 'node:v8';

type SpaceSizes = ReadonlyMap<string, number>;

function readSpaces(): SpaceSizes {
  return new Map(getHeapSpaceStatistics().map((space) => [space.space_name, space.space_used_size]));
}

function toSizes(spaces: readonly { spaceName: string; spaceUsedSize: number }[]): SpaceSizes {
  return new Map(spaces.map((space) => [space.spaceName, space.spaceUsedSize]));
}

/** What a run of calls allocated. Spaces count apart, because background sweeping shrinks the old ones at any time. */
class Growth {
  readonly bytes = new Map<string, number>();
  hasShrunk = false;

  add(before: SpaceSizes, after: SpaceSizes): void {
    for (const [name, size] of after) {
      if (name.startsWith('code_')) continue;
      const change = size - (before.get(name) ?? 0);
      this.hasShrunk ||= change < 0;
      this.bytes.set(name, this.of(name) + Math.max(0, change));
    }
  }

  of(name: string): number {
    return this.bytes.get(name) ?? 0;
  }
}

function repeat(step: () => unknown, calls: number): void {
  for (let call = 0; call < calls; call++) step();
}

/** JS-heap bytes allocated by `calls` calls and by one reading of the heap: the growth between collections, summed. */
function measureGrowth(step: () => unknown, calls: number): Growth {
  const profiler = new GCProfiler();
  profiler.start();
  let from: SpaceSizes;
  let end: SpaceSizes;
  let collections: ReturnType<GCProfiler['stop']>['statistics'];
  try {
    from = readSpaces();
    repeat(step, calls);
    end = readSpaces();
  } finally {
    collections = profiler.stop().statistics;
  }
  const growth = new Growth();
  for (const collection of collections) {
    growth.add(from, toSizes(collection.beforeGC.heapSpaceStatistics));
    from = toSizes(collection.afterGC.heapSpaceStatistics);
  }
  growth.add(from, end);
  return growth;
}

/** JS-heap bytes allocated by `calls` calls. `Infinity` where none were seen, but the engine may have hidden some. */
export function countAllocatedBytes(step: () => unknown, calls: number): number {
  // Reading the heap allocates. A run of no calls says how much; the lower of two, in case one was disturbed.
  const before = measureGrowth(step, 0);
  const growth = measureGrowth(step, calls);
  const after = measureGrowth(step, 0);
  const net = Array.from(growth.bytes, ([name, bytes]) => bytes - Math.min(before.of(name), after.of(name)));
  const total = net.reduce((sum, bytes) => sum + Math.max(0, bytes), 0);
  return total === 0 && (growth.hasShrunk || net.some((bytes) => bytes < 0)) ? Infinity : total;
}
