import * as stock from 'bitecs';
import * as ours from 'stillheap/bitecs';

/** For `describe.each`: both sets of calls must keep the same books. */
export const callers = [
  { name: 'our calls', api: ours },
  { name: 'stock calls', api: stock as unknown as typeof ours },
];

export function setUp(options = {}) {
  const world = ours.createWorld();
  return { world, memory: ours.createMemory(world, { entities: 100, ...options }) };
}

/** Bytes in use in the allocator that lists spill into. */
export function spilledBytes(memory: ours.Memory) {
  return memory.heap.regions.find((region) => region.name === 'spill')!.owner!.usedBytes;
}
