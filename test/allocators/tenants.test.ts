import fc from 'fast-check';
import * as core from 'stillheap';
import { checked, FrameAllocator, IntSet, LinearAllocator, logged, TlsfAllocator, UsageError } from 'stillheap';
import type { Allocator } from 'stillheap';
import { deserialize, serialize } from 'stillheap/bitecs';
import { describe, expect, test } from 'vitest';
import { setUp } from '../bitecs/support.js';
import { OwnAllocator } from './own-allocator.js';
import { bare, blocksOf, fill, newHeap, subjects } from './subjects.js';

const quiet = { callSites: false };
const newArena = (bytes = 1 << 16) => new LinearAllocator(newHeap(), { bytes });
const frameOf = (debug = false) => setUp({ frameBytes: 1 << 16, shared: true, debug }).memory;

/** An allocator of a user's that only passes calls on. */
function forwarder(source: Allocator): Allocator {
  return {
    heap: source.heap,
    usedBytes: 0,
    peakBytes: 0,
    capacityBytes: source.capacityBytes,
    allocate: (bytes, align) => source.allocate(bytes, align),
    tryAllocate: (bytes, align) => source.tryAllocate(bytes, align),
    reallocate: (address, bytes) => source.reallocate(address, bytes),
    free: (address) => source.free(address),
    reset: () => source.reset(),
  };
}

const ENDINGS: Record<string, () => { source: Allocator; end: () => void; cause: RegExp }> = {
  reset() {
    const source = new TlsfAllocator(newHeap(), { bytes: 1 << 16 });
    return { source, end: () => source.reset(), cause: /was reset/ };
  },
  dispose() {
    const source = new core.FreeListAllocator(newHeap(), { bytes: 1 << 16 });
    return { source, end: () => source.dispose(), cause: /disposed/ };
  },
  rewind() {
    const source = newArena();
    const mark = source.mark();
    return { source, end: () => source.rewind(mark), cause: /was rewound/ };
  },
  free() {
    const source = new TlsfAllocator(newHeap(), { bytes: 1 << 16 });
    const end = () => source.walk((address, _, isLive) => isLive && source.free(address));
    return { source, end, cause: /block was freed/ };
  },
  'the end of a frame'() {
    const memory = frameOf();
    return { source: memory.frame, end: () => memory.endFrame(), cause: /frame has ended/ };
  },
  'the end of a scope'() {
    const source = frameOf().frame.scope();
    return { source, end: () => source.dispose(), cause: /scope has ended|block was freed/ };
  },
  "a layer's reset of a user's allocator"() {
    const source = logged(OwnAllocator.create(newHeap(), 6));
    return { source, end: () => source.reset(), cause: /was reset/ };
  },
};

describe.each(Object.entries(ENDINGS))('after %s', (ending, make) => {
  const ways: [string, (source: Allocator) => Allocator][] = [
    ['directly', (source) => source],
    ['through layers', (source) => checked(logged(source), quiet)],
    ["through a user's allocator", forwarder],
  ];
  // Nothing leads from one allocator of a user's to the layer over another.
  test.each(ending.includes('user') ? ways.slice(0, 2) : ways)(
    'all that lived there %s says why it is gone, and writes nothing',
    (_how, wrap) => {
      const { source, end, cause } = make();
      const outer = new TlsfAllocator(wrap(source), { bytes: 4096 });
      const layer = checked(core.locked(outer), quiet);
      const inner = new core.PoolAllocator(layer, { chunkBytes: 256, chunks: 2 });
      const set = new IntSet(inner, 4);
      const block = layer.allocate(5);
      end();
      const before = source.heap.i32.slice();
      const calls = [() => outer.allocate(8), () => layer.free(block), () => layer.check(), () => layer.usedBytes];
      for (const call of [...calls, () => inner.tryAllocate(999), () => inner.reset(), () => set.has(1)]) {
        expect(call).toThrow(UsageError);
        expect(call).toThrow(cause);
      }
      for (const stale of [set, inner, layer, outer]) stale.dispose();
      expect(source.heap.i32.every((word, index) => word === before[index])).toBe(true);
    },
  );
});

test('a rewind and the end of a frame spare what is still there', () => {
  const arena = new FrameAllocator(newHeap(), { bytes: 4096, frames: 2 });
  const older = new IntSet(arena, 4);
  arena.endFrame();
  const [kept, mark, rewound] = [new IntSet(arena, 4), arena.mark(), new IntSet(arena, 4)];
  arena.rewind(mark);
  expect([older.size, kept.size]).toEqual([0, 0]);
  expect(() => rewound.size).toThrow(/rewound/);
  arena.endFrame();
  expect(kept.size).toBe(0);
  expect(() => older.size).toThrow(/frame has ended/);
});

test.each<[string, (source: Allocator) => Allocator]>([
  ['pool', (source) => new core.PoolAllocator(source, { chunkBytes: 64, chunks: 1, maxChunks: 4 })],
  ['arena', (source) => new LinearAllocator(source, { bytes: 64, overflowBytes: 256 })],
  ['size class', (source) => new core.SizeClassAllocator(source)],
  ['larger block', (source) => new core.SizeClassAllocator(source, { largestClassBytes: 16 })],
])('a %s is gone when a rewind takes what it had borrowed, and only then', (_, create) => {
  const arena = newArena();
  const borrower = create(arena);
  arena.rewind(arena.mark());
  const mark = arena.mark();
  borrower.allocate(64);
  borrower.allocate(64);
  arena.rewind(mark);
  expect(() => borrower.allocate(8)).toThrow(/was rewound/);
});

test("disposing of a container frees nothing that a user's allocator has lent again", () => {
  const own = OwnAllocator.create(newHeap(), 6);
  const stale = new IntSet(own, 4);
  own.reset();
  const successor = new IntSet(own, 4);
  const { usedBytes } = own;
  stale.dispose();
  expect([own.usedBytes, successor.size]).toEqual([usedBytes, 0]);
  own.reset();
  successor.dispose();
  expect(own.usedBytes).toBe(0);
});

test('nothing is kept of what was made in frames that have ended', () => {
  const memory = frameOf();
  for (let frame = 0; frame < 50; frame++) {
    new IntSet(new LinearAllocator(memory.frame.scope(), { bytes: 512 }), 4).add(frame);
    memory.endFrame();
  }
  expect([memory.frame.tenants?.count, memory.heap.hosts.count]).toEqual([0, 2]);
});

describe('scopes', () => {
  test("an arena's scope that another has ended frees nothing", () => {
    const arena = newArena();
    const [outer, inner] = [arena.scope(), logged(arena).scope()];
    outer[Symbol.dispose]();
    const block = arena.allocate(8);
    expect(() => inner[Symbol.dispose]()).toThrow(/scope has been ended already/);
    expect(arena.owns(block)).toBe(true);
  });

  test.each([checked, logged])('a layer over the frame has scopes, and follows the end of a frame: %#', (wrap) => {
    const memory = frameOf();
    const layer = (wrap as typeof checked)(memory.frame);
    const scope = layer.scope();
    scope.vector(core.i32).push(1);
    scope.dispose();
    expect(memory.frame.usedBytes).toBe(0);
    layer.allocate(3);
    expect(() => layer.reset()).toThrow(/cannot be reset/);
    memory.endFrame();
    const next = memory.frame.allocate(64);
    memory.heap.u8.fill(7, next, next + 64);
    layer.free(layer.allocate(8));
    expect(new Set(memory.heap.u8.subarray(next, next + 64))).toEqual(new Set([7]));
  });

  test.each([false, true])('end just their own blocks, however those are freed (debug: %s)', (debug) => {
    const memory = frameOf(debug);
    const step = fc.tuple(fc.constantFrom('take', 'take', 'free', 'grow', 'reset', 'reopen'), fc.nat(3), fc.nat());
    const play = (steps: [string, number, number][]) => {
      const { frame } = memory;
      const owners = [frame, frame.scope(), frame.scope(), frame.scope()];
      let live: { address: number; owner: number; value: number }[] = [];
      for (const [value, [action, owner, pick]] of steps.entries()) {
        const [through, block] = [owners[owner], live[pick % live.length]];
        if (action === 'take') {
          live.push({ address: through.allocate(8), owner, value });
          memory.heap.i32[live.at(-1)!.address >> 2] = value;
        } else if (action === 'free' && block) {
          through.free(block.address);
          live = live.filter((other) => other !== block);
        } else if (action === 'grow' && block) {
          block.address = owners[block.owner].reallocate(block.address, 8 + (pick % 64));
        } else if ((action === 'reset' || action === 'reopen') && 'dispose' in through) {
          through[action === 'reset' ? 'reset' : 'dispose']();
          if (action === 'reopen') owners[owner] = frame.scope();
          live = live.filter((other) => other.owner !== owner);
        }
        expect(live.map(({ address }) => memory.heap.i32[address >> 2])).toEqual(live.map((each) => each.value));
      }
      for (const { address, owner } of live) if (owner === 0) frame.free(address);
      for (const scope of owners) if ('dispose' in scope) scope.dispose();
      expect(frame.usedBytes).toBe(0);
      memory.endFrame();
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 40, size: 'max' }), play));
  });
});

describe('a visitor', () => {
  test.each([...bare, ...subjects.slice(-2)])('of $name may free any block, allocate and dispose', ({ create }) => {
    const { allocator } = create(newHeap());
    const blocks = Array.from({ length: 6 }, () => allocator.allocate(80));
    const seen: number[] = [];
    allocator.walk((address, _, isLive) => {
      if (!isLive) return;
      seen.push(address);
      // With its partner, which is then not visited.
      for (const index of [0, 1]) allocator.free(blocks[blocks.indexOf(address) ^ index]);
    });
    expect([seen.length, allocator.usedBytes]).toEqual([3, 0]);
    allocator.walk(() => allocator.allocate(8));
    allocator.check();
    expect(() => allocator.walk(undefined as never)).toThrow(/visitor of walk must be a function/);
    fill(allocator, 80);
    let count = 0;
    allocator.walk(() => (count++, (allocator as unknown as Disposable)[Symbol.dispose]()));
    expect(count).toBe(1);
    expect(() => blocksOf(allocator)).toThrow(/disposed/);
  });
});

test.each([TlsfAllocator, LinearAllocator])('checked $name sees a write to a block of an undone frame', (Kind) => {
  const memory = frameOf();
  const allocator = checked(new Kind(memory.heap, { bytes: 4096 }), quiet);
  const snapshot = memory.createSnapshot();
  memory.save(snapshot);
  const checksum = memory.checksum();
  const undone = allocator.allocate(128);
  memory.restore(snapshot);
  allocator.check();
  expect(memory.checksum()).toBe(checksum);
  expect(() => allocator.free(undone)).toThrow(/not a live block/);
  memory.heap.u8[undone + 64] = 1;
  expect(() => allocator.check()).toThrow(/write after free.* undone 128 bytes/);
});

test('a load ends what the save has no block for, and checked sees a write to such a block', () => {
  const [sender, loader] = [0, 1].map(() => {
    const memory = frameOf();
    const allocator = checked(new TlsfAllocator(memory.heap, { bytes: 4096 }), quiet);
    return { memory, allocator, set: new IntSet(allocator, 4), options: { allocators: [allocator] } };
  });
  sender.set.add(3);
  const [extra, raw] = [new IntSet(loader.allocator, 4), loader.allocator.allocate(128)];
  deserialize(loader.memory, serialize(sender.memory, sender.options), loader.options);
  expect(loader.set.has(3)).toBe(true);
  expect(() => extra.has(3)).toThrow(/the loaded save does not have its block/);
  loader.allocator.check();
  loader.memory.heap.u8[raw + 64] = 1;
  expect(() => loader.allocator.check()).toThrow(/undone 128 bytes/);
});

test('a load reaches an allocator that lies on a loaded one through an allocator of your own', () => {
  const memory = frameOf();
  const level = new TlsfAllocator(memory.heap, { bytes: 4096 });
  const nested = checked(new TlsfAllocator(forwarder(level), { bytes: 1024 }), quiet);
  const bytes = serialize(memory, { allocators: [level] });
  const set = new IntSet(nested, 4);
  deserialize(memory, bytes, { allocators: [level] });
  expect(() => set.has(3)).toThrow(/the loaded save does not have its block/);
  nested.check();
  expect(nested.usedBytes).toBe(0);
});

test('what lives on size classes, under an allocator of your own, is told when they are reset', () => {
  const classes = new core.SizeClassAllocator(newHeap(), { bytes: 1 << 15 });
  const arena = new LinearAllocator(forwarder(classes), { bytes: 1000 });
  classes.reset();
  expect(() => arena.allocate(8)).toThrow('an allocator under it was reset');
});

test('a scope still hears of a block that vectors have swapped under an allocator of your own', () => {
  const { frame } = frameOf();
  const scope = frame.scope();
  const own = forwarder(scope);
  const [first, second] = [new core.SmallVector(own, core.i32, 1), new core.SmallVector(own, core.i32, 1)];
  first.append([1, 2, 3]);
  first.swap(second);
  second.dispose();
  scope.dispose();
  expect(frame.usedBytes).toBe(0);
});

test('a locked pool that has not been shared goes with a slab that a rewind takes', () => {
  const arena = new LinearAllocator(new core.Heap({ bytes: 1 << 16, shared: true }), { bytes: 1 << 15 });
  const pool = core.locked(new core.PoolAllocator(arena, { chunkBytes: 16, chunks: 1, maxChunks: 8 }));
  const mark = arena.mark();
  pool.allocate(16);
  pool.allocate(16);
  arena.rewind(mark);
  expect(() => pool.allocate(16)).toThrow(/was rewound/);
});
