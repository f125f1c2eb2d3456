// Vectors on frame memory, and the reused objects that stand for them.
import type { Allocator } from '../../allocators/allocator.js';
import { alignUp } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import { requireElementType } from '../base/elements.js';
import { GrowingVector } from '../vectors/growing-vector.js';
import { VectorCore, vectorBytes } from '../vectors/vector-core.js';

const INLINE = 8;
/** Vectors are cut from slabs, as a call to the allocator for each costs more than a short list's whole life. */
const SLAB_BYTES = 960;
/** Objects are made this many at a time, so that V8 sees making them as rare and keeps it out of `take`. */
const BATCH = 16;

/** A growing vector in frame memory. It needs no `dispose`, and is gone when its frame or scope ends. */
export class FrameVector<Name extends ElementName = ElementName> extends GrowingVector<Name> {
  /** @internal */
  override explainGone(): UsageError {
    return new UsageError(`${this.core.name} is gone: its frame or scope has ended, or it was disposed.`);
  }
}

/** @internal Lends out vectors of every type from one allocator, and keeps the objects for the next round. */
export class FrameVectors {
  private readonly vectors: FrameVector[] = [];
  private takenCount = 0;
  /** By element code. */
  private readonly cores: (VectorCore | undefined)[] = Array.from({ length: 8 }, () => undefined);
  private readonly vectorWords = Array.from({ length: 8 }, () => 0);
  /** What is left of the newest slab, as indices into `heap.i32`. */
  private nextHeader = 0;
  private slabEnd = 0;

  constructor(
    private readonly name: string,
    private readonly allocator: Allocator,
  ) {}

  prepare(count: number, type: ElementType): void {
    const core = this.cores[type.code] ?? this.addCore(type);
    while (this.vectors.length < count) this.vectors.push(new FrameVector(core, 0));
  }

  take<Name extends ElementName>(type: ElementType<Name>, must: boolean): FrameVector<Name> | undefined {
    const known = this.cores[type?.code];
    const core = known !== undefined && known.type === type ? known : this.addCore(type);
    const words = this.vectorWords[type.code];
    if (this.nextHeader + words > this.slabEnd && !this.addSlab(words * 4, must)) return undefined;
    const header = this.nextHeader;
    this.nextHeader += words;
    if (this.takenCount === this.vectors.length) this.prepare(this.takenCount + BATCH, type);
    const vector = this.vectors[this.takenCount++];
    vector.core = core;
    vector.header = header;
    core.initialize(header);
    return vector as FrameVector<Name>;
  }

  /** Makes every vector taken so far refuse its calls, until it is lent again or, without `reuse`, for good. */
  recall(reuse: boolean): void {
    for (let index = 0; index < this.takenCount; index++) this.vectors[index].header = 0;
    if (!reuse) this.vectors.length = 0;
    this.takenCount = 0;
    this.slabEnd = 0;
  }

  /** A whole slab if there is room for one, or else only `neededBytes`. */
  private addSlab(neededBytes: number, must: boolean): boolean {
    const { allocator } = this;
    const slab = allocator.tryAllocate(SLAB_BYTES);
    const address = slab || (must ? allocator.allocate(neededBytes) : allocator.tryAllocate(neededBytes));
    if (address === 0) return false;
    this.nextHeader = address >> 2;
    this.slabEnd = (address + (slab === 0 ? neededBytes : SLAB_BYTES)) >> 2;
    return true;
  }

  private addCore(type: ElementType): VectorCore {
    requireElementType(this.name, type);
    this.vectorWords[type.code] = alignUp(vectorBytes(this.name, type, INLINE, true), 8) >> 2;
    return (this.cores[type.code] = new VectorCore(this.name, this.allocator, type, INLINE, true));
  }
}
