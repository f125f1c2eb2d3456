// The logic of text that spills: a string whose bytes are a growing vector.
import type { Allocator } from '../../allocators/allocator.js';
import { MAX_SMALL_INTEGER, requireInteger } from '../../heap/arguments.js';
import { u8 } from '../../heap/element-types.js';
import { VectorCore } from '../vectors/vector-core.js';
import { vectorBytes } from '../vectors/vector-header.js';
import { StringCore } from './string-core.js';

/** Checks a spilling string's inline size, and returns the size of its header and inline part. */
export function smallStringBytes(owner: string, inlineBytes: number): number {
  return vectorBytes(owner, u8, requireInteger(owner, 'inlineBytes', inlineBytes, 0, MAX_SMALL_INTEGER - 32), true);
}

/** All strings that share an inline size and an allocator. The header is a vector's. */
export class SmallStringCore extends StringCore {
  readonly vectors: VectorCore;

  constructor(name: string, allocator: Allocator, inlineBytes: number, bytes: number) {
    super(name, allocator.heap, Infinity);
    this.vectors = new VectorCore(name, allocator, u8, inlineBytes, true, bytes);
  }

  override byteLength(header: number): number {
    return this.vectors.length(header);
  }

  override clear(header: number): void {
    this.vectors.clear(header);
  }

  override start(header: number): number {
    return this.vectors.start(header);
  }

  reserve(header: number, bytes: number, must: boolean): boolean {
    return this.vectors.reserve(header, requireInteger(this.name, 'bytes', bytes, 0), must);
  }

  protected override resize(header: number, byteLength: number, must: boolean): boolean {
    if (!this.vectors.makeRoom(header, byteLength, must)) return false;
    this.vectors.setLength(header, byteLength);
    return true;
  }
}
