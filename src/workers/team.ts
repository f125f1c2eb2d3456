// The main thread's side of a team.
import { disposeSymbol } from '../heap/disposable.js';
import { requireFunction, requireInteger, requireKnownOptions, requireObject } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';
import type { Field } from '../stores/fields/field.js';
import { NumericRows } from '../stores/fields/numeric.js';
import type { Store } from '../stores/store.js';
import type { SharedStore, WorkerDescriptor } from './descriptor.js';
import { Dispatcher } from './dispatcher.js';
import { Exchange } from './exchange.js';
import { joinErrors } from './failures.js';
import { MARKED, ThreadSlice, type Slice } from './slice.js';
import type { MemoryLayout } from '../memory/layout.js';
import type { WorldState } from '../world/world-state.js';

export interface TeamOptions {
  /** Worker threads, not counting this one. At most 256. */
  readonly workers: number;
  /** The scratch of each worker, at most 10^9. Default: the memory's `frameBytes`. */
  readonly frameBytes?: number;
  /** How long `run` waits for the workers, all together, before it gives the late ones up for dead. Default 5,000. */
  readonly timeoutMs?: number;
}

/** Worker threads that share some columns with this one. You start the threads; the team hands them work. */
export interface WorkerTeam<Components> extends Disposable {
  /** One for each worker, to pass to `runWorker` there, and to its replacement if it dies. */
  readonly descriptors: readonly WorkerDescriptor<Components>[];
  /** The workers that have called `runWorker`. A run is split among those, so it never waits for one to start. */
  readonly attachedCount: number;
  /**
   * Splits `entities` between the workers and `system` on this thread, waits for all, and then removes the entities
   * that any passed to `removeLater`. O(entities) for the hand-over. Throws what any thread threw, and if a worker
   * timed out. Several errors come as one, which lists them in `errors`.
   */
  run(entities: ArrayLike<number>, system: (slice: Slice<Components>) => void, task?: number): void;
  /** Makes `runWorker` return in every worker. Inside a run, it does so when that is over. */
  dispose(): void;
}

const MAX_WORKERS = 256;
/** With its bookkeeping, it must fit in a heap. */
const MAX_FRAME_BYTES = 1e9;

function describeStore(key: string, { name, rowCount, rows, keys, values }: Store): SharedStore {
  const fields = keys.map((key, index) => ({ key, field: values[index] as Field | NumericRows }));
  const columns = fields.flatMap(({ key, field }) =>
    field instanceof NumericRows ? { key, type: field.type.name, address: field.address } : [],
  );
  const arrays = fields.flatMap(({ key, field }) => ('place' in field && field.place ? { key, ...field.place } : []));
  const otherKeys = keys.filter((field) => ![...columns, ...arrays].some((shared) => shared.key === field));
  return { key, name, rowCount, tableAddress: rows.table.byteOffset, columns, arrays, otherKeys };
}

export class Team<Components> implements WorkerTeam<Components> {
  readonly descriptors: readonly WorkerDescriptor<Components>[];
  isDisposed = false;
  private readonly exchange: Exchange;
  private readonly dispatcher: Dispatcher;
  private readonly slice: ThreadSlice<Components>;
  private isRunning = false;

  constructor(
    private readonly state: WorldState,
    layout: MemoryLayout,
    stores: ReadonlyMap<string, Store>,
    options: TeamOptions,
  ) {
    requireKnownOptions('share', options, ['workers', 'frameBytes', 'timeoutMs']);
    const { entities, debug } = layout.budgets;
    const workers = requireInteger('share', 'workers', options.workers, 1, MAX_WORKERS);
    const common = {
      kind: 'stillheap worker',
      heap: layout.heap.buffer,
      exchange: new SharedArrayBuffer(Exchange.bytesFor(workers, entities)),
      stores: Array.from(stores, ([key, store]) => describeStore(key, store)),
      frameBytes: requireInteger(
        'share',
        'frameBytes',
        options.frameBytes ?? layout.budgets.frameBytes,
        1,
        MAX_FRAME_BYTES,
      ),
      entities,
      workers,
      debug,
    } as const;
    this.descriptors = Array.from({ length: workers }, (_, worker) => ({ ...common, worker }));
    this.exchange = new Exchange(common.exchange, workers, entities);
    this.dispatcher = new Dispatcher(this.exchange, requireInteger('share', 'timeoutMs', options.timeoutMs ?? 5000, 1));
    this.slice = new ThreadSlice(this.descriptors[0], this.exchange, layout.frame, (store, { key }) =>
      stores.get(store.key)?.access.get(key),
    );
  }

  get attachedCount(): number {
    return this.dispatcher.countAttached();
  }

  run(entities: ArrayLike<number>, system: (slice: Slice<Components>) => void, task = 0): void {
    const { slice, dispatcher, exchange } = this;
    if (this.isDisposed) throw new UsageError('run: the team has been disposed.');
    if (this.isRunning) throw new UsageError('run: a system cannot start another run.');
    requireFunction('run', 'system', system);
    slice.task = requireInteger('run', 'task', task, 0);
    requireObject('run', 'entities', entities);
    requireInteger('run', 'the number of entities', entities.length, 0, exchange.entities.length);
    if (entities.length > 0 && typeof entities[0] !== 'number') throw new UsageError('run needs entities, not terms.');
    exchange.entities.set(entities);
    slice.end = dispatcher.handOut(entities.length, task);
    this.isRunning = true;
    this.state.callbackDepth++;
    let errors: unknown[] | undefined;
    try {
      system(slice);
    } catch (error) {
      errors = [error];
    }
    try {
      errors = dispatcher.collect(errors);
    } finally {
      this.state.callbackDepth--;
      this.isRunning = false;
    }
    const { hasTimedOut } = dispatcher;
    if (this.isDisposed) dispatcher.close();
    if (exchange.removals[0] === MARKED) errors = this.removeMarked(errors);
    if (errors !== undefined) throw joinErrors(errors, hasTimedOut);
  }

  dispose(): void {
    this.isDisposed = true;
    if (!this.isRunning) this.dispatcher.close();
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  /** In order of id, so that the outcome does not depend on how the run was split. */
  private removeMarked(errors: unknown[] | undefined): unknown[] | undefined {
    const { removals } = this.exchange;
    const { entities } = this.state;
    const { births, highestEid } = entities;
    removals[0] = 0;
    removals.fill(0, highestEid + 1);
    // A cascade can free a marked id, and an observer reuse it, before its turn comes. So marks become birth stamps.
    for (let eid = 1; eid <= highestEid; eid++) if (removals[eid] === MARKED) removals[eid] = births[eid];
    for (let eid = 1; eid <= highestEid; eid++) {
      const birth = removals[eid];
      if (birth === 0) continue;
      removals[eid] = 0;
      try {
        if (births[eid] === birth) this.state.removeEntity(eid);
      } catch (error) {
        (errors ??= []).push(error);
      }
    }
    return errors;
  }
}
