// `memory.frame`: vectors and blocks that last for a frame.
import type { Allocator } from '../../allocators/allocator.js';
import { requireInteger } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { refuseUnbound, UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import { tenantsOf } from '../../heap/tenant.js';
import { FRAME_ENDED, type Tenants } from '../../heap/tenants.js';
import { bound } from '../base/checks.js';
import { FrameVectors, type FrameVector } from './frame-vector.js';
import { ScratchScope, type FrameSource } from './scratch-scope.js';

const DEFAULT_VECTORS = 256;
/** Over 100 MB of objects. A frame that takes more still makes them. */
const MAX_VECTORS = 1 << 20;

/** Scratch memory that lasts until `endFrame`: vectors, and raw blocks through the calls of an `Allocator`. */
export class FrameScratch implements Allocator {
  readonly heap: Heap;
  readonly capacityBytes: number;
  /** @internal */
  readonly tenants: Tenants | undefined;
  /** @internal Set under `debug`. */
  readonly requireLive: ((address: number) => void) | undefined;
  private readonly allocator: FrameSource;
  /** @internal */
  readonly vectors: FrameVectors;
  /** @internal How many of their objects were made ahead. */
  readonly vectorCount: number;
  private readonly scopes: ScratchScope[] = [];
  private readonly debug: boolean;

  /** @internal */
  constructor(allocator: FrameSource, options: { readonly debug?: boolean; readonly vectors?: number } = {}) {
    this.allocator = allocator;
    this.heap = allocator.heap;
    this.capacityBytes = allocator.capacityBytes;
    this.tenants = tenantsOf(allocator);
    this.requireLive = allocator.requireLive;
    this.debug = options.debug ?? false;
    this.vectors = new FrameVectors('The frame vector', allocator);
    this.vectorCount = requireInteger(
      'createMemory',
      'frameVectors',
      options.vectors ?? DEFAULT_VECTORS,
      0,
      MAX_VECTORS,
    );
    this.vectors.prepare(this.vectorCount);
  }

  get usedBytes(): number {
    return this.allocator.usedBytes;
  }

  get peakBytes(): number {
    return this.allocator.peakBytes;
  }

  /** The most that was in use during the frame that last ended. */
  get lastFrameBytes(): number {
    return this.allocator.lastFrameBytes;
  }

  /**
   * An empty vector that lasts until `endFrame`, after which its object is lent again. O(1). A frame that takes more
   * than any before it, and more than `frameVectors`, makes the extra objects once.
   */
  vector<Name extends ElementName>(type: ElementType<Name>): FrameVector<Name> {
    return (this?.vectors ?? refuseUnbound()).take(type, true) as FrameVector<Name>;
  }

  /** As `vector`, but returns `undefined` when the frame is full. */
  tryVector<Name extends ElementName>(type: ElementType<Name>): FrameVector<Name> | undefined {
    return (this?.vectors ?? refuseUnbound()).take(type, false) as FrameVector<Name> | undefined;
  }

  /** For `using`: scratch that is given back before the frame ends. Allocates. */
  scope(): ScratchScope {
    const allocator = bound(this?.allocator);
    return this.scopeThrough(allocator);
  }

  /** @internal A scope that calls `front`: the frame, or a layer over it. */
  scopeThrough(front: Allocator): ScratchScope {
    const scope = new ScratchScope(front);
    this.scopes.push(scope);
    return scope;
  }

  allocate(bytes: number, align?: number): number {
    return bound(this?.allocator).allocate(bytes, align);
  }

  tryAllocate(bytes: number, align?: number): number {
    return bound(this?.allocator).tryAllocate(bytes, align);
  }

  reallocate(address: number, bytes: number): number {
    return bound(this?.allocator).reallocate(address, bytes);
  }

  free(address: number): void {
    bound(this?.allocator).free(address);
  }

  /** Always a `UsageError`: the lists of frame components live here too, so only `endFrame` may empty it. */
  reset(): void {
    throw new UsageError('memory.frame cannot be reset: call memory.endFrame(), or take the blocks from a scope().');
  }

  /** @internal Ends every scope and vector, and the allocator's frame. O(vectors taken). */
  endFrame(): void {
    this.vectors.recall(this.debug ? FRAME_ENDED : undefined);
    while (this.scopes.length > 0) this.scopes.pop()?.endWithFrame();
    this.allocator.endFrame();
  }
}
