// A game that makes, uses and disposes allocators and containers at random, beside a model of what they hold.
import * as heap from 'stillheap';
import type { Memory } from 'stillheap/bitecs';
import { expect } from 'vitest';

type OwnAllocator = heap.Allocator & { dispose(): void; check(): void };

/** One face for every container. `add` may run out of room, and then changes nothing. */
interface Container {
  add(value: number): unknown;
  read(): number[];
  dispose(): void;
}

/** Something alive, as the model has it. */
export interface Life {
  readonly source: Life['thing'] | undefined;
  readonly thing: OwnAllocator | Container;
  readonly values: readonly number[];
}

/** What to do, and two numbers to choose with. */
export type Move = readonly ['allocator' | 'container' | 'add' | 'dispose', number, number];

const ALLOCATORS: ((source: heap.Heap | heap.Allocator, bytes: number) => OwnAllocator)[] = [
  (source, bytes) => new heap.TlsfAllocator(source, { bytes }),
  (source, bytes) => new heap.FreeListAllocator(source, { bytes }),
  (source, bytes) => new heap.SizeClassAllocator(source, { bytes, largestClassBytes: 32 }),
  (source) => new heap.PoolAllocator(source, { chunkBytes: 512, chunks: 1, maxChunks: 16 }),
  (source, bytes) =>
    new heap.LinearAllocator(source, source instanceof heap.Heap ? { bytes } : { bytes: 64, overflowBytes: bytes }),
];

const LAYERS: ((allocator: OwnAllocator) => OwnAllocator)[] = [
  (allocator) => allocator,
  (allocator) => allocator,
  (allocator) => heap.checked(allocator, { callSites: false }),
  (allocator) => heap.logged(allocator, { events: 4, blocks: 4 }),
];

const IDENTITY = Float32Array.from({ length: 128 }, (_, index) => index);

function list(container: heap.SmallVector | heap.StaticVector | heap.RingBuffer): Container {
  return { add: (value) => container.push(value), read: () => container.toArray(), dispose: () => container.dispose() };
}

function text(container: heap.FixedString | heap.SmallString): Container {
  return {
    add: (value) => container.append(String.fromCharCode(value)),
    read: () => Array.from(container.toString(), (letter) => letter.charCodeAt(0)),
    dispose: () => container.dispose(),
  };
}

export const CONTAINERS: Record<string, (allocator: heap.Allocator) => Container> = {
  SmallVector: (allocator) => list(new heap.SmallVector(allocator, heap.i32, 1)),
  StaticVector: (allocator) => list(new heap.StaticVector(allocator, heap.f64, 6)),
  RingBuffer: (allocator) => list(new heap.RingBuffer(allocator, heap.u8, 6)),
  FixedString: (allocator) => text(new heap.FixedString(allocator, 6)),
  SmallString: (allocator) => text(new heap.SmallString(allocator, 1)),
  IntMap(allocator) {
    const map = new heap.IntMap(allocator, heap.i32, 6);
    return {
      add: (value) => map.set(map.size, value),
      read: () => Array.from(map, ([, value]) => value),
      dispose: () => map.dispose(),
    };
  },
  IntSet(allocator) {
    const set = new heap.IntSet(allocator, 6);
    return {
      add: (value) => set.add(set.size * 128 + value),
      read: () => Array.from(set, (key) => key % 128),
      dispose: () => set.dispose(),
    };
  },
  SpatialGrid(allocator) {
    const grid = new heap.SpatialGrid(allocator, { cellSize: 8, capacity: 6 });
    const out = new heap.StaticVector(
      new heap.LinearAllocator(new heap.Heap({ bytes: 512 }), { bytes: 64 }),
      heap.i32,
      6,
    );
    const read = () => {
      // A query works in the grid's block, and looking must not change the checksum.
      const before = allocator.heap.u8.slice(0, allocator.heap.usedBytes);
      grid.inBox(0, 0, 128, 128, out);
      allocator.heap.u8.set(before);
      return out.toArray();
    };
    return { add: (value) => grid.build([...read(), value], IDENTITY, IDENTITY), read, dispose: () => grid.dispose() };
  },
};

const isAllocator = (thing: Life['thing']): thing is OwnAllocator => 'allocate' in thing;
const choose = <Item>(items: readonly Item[], choice: number): Item | undefined => items[choice % items.length];

export class Game {
  /** Never changed in place, so keeping it is the model's snapshot. */
  lives: readonly Life[] = [];
  readonly everMade: Life['thing'][] = [];

  constructor(readonly memory: Memory) {}

  play(move: Move): void {
    try {
      this.attempt(move);
    } catch (error) {
      if (!(error instanceof heap.CapacityError)) throw error;
    }
  }

  private attempt([action, first, second]: Move): void {
    const things = this.lives.map(({ thing }) => thing);
    const allocators = things.filter(isAllocator);
    if (action === 'allocator') {
      const source = choose([undefined, undefined, ...allocators], first);
      const made = choose(ALLOCATORS, second)!(source ?? this.memory.heap, source === undefined ? 8192 : 2048);
      this.welcome(choose(LAYERS, second)!(made), source);
    } else if (action === 'container') {
      const source = choose(allocators, first);
      if (source !== undefined) this.welcome(choose(Object.values(CONTAINERS), second)!(source), source);
    } else if (action === 'add') {
      const containers = things.filter((thing): thing is Container => !isAllocator(thing));
      const container = choose(containers, first);
      const value = 1 + (second % 127);
      container?.add(value);
      this.lives = this.lives.map((life) =>
        life.thing === container ? { ...life, values: [...life.values, value] } : life,
      );
    } else {
      const thing = choose(things, first);
      if (thing !== undefined) this.dispose(thing);
    }
  }

  private welcome(thing: Life['thing'], source: OwnAllocator | undefined): void {
    this.everMade.push(thing);
    this.lives = [...this.lives, { thing, source, values: [] }];
  }

  private dispose(thing: Life['thing']): void {
    for (const life of this.lives) if (life.source === thing) this.dispose(life.thing);
    thing.dispose();
    this.lives = this.lives.filter((life) => life.thing !== thing);
  }
}

/** What is alive holds what the model says. Everything else refuses, and disposing it changes nothing. */
export function verify({ memory, lives, everMade }: Game): void {
  const checksum = memory.checksum();
  for (const thing of everMade) {
    const life = lives.find((each) => each.thing === thing);
    if (life === undefined) {
      expect(() => (isAllocator(thing) ? thing.allocate(8) : thing.add(1))).toThrow(heap.UsageError);
      thing.dispose();
    } else if (isAllocator(thing)) {
      thing.check();
    } else {
      expect(thing.read()).toEqual(life.values);
    }
  }
  expect(memory.checksum()).toBe(checksum);
}
