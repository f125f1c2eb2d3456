// The worker's side of a team.
import { checked } from '../allocators/layers/checked/checked.js';
import { maySleep } from '../allocators/layers/locked/waiting.js';
import { FrameAllocator } from '../allocators/linear/frame-allocator.js';
import { FrameScratch } from '../containers/frame/frame-scratch.js';
import { describeValue, requireFunction } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import { isSharedBuffer } from '../heap/heap-buffer.js';
import { Heap } from '../heap/heap.js';
import { FixedArrayField } from '../stores/fields/fixed-array-access.js';
import { viewColumn } from '../stores/fields/numeric.js';
import type { WorkerDescriptor } from './descriptor.js';
import { END, Exchange, START, TASK } from './exchange.js';
import { joinErrors, writeFailure } from './failures.js';
import { Seat } from './seat.js';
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
 * and returns only when the team is disposed or has given it up, so the worker handles no messages meanwhile. What
 * `system` throws is reported by `team.run` on the main thread, or thrown here if that has stopped waiting.
 */
export function runWorker<Components>(
  descriptor: WorkerDescriptor<Components>,
  system: (slice: Slice<Components>) => void,
): void {
  if (descriptor?.kind !== 'stillheap worker') {
    throw new UsageError(`runWorker needs one of a team's \`descriptors\`, not ${describeValue(descriptor)}.`);
  }
  requireFunction('runWorker', 'system', system);
  if (!isSharedBuffer(descriptor.exchange)) {
    throw new UsageError('runWorker: the descriptor must be sent by postMessage or workerData, and not as JSON.');
  }
  const exchange = new Exchange(descriptor.exchange, descriptor.workers, descriptor.entities);
  const seat = new Seat(exchange, descriptor.worker);
  if (!maySleep(seat.mailbox)) {
    throw new UsageError('runWorker blocks its thread: call it in a worker, not the page or a worklet.');
  }
  const slice = new ThreadSlice(descriptor, exchange, createScratch(descriptor), (store, array, rows) => {
    const view = viewColumn(descriptor.heap, array.type, array.address, store.rowCount * array.length);
    return new FixedArrayField(`${store.name}.${array.key}`, view, array.length, rows);
  });
  slice.seat = seat;
  seat.take();
  while (seat.awaitWork()) work(seat, slice, system);
}

const work = <Components>(
  seat: Seat,
  slice: ThreadSlice<Components>,
  system: (slice: Slice<Components>) => void,
): void => {
  const { mailbox } = seat;
  slice.start = mailbox[START];
  slice.end = mailbox[END];
  slice.task = mailbox[TASK];
  let errors: unknown[] | undefined;
  try {
    system(slice);
  } catch (error) {
    errors = [error];
  }
  try {
    slice.frame.endFrame();
  } catch (error) {
    (errors ??= []).push(error);
  }
  if (errors !== undefined && seat.isAwaited) writeFailure(mailbox, joinErrors(errors));
  if (!seat.finish() && errors !== undefined) throw joinErrors(errors);
};
