import fc from 'fast-check';
import { CapacityError, Heap, UsageError } from 'stillheap';
import { expect, test } from 'vitest';
import { bare } from './subjects.js';

const HEAP_BYTES = 1 << 16;

// A hang fails by the time limit. Values are copied from other words, since those make the circles.
test.each(bare.filter(({ name }) => !name.includes('own')))(
  'with its bookkeeping overwritten, every call of $name ends, with an answer or one of the two errors',
  ({ create, maxBytes }) => {
    const value = fc.oneof(fc.constantFrom(0, 1, -1, -2, 0x7fffffff, -0x80000000), fc.integer());
    const write = fc.record({ to: fc.nat(), from: fc.nat(), kind: fc.nat(3), value });
    const property = fc.property(fc.array(write, { minLength: 1, maxLength: 12 }), fc.nat(), (writes, first) => {
      const heap = new Heap({ bytes: HEAP_BYTES });
      const { allocator } = create(heap);
      const sizes = [16, 80, 24, 700, 16, 600, 80, 90].map((bytes) => Math.min(bytes, maxBytes));
      const blocks = sizes.map((bytes) => allocator.allocate(bytes));
      for (const index of [1, 4]) allocator.free(blocks[index]);
      const words = heap.i32;
      const used: number[] = [];
      for (let index = 16; index < words.length; index++) if (words[index] !== 0) used.push(index);
      for (const { to, from, kind, value } of writes) {
        const other = used[from % used.length];
        words[used[to % used.length] + (to & 1)] = [value, words[other], other, other * 4][kind];
      }
      const extras = allocator as unknown as Record<string, ((argument?: number) => number) | undefined>;
      const calls = [
        () => allocator.check(),
        () => allocator.walk(() => {}),
        () => allocator.largestFreeBytes,
        ...sizes.map((bytes) => () => allocator.allocate(bytes)),
        ...blocks.map((block) => () => allocator.free(allocator.reallocate(block, 88))),
        () => extras.allocateRun?.(2),
        () => extras.rewind?.(extras.mark?.()),
        () => extras.releaseUnused?.(),
        () => allocator.reset(),
      ];
      for (const call of [...calls.slice(first % calls.length), ...calls, () => extras.dispose?.()]) {
        try {
          call();
        } catch (error) {
          if (!(error instanceof CapacityError)) expect(error).toBeInstanceOf(UsageError);
        }
      }
    });
    fc.assert(property, { numRuns: Number(process.env.RUNS ?? 30) });
  },
);
