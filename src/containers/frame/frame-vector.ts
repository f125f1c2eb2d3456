// Vectors on frame memory, and the reused objects that stand for them.
import type { Allocator } from '../../allocators/allocator.js';
import { alignUp } from '../../heap/arguments.js';
import { i32, type ElementName, type ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import { FRAME_ENDED } from '../../heap/tenants.js';
import { GrowingVector } from '../vectors/growing-vector.js';
import { VectorCore } from '../vectors/vector-core.js';
import { vectorBytes } from '../vectors/vector-header.js';

const INLINE = 8;
/** Vectors are cut from slabs, as a call to the allocator for each costs more than a short list's whole life. */
const SLAB_BYTES = 960;
/** Objects are made this many at a time. */
const BATCH = 16;
/** In place of `inlineStart`. */
const DISPOSED = -1;

/** A growing vector in frame memory. It needs no `dispose`, and is gone when its frame or scope ends. */
export class FrameVector<Name extends ElementName = ElementName> extends GrowingVector<Name> {
  /** @internal Why it has gone, if its object is not to be lent again. */
  cause = FRAME_ENDED;

  /** @internal Only `dispose` calls it. The header is part of a slab, which goes with the frame. */
  override setAddress(address: number): void {
    super.setAddress(address);
    this.inlineStart = DISPOSED;
  }

  /** @internal */
  override explainGone(): UsageError {
    const { name } = this.core;
    return new UsageError(`${name} is gone: ${this.inlineStart === DISPOSED ? 'it was disposed' : this.cause}.`);
  }
}

/** @internal Lends out vectors of every type from one allocator, and keeps the objects for the next round. */
export class FrameVectors {
  private readonly vectors: FrameVector[] = [];
  takenCount = 0;
  /** The most that were taken before any `recall`. */
  peakCount = 0;
  /** By element code. */
  private readonly cores: (VectorCore | undefined)[] = Array.from({ length: 8 }, () => undefined);
  /** What is left of the newest slab. */
  private nextAddress = 0;
  private slabEnd = 0;
  /** V8 cannot inline an array's element that is reached by `.call`, which leaves its budget to the caller's loops. */
  private readonly cold = [(type: ElementType, must: boolean) => this.prepareToTake(type, must)];

  constructor(
    private readonly name: string,
    private readonly allocator: Allocator,
  ) {
    this.prepare(0);
  }

  /** Makes one object more than `count`, as `take` always looks at the next. */
  prepare(count: number): void {
    const core = this.coreOf(i32);
    while (this.vectors.length <= count) this.vectors.push(new FrameVector(core, 0));
  }

  /** Frames are much alike, so the next object usually has the core that is wanted from when it was last lent. */
  take(type: ElementType, must: boolean): FrameVector | undefined {
    const { vectors, takenCount, nextAddress } = this;
    const vector = vectors[takenCount];
    const { core } = vector;
    const end = nextAddress + core.bytes;
    if (core.type !== type || end > this.slabEnd || takenCount + 1 === vectors.length) {
      return this.cold[0].call(this, type, must);
    }
    const header = nextAddress >> 2;
    this.nextAddress = end;
    this.takenCount = takenCount + 1;
    core.words[header] = 0;
    vector.header = header;
    vector.inlineStart = core.inlineStart(header);
    vector.inlineRoom = INLINE;
    return vector;
  }

  /** Makes every vector taken so far refuse its calls: for good if there is a `cause`, or else until it is lent again. */
  recall(cause?: string): void {
    const { vectors, takenCount } = this;
    for (let index = 0; index < takenCount; index++) {
      const vector = vectors[index];
      vector.header = 0;
      vector.inlineRoom = vector.room = -1;
      if (cause !== undefined) vector.cause = cause;
    }
    if (cause !== undefined) vectors.splice(0, takenCount);
    if (takenCount > this.peakCount) this.peakCount = takenCount;
    this.takenCount = 0;
    this.slabEnd = 0;
  }

  private prepareToTake(type: ElementType, must: boolean): FrameVector | undefined {
    const { vectors, takenCount } = this;
    const core = this.coreOf(type);
    const vector = vectors[takenCount];
    vector.core = core;
    vector.elements = core.view;
    vector.isWide = core.isWide;
    if (takenCount + 1 === vectors.length) this.prepare(takenCount + BATCH);
    if (this.nextAddress + core.bytes > this.slabEnd && !this.addSlab(core.bytes, must)) return undefined;
    return this.take(type, must);
  }

  /** A whole slab if there is room for one, or else only `neededBytes`. */
  private addSlab(neededBytes: number, must: boolean): boolean {
    const { allocator } = this;
    const slab = allocator.tryAllocate(SLAB_BYTES);
    const address = slab || (must ? allocator.allocate(neededBytes) : allocator.tryAllocate(neededBytes));
    if (address === 0) return false;
    this.nextAddress = address;
    this.slabEnd = address + (slab === 0 ? neededBytes : SLAB_BYTES);
    return true;
  }

  private coreOf(type: ElementType): VectorCore {
    const known = this.cores[type?.code];
    if (known !== undefined && known.type === type) return known;
    const bytes = alignUp(vectorBytes(this.name, type, INLINE, true), 8);
    return (this.cores[type.code] = new VectorCore(this.name, this.allocator, type, INLINE, true, bytes));
  }
}
