import { GCProfiler, getHeapSpaceStatistics } from 'node:v8';

type SpaceSizes = ReadonlyMap<string, number>;

function readSpaces(): SpaceSizes {
  return new Map(getHeapSpaceStatistics().map((space) => [space.space_name, space.space_used_size]));
}

function toSizes(spaces: readonly { spaceName: string; spaceUsedSize: number }[]): SpaceSizes {
  return new Map(spaces.map((space) => [space.spaceName, space.spaceUsedSize]));
}

/** Spaces count one by one, so that background sweeping of the old ones cannot hide growth of the young ones. */
function growth(before: SpaceSizes, after: SpaceSizes): number {
  let bytes = 0;
  for (const [name, size] of after) {
    if (!name.startsWith('code_')) bytes += Math.max(0, size - (before.get(name) ?? 0));
  }
  return bytes;
}

function repeat(step: () => unknown, calls: number): void {
  for (let call = 0; call < calls; call++) step();
}

/** JS-heap bytes allocated by `calls` calls and by one reading of the heap: the growth between collections, summed. */
export function countAllocatedBytes(step: () => unknown, calls: number): number {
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
  let bytes = 0;
  for (const collection of collections) {
    bytes += growth(from, toSizes(collection.beforeGC.heapSpaceStatistics));
    from = toSizes(collection.afterGC.heapSpaceStatistics);
  }
  return bytes + growth(from, end);
}
