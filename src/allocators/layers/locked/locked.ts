// The layer that lets threads share an allocator.
import { requireFunction, requireInteger, requireKnownOptions, requireObject } from '../../../heap/arguments.js';
import { UsageError } from '../../../heap/errors.js';
import { Heap, type HeapDescriptor } from '../../../heap/heap.js';
import type { Tape } from '../../../heap/tenant.js';
import type { Allocator, AllocatorOptions, InspectableAllocator } from '../../allocator.js';
import { attachAllocator } from './attach.js';
import { BaseAllocator, CONTROL_LAYOUT } from '../../base/base-allocator.js';
import { Layer, type Call, type Figure, type Forwarded, type MethodName, type Role } from '../layer.js';
import { Lock } from './lock.js';
import { GRANULE } from '../../base/requests.js';
import type { Source } from '../../base/source.js';

const { LOCK } = CONTROL_LAYOUT;

export interface LockedOptions {
  readonly name?: string;
  /** How long another thread may hold the lock before a call gives up with a `UsageError`. Default 2,000. */
  readonly timeoutMs?: number;
}

/** One allocator or lock in a stack of them. */
type Step =
  | { readonly kind: string; readonly options: AllocatorOptions }
  | { readonly lockAddress: number; readonly name: string; readonly timeoutMs: number }
  | 'custom';

declare const allocatorType: unique symbol;

/** What `attachLocked` needs. It survives `postMessage`. */
export interface LockedDescriptor<Inner extends Allocator = InspectableAllocator> {
  readonly heap: HeapDescriptor;
  /** @internal From the heap up: the sources that the allocator borrows from, the allocator, and its lock. */
  readonly steps: readonly Step[];
  readonly [allocatorType]?: Inner;
}

export interface Locking<Inner extends Allocator> extends Allocator {
  readonly name: string;
  /** Describes this allocator for `attachLocked` on another thread. */
  share(): LockedDescriptor<Inner>;
}

export type LockedAllocator<Inner extends Allocator = InspectableAllocator> = Locking<Inner> & Forwarded<Inner>;

/**
 * Makes an allocator on a shared heap safe across threads: each call holds a lock. A worker sleeps while it waits; a
 * browser's main thread and an AudioWorklet spin. If the allocator borrows from a source that others use, lock that too.
 */
export function locked<Inner extends Allocator>(allocator: Inner, options: LockedOptions = {}): LockedAllocator<Inner> {
  requireKnownOptions('locked', options, ['timeoutMs', 'name']);
  return new LockedLayer(allocator, options) as Locking<Allocator> as LockedAllocator<Inner>;
}

/**
 * The locked allocator that another thread described with `share()`. If it is, or borrows from, an allocator of your
 * own, `attachCustom` must return that one, found again in the heap.
 */
export function attachLocked<Inner extends Allocator = InspectableAllocator>(
  descriptor: LockedDescriptor<Inner>,
  attachCustom?: (heap: Heap) => Allocator,
): LockedAllocator<Inner> {
  if (!Array.isArray(requireObject('attachLocked', 'descriptor', descriptor).steps)) {
    throw new UsageError('attachLocked: descriptor must come from the share() of a locked allocator.');
  }
  if (attachCustom !== undefined) requireFunction('attachLocked', 'attachCustom', attachCustom);
  const heap = Heap.attach(descriptor.heap);
  let source: Source = heap;
  for (const step of descriptor.steps) {
    if (step === 'custom') {
      if (attachCustom === undefined)
        throw new UsageError('attachLocked: an allocator of your own needs attachCustom.');
      source = attachCustom(heap);
    } else if ('kind' in step) {
      source = attachAllocator(source, step.kind, step.options);
    } else {
      source = new LockedLayer(source as Allocator, step, step.lockAddress);
    }
  }
  return source as LockedAllocator<Inner>;
}

class LockedLayer extends Layer implements Locking<Allocator> {
  readonly step: Step;
  private readonly lock: Lock;

  constructor(inner: Allocator, options: LockedOptions, attachAt?: number) {
    super('locked', inner, options.name);
    const { name, heap, core } = this;
    const timeoutMs = requireInteger(name, 'timeoutMs', options.timeoutMs ?? 2000, 1);
    if (this.inner instanceof Layer && this.inner.isShared) throw new UsageError(`${name} is locked already.`);
    heap.share();
    const ownAddress = core instanceof BaseAllocator ? core.regionAddress + LOCK * 4 : undefined;
    const lockAddress = attachAt ?? ownAddress ?? heap.reserve(`${name} lock`, GRANULE, GRANULE);
    this.lock = new Lock(heap.i32, lockAddress, name, timeoutMs);
    this.step = { lockAddress, name, timeoutMs };
    this.enlist(lockAddress);
    if (attachAt !== undefined && core instanceof BaseAllocator) core.forgetLoans();
  }

  saveTo(tape: Tape): void {
    tape.put(this.lock.depth);
  }

  /** `dispose` abandons the lock, and the allocator must not come back without it. */
  restoreFrom(tape: Tape): void {
    this.lock.depth = tape.take() as number;
  }

  override get isShared(): boolean {
    return true;
  }

  share(): LockedDescriptor<Allocator> {
    const steps = stepsOf(this);
    if (this.core instanceof BaseAllocator) this.core.forgetLoans();
    return { heap: this.heap.share(), steps };
  }

  override read(figure: Figure): number {
    this.requireUsable();
    this.lock.acquire();
    try {
      return super.read(figure);
    } finally {
      this.lock.release();
    }
  }

  protected wrap(_role: Role, call: Call, method: MethodName): Call {
    // The lock lies in the region that `dispose` gives away, so it could not be released afterwards.
    if (method === 'dispose') return (first, second) => this.disposeWith(call, first, second);
    return (first, second) => {
      this.requireUsable();
      this.lock.acquire();
      try {
        return call(first, second);
      } finally {
        // A visitor may have ended the allocator, and the lock's word with it.
        if (method !== 'walk' || !this.isGone) this.lock.release();
      }
    };
  }

  private disposeWith(call: Call, first: number, second: number): number {
    this.lock.abandon();
    return call(first, second);
  }
}

function stepsOf(allocator: Allocator): Step[] {
  if (allocator instanceof LockedLayer) return [...stepsOf(allocator.inner), allocator.step];
  if (allocator instanceof Layer) {
    throw new UsageError(`${allocator.name}: checked and logged belong to one thread. Put them outside locked.`);
  }
  if (!(allocator instanceof BaseAllocator)) return ['custom'];
  const below = allocator.borrows && allocator.parent !== undefined ? stepsOf(allocator.parent) : [];
  return [...below, { kind: allocator.kind, options: allocator.attachOptions }];
}
