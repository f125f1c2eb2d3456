// The vector that is inline when short and spills when long.
import type { Allocator } from '../../allocators/allocator.js';
import { readName } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { requireAllocator, type ContainerOptions } from '../base/checks.js';
import { GrowingVector } from './growing-vector.js';
import { VectorCore } from './vector-core.js';
import { SEALED_BYTES, vectorBytes } from './vector-header.js';

/** A vector that takes one block for `inline` elements, and spills to a second from the same allocator past that. */
export class SmallVector<Name extends ElementName = ElementName> extends GrowingVector<Name> {
  constructor(allocator: Allocator, type: ElementType<Name>, inline: number, options: ContainerOptions = {}) {
    const name = readName('SmallVector', options);
    requireAllocator(name, allocator);
    const bytes = Math.max(SEALED_BYTES, vectorBytes(name, type, inline, true));
    super(new VectorCore(name, allocator, type, inline, true, bytes), allocator.allocate(bytes));
  }
}
