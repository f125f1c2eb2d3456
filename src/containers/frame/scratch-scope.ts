// Frame memory that is given back before the frame ends.
import type { Allocator } from '../../allocators/allocator.js';
import { disposeSymbol } from '../../heap/disposable.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { refuseUnbound, UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import { Tenancy } from '../../heap/tenant.js';
import { FRAME_ENDED, Tenants } from '../../heap/tenants.js';
import { FrameVectors, type FrameVector } from './frame-vector.js';

/** @internal A `FrameAllocator`, or a checked one. */
export interface FrameSource extends Allocator {
  readonly lastFrameBytes: number;
  readonly requireLive?: (address: number) => void;
  endFrame(): void;
}

const SCOPE_ENDED = 'its scope has ended';

/**
 * Frame memory that is given back early. Vectors and blocks taken from the scope end when it is disposed, or with the
 * frame. Others' memory is never touched: what the scope took below a block that is still live waits for that block.
 */
export class ScratchScope implements Allocator {
  readonly heap: Heap;
  readonly capacityBytes: number;
  /** @internal */
  readonly tenants = new Tenants();
  /** @internal */
  readonly subtenants = this.tenants;
  /** @internal */
  readonly tenancy: Tenancy;
  /** @internal Set under `debug`. */
  readonly requireLive: ((address: number) => void) | undefined;
  private readonly frame: Allocator;
  private readonly vectors: FrameVectors;
  /** It holds each in the frame, so it hears of one that is freed through the frame or another scope. */
  private readonly blocks = new Set<number>();

  /** @internal `frame` may be a layer over the frame. */
  constructor(frame: Allocator & Pick<FrameSource, 'requireLive'>) {
    this.frame = frame;
    this.heap = frame.heap;
    this.capacityBytes = frame.capacityBytes;
    this.requireLive = frame.requireLive;
    this.tenancy = new Tenancy(this, frame, 0, 'layer');
    this.vectors = new FrameVectors('The scope vector', this);
  }

  /** Of the whole frame. */
  get usedBytes(): number {
    return this.open().usedBytes;
  }

  get peakBytes(): number {
    return this.open().peakBytes;
  }

  /** An empty vector that ends with the scope. Allocates. */
  vector<Name extends ElementName>(type: ElementType<Name>): FrameVector<Name> {
    return this.vectors.take(type, true) as FrameVector<Name>;
  }

  allocate(bytes: number, align?: number): number {
    return this.keep(this.open().allocate(bytes, align));
  }

  tryAllocate(bytes: number, align?: number): number {
    return this.keep(this.open().tryAllocate(bytes, align));
  }

  /** A block that is not the scope's does not become so. */
  reallocate(address: number, bytes: number): number {
    const isOwn = this.blocks.has(address);
    const resized = this.open().reallocate(address, bytes);
    return isOwn && !this.blocks.has(resized) ? this.keep(resized) : resized;
  }

  free(address: number): void {
    if (this === undefined) refuseUnbound();
    this.open().free(address);
  }

  /** Ends the scope's vectors and blocks, and leaves it open. O(blocks). */
  reset(): void {
    const frame = this.open();
    this.vectors.recall(SCOPE_ENDED);
    this.tenants.evictAll(SCOPE_ENDED);
    for (const address of this.blocks) frame.free(address);
  }

  /** Ends the scope's vectors and blocks. Taking more is a `UsageError`. */
  dispose(): void {
    if (this.tenancy.isOver) return;
    this.reset();
    this.tenancy.evict(SCOPE_ENDED, true);
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  /** @internal Frees nothing: the frame is about to. */
  endWithFrame(): void {
    if (!this.tenancy.isOver) this.tenancy.evict(FRAME_ENDED, true);
  }

  /** @internal */
  setAddress(): void {
    this.vectors.recall(this.tenancy.cause ?? SCOPE_ENDED);
    this.tenants.evictAll(this.tenancy.cause ?? SCOPE_ENDED);
  }

  /** @internal */
  lose(address: number): void {
    this.blocks.delete(address);
    this.tenants.evict(address);
  }

  private open(): Allocator {
    if (this.tenancy.isOver) throw new UsageError('The scratch scope has been disposed, or its frame has ended.');
    return this.frame;
  }

  private keep(address: number): number {
    if (address === 0) return 0;
    this.tenancy.tenants?.hold(address, this);
    this.blocks.add(address);
    return address;
  }
}
