import fc from 'fast-check';
import { CapacityError, checked, type FrameAllocator, type InspectableAllocator, type PoolAllocator } from 'stillheap';
import { expect, test } from 'vitest';
import { bare, blocksOf, newHeap, subjects, type Subject } from './subjects.js';

type AnyAllocator = InspectableAllocator &
  Partial<Pick<FrameAllocator, 'mark' | 'rewind' | 'endFrame'>> &
  Partial<Pick<PoolAllocator, 'tryAllocateRun' | 'releaseUnused' | 'chunkBytes'>>;

const weights = { allocate: 12, zeroed: 2, largest: 1, free: 9, reallocate: 6, special: 3, rare: 1 };

const programs = ({ maxBytes, maxAlign }: Subject) =>
  fc.array(
    fc.record({
      action: fc.constantFrom(...Object.entries(weights).flatMap(([action, weight]) => Array(weight).fill(action))),
      bytes: fc.oneof(fc.nat(64), fc.nat(Math.min(300, maxBytes)), fc.nat(maxBytes + 8)),
      align: fc.oneof(
        fc.constant(8),
        fc.nat(Math.log2(maxAlign)).map((shift) => 1 << shift),
      ),
      pick: fc.nat(1000),
    }),
    { minLength: 1, maxLength: 120, size: 'max' },
  );

type Program = ReturnType<typeof programs> extends fc.Arbitrary<infer Value> ? Value : never;

function assert(condition: boolean, what: string) {
  if (!condition) throw new Error(`Not true: ${what}`);
}

/** Runs a program against a list of live blocks, each filled with a byte of its own. Returns the addresses it saw. */
function assertKeepsModel(allocator: AnyAllocator, frames: number, program: Program) {
  const { u8 } = allocator.heap;
  let live: { address: number; bytes: number; align: number; value: number; born: number; frame: number }[] = [];
  let marks: { mark: number; taken: number }[] = [];
  let frame = 0;
  const seen: number[] = [];
  const holds = (address: number, bytes: number, value: number) =>
    u8.subarray(address, address + bytes).every((byte) => byte === value);
  const state = () =>
    JSON.stringify([allocator.usedBytes, allocator.peakBytes, blocksOf(allocator).filter((block) => block.isLive)]);

  for (const [step, { action, bytes, align, pick }] of program.entries()) {
    const block = live[pick % live.length];
    const add = (address: number, size: number, alignment: number) => {
      seen.push(address);
      if (address === 0) return assert(state() === before, 'a failure changes nothing');
      assert(address % alignment === 0, 'aligned');
      live.push({ address, bytes: size, align: alignment, value: step + 1, born: step, frame });
      u8.fill(step + 1, address, address + size);
    };
    const before = state();
    if (action === 'allocate') {
      add(allocator.tryAllocate(bytes, align), bytes, align);
    } else if (action === 'zeroed') {
      const address = allocator.tryAllocateZeroed(bytes, align);
      assert(address === 0 || holds(address, bytes, 0), 'zeroed');
      add(address, bytes, align);
    } else if (action === 'largest') {
      const largest = allocator.largestFreeBytes;
      if (largest > 0) allocator.free(allocator.allocate(largest));
    } else if (action === 'free' && block) {
      allocator.free(block.address);
      live = live.filter((other) => other !== block);
    } else if (action === 'reallocate' && block) {
      try {
        const address = allocator.reallocate(block.address, bytes);
        seen.push(address);
        assert(holds(address, Math.min(bytes, block.bytes), block.value), 'reallocate keeps contents');
        assert(address % block.align === 0, 'reallocate keeps alignment');
        Object.assign(block, address === block.address ? { bytes } : { address, bytes, born: step, frame });
        u8.fill(block.value, address, address + bytes);
      } catch (error) {
        if (!(error instanceof CapacityError)) throw error;
        assert(state() === before, 'a failed reallocate changes nothing');
      }
    } else if (action === 'special' && allocator.tryAllocateRun) {
      add(allocator.tryAllocateRun((pick % 5) + 1), ((pick % 5) + 1) * allocator.chunkBytes!, 8);
    } else if (action === 'special' && allocator.mark) {
      const target = pick % 2 === 0 ? marks[(pick >> 1) % marks.length] : undefined;
      if (target === undefined) marks.push({ mark: allocator.mark(), taken: step });
      else allocator.rewind!(target.mark);
      live = live.filter(({ born }) => born < (target?.taken ?? Infinity));
      marks = marks.filter(({ taken }) => taken <= (target?.taken ?? Infinity));
    } else if (action === 'rare' && pick % 4 === 0) {
      allocator.reset();
      [live, marks] = [[], []];
    } else if (action === 'rare' && allocator.endFrame) {
      allocator.endFrame();
      frame++;
      [live, marks] = [live.filter((other) => other.frame > frame - frames), []];
    } else if (action === 'rare') {
      allocator.releaseUnused?.();
    }

    allocator.check();
    const blocks = blocksOf(allocator).sort((left, right) => left.address - right.address);
    assert(
      blocks.every((next, at) => at === 0 || blocks[at - 1].address + blocks[at - 1].bytes <= next.address),
      'no overlap',
    );
    const walked = new Map(blocks.filter(({ isLive }) => isLive).map((each) => [each.address, each.bytes]));
    assert(walked.size === live.length, 'the walker sees the live blocks');
    for (const each of live) {
      const size = allocator.sizeOf(each.address);
      assert(allocator.owns(each.address) && size >= each.bytes && walked.get(each.address)! >= size, 'sizes');
      assert(holds(each.address, each.bytes, each.value), 'contents kept');
    }
    assert(allocator.usedBytes <= allocator.peakBytes && allocator.peakBytes <= allocator.capacityBytes, 'totals');
  }
  for (const { address } of live) allocator.free(address);
  allocator.check();
  const isPinned = program.some(({ action }) => action === 'special') && allocator.mark !== undefined;
  assert(isPinned || allocator.usedBytes === 0, 'whole again');
  return seen;
}

const framesOf = ({ name }: Subject) => (name.includes('double frame') ? 2 : 1);
const numRuns = Number(process.env.RUNS ?? 15);

test.each(subjects)('$name keeps to the model', (subject) => {
  fc.assert(
    fc.property(programs(subject), (program) => {
      const { allocator, source } = subject.create(newHeap());
      const { largestFreeBytes } = allocator;
      const sourceBytes = source?.usedBytes;
      assertKeepsModel(allocator, framesOf(subject), program);
      source?.check?.();
      allocator.reset();
      (allocator as AnyAllocator).releaseUnused?.();
      expect([allocator.largestFreeBytes, source?.usedBytes]).toEqual([largestFreeBytes, sourceBytes]);
    }),
    { numRuns },
  );
});

test.each(bare)('checked changes neither the addresses of $name nor what fits', (subject) => {
  fc.assert(
    fc.property(programs(subject), (program) => {
      const create = () => subject.create(newHeap()).allocator;
      const expected = assertKeepsModel(create(), framesOf(subject), program);
      expect(assertKeepsModel(checked(create(), { callSites: false }), framesOf(subject), program)).toEqual(expected);
    }),
    { numRuns },
  );
});
