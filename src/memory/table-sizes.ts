// The size of what a memory keeps beside its heap.
import type { Heap } from '../heap/heap.js';
import type { TableReport } from '../profiler/report/memory-report.js';
import type { Store } from '../stores/store.js';
import type { WorldTables } from '../world/world-tables.js';

/** A JS array's element in Node. Chromium's take half. */
const ELEMENT_BYTES = 8;

/** Each reads its size when asked, by adding up the arrays that its parts hold. */
export function listTables(
  world: WorldTables,
  heap: Heap,
  stores: readonly Store[],
  snapshotBytes: () => number,
): TableReport[] {
  const bytesIn = (part: object | undefined): number => {
    let bytes = 0;
    for (const key in part) {
      const value: unknown = part[key as never];
      if (Array.isArray(value)) bytes += value.length * ELEMENT_BYTES;
      else if (ArrayBuffer.isView(value) && value.buffer !== heap.buffer) bytes += value.byteLength;
    }
    return bytes;
  };
  const sizes: Record<string, () => number> = {
    entities: () => sum([world.entities, world.entities.index, world.sorted, world.batches], bytesIn),
    components: () =>
      bytesIn(world.masks) +
      sum(world.masks.pages, ({ has, settled }) => has.byteLength + settled.byteLength) +
      sum(stores, ({ holders, fields }) => bytesIn(holders) + sum(fields, bytesIn)),
    queries: () =>
      bytesIn(world.queries.listings) +
      sum(world.queries.registered, (query) => bytesIn(query) + bytesIn(query.buffer)),
    relations() {
      const { lists } = world.queries.pairs;
      return (
        sum([world.edges.records, lists, lists.lists, lists.members], bytesIn) +
        sum(world.edges.heads, (heads) => heads.byteLength) +
        sum(world.components.relations, (relation) => bytesIn(relation?.depths))
      );
    },
    snapshots: snapshotBytes,
  };
  return Object.keys(sizes).map((name) => ({
    name,
    get bytes(): number {
      return sizes[name]();
    },
  }));
}

function sum<Item>(items: readonly Item[], sizeOf: (item: Item) => number): number {
  let bytes = 0;
  for (let index = 0; index < items.length; index++) bytes += sizeOf(items[index]);
  return bytes;
}
