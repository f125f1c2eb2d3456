// The worker's side of a team.
import { checked } from '../allocators/layers/checked/checked.js';
import { FrameAllocator } from '../allocators/linear/frame-allocator.js';
import { FrameScratch } from '../containers/frame/frame-scratch.js';
import { describeValue, requireFunction } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { Heap } from '../heap/heap.js';
import { FixedArrayField } from '../stores/fields/fixed-array-access.js';
import { viewColumn } from '../stores/fields/numeric.js';
import type { WorkerDescriptor } from './descriptor.js';
import { ABSENT, BUSY, CLOSED, END, Exchange, IDLE, START, STATE, TASK, writeFailure } from './exchange.js';
import { ThreadSlice, type Slice } from './slice.js';

function createScratch({ frameBytes, worker, debug }: WorkerDescriptor): FrameScratch {
  // With room to spare for bookkeeping, of which the allocator's grows with its size.
  const heap = new Heap({ bytes: frameBytes + (frameBytes >> 4) + 4096 });
  const allocator = new FrameAllocator(heap, { bytes: frameBytes, name: `frame of worker ${worker}` });
  allocator.budgetOption = 'frameBytes';
  return new FrameScratch(debug ? checked(allocator) : allocator, { debug });
}

/**
 * Attaches this worker thread to a team, and calls `system` with its slice of each `team.run`. It sleeps in between,
 * and returns only when the team is disposed, so the worker handles no messages meanwhile. What `system` throws is
 * reported by `team.run` on the main thread.
 */
export function runWorker<Components>(
  descriptor: WorkerDescriptor<Components>,
  system: (slice: Slice<Components>) => void,
): void {
  if (descriptor?.kind !== 'stillheap worker') {
    throw new UsageError(`runWorker needs one of a team's \`descriptors\`, not ${describeValue(descriptor)}.`);
  }
  requireFunction('runWorker', 'system', system);
  if ('document' in globalThis) throw new UsageError('runWorker blocks its thread: call it in a worker, not the page.');
  const exchange = new Exchange(descriptor.exchange, descriptor.workers, descriptor.entities);
  const mailbox = exchange.mailboxes[descriptor.worker];
  const slice = new ThreadSlice(descriptor, exchange, createScratch(descriptor), (store, array, rows) => {
    const view = viewColumn(descriptor.heap, array.type, array.address, store.rowCount * array.length);
    return new FixedArrayField(`${store.name}.${array.key}`, view, array.length, rows);
  });
  const found = Atomics.compareExchange(mailbox, STATE, ABSENT, IDLE);
  if (found === IDLE || found === BUSY) {
    throw new UsageError(`runWorker: another thread is using descriptor ${descriptor.worker}. Each needs its own.`);
  }
  while (awaitWork(mailbox)) work(mailbox, slice, system);
}

/** False once the team is closed. */
function awaitWork(mailbox: Int32Array): boolean {
  while (Atomics.load(mailbox, STATE) === IDLE) Atomics.wait(mailbox, STATE, IDLE);
  return Atomics.load(mailbox, STATE) !== CLOSED;
}

function work<Components>(
  mailbox: Int32Array,
  slice: ThreadSlice<Components>,
  system: (slice: Slice<Components>) => void,
): void {
  slice.start = mailbox[START];
  slice.end = mailbox[END];
  slice.task = mailbox[TASK];
  try {
    try {
      system(slice);
    } finally {
      slice.frame.endFrame();
    }
  } catch (error) {
    writeFailure(mailbox, error);
  }
  Atomics.compareExchange(mailbox, STATE, BUSY, IDLE);
  Atomics.notify(mailbox, STATE);
}
