// Frame memory that is given back before the frame ends.
import type { Allocator } from '../../allocators/allocator.js';
import { disposeSymbol } from '../../heap/disposable.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import { FrameVectors, type FrameVector } from './frame-vector.js';

/** @internal A `FrameAllocator`, or a checked one. */
export interface FrameSource extends Allocator {
  readonly lastFrameBytes: number;
  mark(): number;
  rewind(mark: number): void;
  endFrame(): void;
}

const NO_MARK = -1;

/**
 * Frame memory that is given back early. Vectors and blocks taken from the scope end when it is disposed, or with the
 * frame. Others' memory is never touched: what the scope took before someone else last allocated waits for `endFrame`.
 */
export class ScratchScope implements Allocator {
  readonly heap: Heap;
  readonly capacityBytes: number;
  private readonly frame: FrameSource;
  private readonly vectors: FrameVectors;
  /** Everything above it is the scope's, so long as the frame's usage is still `expectedBytes`. */
  private mark = NO_MARK;
  private expectedBytes = 0;
  private isOpen = true;

  /** @internal */
  constructor(frame: FrameSource) {
    this.frame = frame;
    this.heap = frame.heap;
    this.capacityBytes = frame.capacityBytes;
    this.vectors = new FrameVectors('The scope vector', this);
  }

  /** Of the whole frame. */
  get usedBytes(): number {
    return this.frame.usedBytes;
  }

  get peakBytes(): number {
    return this.frame.peakBytes;
  }

  /** An empty vector that ends with the scope. Allocates. */
  vector<Name extends ElementName>(type: ElementType<Name>): FrameVector<Name> {
    return this.vectors.take(type, true) as FrameVector<Name>;
  }

  allocate(bytes: number, align?: number): number {
    return this.settle(this.claimTop().allocate(bytes, align));
  }

  tryAllocate(bytes: number, align?: number): number {
    return this.settle(this.claimTop().tryAllocate(bytes, align));
  }

  reallocate(address: number, bytes: number): number {
    return this.settle(this.claimTop().reallocate(address, bytes));
  }

  free(address: number): void {
    this.claimTop().free(address);
    this.settle(0);
  }

  /** Ends the scope's vectors and blocks, and leaves it open. */
  reset(): void {
    this.vectors.recall(false);
    if (this.ownsTop()) this.frame.rewind(this.mark);
    this.mark = NO_MARK;
  }

  /** Ends the scope's vectors and blocks. Taking more is a `UsageError`. */
  dispose(): void {
    this.isOpen = false;
    this.reset();
  }

  [disposeSymbol](): void {
    this.dispose();
  }

  private ownsTop(): boolean {
    return this.mark !== NO_MARK && this.frame.usedBytes === this.expectedBytes;
  }

  private claimTop(): FrameSource {
    if (!this.isOpen) throw new UsageError('The scratch scope has been disposed, or its frame has ended.');
    if (!this.ownsTop()) {
      this.mark = this.frame.mark();
      this.expectedBytes = this.frame.usedBytes;
    }
    return this.frame;
  }

  private settle(address: number): number {
    this.expectedBytes = this.frame.usedBytes;
    return address;
  }
}
