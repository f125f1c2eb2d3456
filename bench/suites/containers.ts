import { f32, Heap, i32, IntMap, RingBuffer, smallVector, SmallVector, TlsfAllocator } from 'stillheap';
import { createMemory, createWorld } from 'stillheap/bitecs';
import type { Step, Suite } from '../suite.js';

const LISTS = 1000;
const ENTITIES = 20_000;
const KEYS = 10_000;
const SIX = 6;

/** Sums are kept here: returning a fraction would box it, and charge that to the contender. */
const total = new Float64Array(1);

function createAllocator(): TlsfAllocator {
  return new TlsfAllocator(new Heap({ bytes: 1 << 22 }), { bytes: 1 << 21 });
}

const shortLists: Suite = {
  name: 'containers-short-list',
  title: 'Make a list of six fractions, sum it and drop it',
  operations: LISTS,
  baseline: 'fresh []',
  contenders: {
    'fresh []': () => () => {
      let sum = 0;
      for (let round = 0; round < LISTS; round++) {
        const list: number[] = [];
        for (let index = 0; index < SIX; index++) list.push(round + index * 0.5);
        for (let index = 0; index < list.length; index++) sum += list[index];
      }
      total[0] = sum;
    },
    'reused array, length = 0': () => {
      const list: number[] = [];
      return () => {
        let sum = 0;
        for (let round = 0; round < LISTS; round++) {
          list.length = 0;
          for (let index = 0; index < SIX; index++) list.push(round + index * 0.5);
          for (let index = 0; index < list.length; index++) sum += list[index];
        }
        total[0] = sum;
      };
    },
    'reused array, own count': () => {
      const list: number[] = [];
      return () => {
        let sum = 0;
        for (let round = 0; round < LISTS; round++) {
          let count = 0;
          for (let index = 0; index < SIX; index++) list[count++] = round + index * 0.5;
          for (let index = 0; index < count; index++) sum += list[index];
        }
        total[0] = sum;
      };
    },
    'frame vector, push and get': () => {
      const memory = createMemory(createWorld(), { entities: 1 });
      return () => {
        let sum = 0;
        for (let round = 0; round < LISTS; round++) {
          const list = memory.frame.vector(f32);
          for (let index = 0; index < SIX; index++) list.push(round + index * 0.5);
          for (let index = 0; index < list.length; index++) sum += list.get(index);
        }
        total[0] = sum;
        memory.endFrame();
      };
    },
    'frame vector, raw view': () => {
      const memory = createMemory(createWorld(), { entities: 1 });
      return () => {
        let sum = 0;
        for (let round = 0; round < LISTS; round++) {
          const list = memory.frame.vector(f32);
          const { view } = list;
          const start = list.extend(SIX);
          for (let index = 0; index < SIX; index++) view[start + index] = round + index * 0.5;
          for (let at = start, end = start + list.length; at < end; at++) sum += view[at];
        }
        total[0] = sum;
        memory.endFrame();
      };
    },
    'reused SmallVector, push and get': () => {
      const list = new SmallVector(createAllocator(), f32, 8);
      return () => {
        let sum = 0;
        for (let round = 0; round < LISTS; round++) {
          list.clear();
          for (let index = 0; index < SIX; index++) list.push(round + index * 0.5);
          for (let index = 0; index < list.length; index++) sum += list.get(index);
        }
        total[0] = sum;
      };
    },
  },
};

function createPaths() {
  const memory = createMemory(createWorld(), { entities: ENTITIES });
  const Path = memory.component('Path', { points: smallVector(f32, 8) });
  const Walker = memory.archetype(Path);
  for (let count = 0; count < ENTITIES; count++) Walker.spawn();
  return Path.points;
}

function withArrays(empty: (list: number[]) => number[]): Step {
  const lists = Array.from({ length: ENTITIES + 1 }, (): number[] => []);
  return () => {
    for (let eid = 1; eid <= ENTITIES; eid++) {
      const list = (lists[eid] = empty(lists[eid]));
      for (let index = 0; index < SIX; index++) list.push(eid + index * 0.5);
    }
    let sum = 0;
    for (let eid = 1; eid <= ENTITIES; eid++) {
      const list = lists[eid];
      for (let index = 0; index < list.length; index++) sum += list[index];
    }
    total[0] = sum;
  };
}

const entityLists: Suite = {
  name: 'containers-entity-lists',
  title: 'Refill a list of six on each of 20,000 entities, then sum them all',
  operations: ENTITIES,
  baseline: 'fresh []',
  contenders: {
    'fresh []': () => withArrays(() => []),
    'reused array, length = 0': () =>
      withArrays((list) => {
        list.length = 0;
        return list;
      }),
    'reused array, own count': () => {
      const lists = Array.from({ length: ENTITIES + 1 }, (): number[] => []);
      const counts = new Int32Array(ENTITIES + 1);
      return () => {
        for (let eid = 1; eid <= ENTITIES; eid++) {
          const list = lists[eid];
          counts[eid] = 0;
          for (let index = 0; index < SIX; index++) list[counts[eid]++] = eid + index * 0.5;
        }
        let sum = 0;
        for (let eid = 1; eid <= ENTITIES; eid++) {
          const list = lists[eid];
          for (let index = 0; index < counts[eid]; index++) sum += list[index];
        }
        total[0] = sum;
      };
    },
    'smallVector, push and get': () => {
      const points = createPaths();
      return () => {
        for (let eid = 1; eid <= ENTITIES; eid++) {
          points.clear(eid);
          for (let index = 0; index < SIX; index++) points.push(eid, eid + index * 0.5);
        }
        let sum = 0;
        for (let eid = 1; eid <= ENTITIES; eid++) {
          for (let index = 0; index < points.length(eid); index++) sum += points.get(eid, index);
        }
        total[0] = sum;
      };
    },
    'smallVector, raw view': () => {
      const points = createPaths();
      const { view } = points;
      return () => {
        for (let eid = 1; eid <= ENTITIES; eid++) {
          points.clear(eid);
          const start = points.extend(eid, SIX);
          for (let index = 0; index < SIX; index++) view[start + index] = eid + index * 0.5;
        }
        let sum = 0;
        for (let eid = 1; eid <= ENTITIES; eid++) {
          for (let at = points.offset(eid), end = at + points.length(eid); at < end; at++) sum += view[at];
        }
        total[0] = sum;
      };
    },
  },
};

interface NumberMap {
  get(key: number): number | undefined;
  set(key: number, value: number): unknown;
  delete(key: number): boolean;
}

/** Keys are scattered and never repeat, which is what fills a table with tombstones. */
function churn(map: NumberMap): Step {
  const keyOf = (serial: number): number => Math.imul(serial, 0x2c1b3c6d) & 0x3fffffff;
  let next = 0;
  while (next < KEYS) map.set(keyOf(next++), 1);
  return () => {
    let sum = 0;
    for (let round = 0; round < KEYS; round++) {
      map.delete(keyOf(next - KEYS));
      map.set(keyOf(next), round);
      sum += map.get(keyOf(next - KEYS / 2)) ?? 0;
      next = (next + 1) & 0x3fffffff;
    }
    total[0] = sum;
  };
}

const maps: Suite = {
  name: 'containers-map',
  title: 'Delete one key, add one and look one up, with 10,000 live',
  operations: KEYS,
  baseline: 'Map',
  contenders: {
    Map: () => churn(new Map<number, number>()),
    IntMap: () => churn(new IntMap(createAllocator(), i32, KEYS)),
  },
};

function rotate(queue: { push(value: number): unknown; shift(): number | undefined }): Step {
  for (let count = 0; count < LISTS; count++) queue.push(count);
  return () => {
    for (let round = 0; round < LISTS; round++) queue.push(queue.shift() ?? 0);
  };
}

const queues: Suite = {
  name: 'containers-queue',
  title: 'Shift and push, with 1,000 queued',
  operations: LISTS,
  baseline: 'Array',
  contenders: {
    Array: () => rotate([] as number[]),
    RingBuffer: () => rotate(new RingBuffer(createAllocator(), i32, LISTS)),
  },
};

export const suites: readonly Suite[] = [shortLists, entityLists, maps, queues];
