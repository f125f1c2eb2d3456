// The vector of fixed capacity.
import type { Allocator } from '../../allocators/allocator.js';
import { readName } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { requireAllocator, type ContainerOptions } from '../base/checks.js';
import { VectorCore, vectorBytes } from './vector-core.js';
import { Vector } from './vector.js';

/** A vector that takes one block for its whole capacity and never grows, so its `offset` never changes. */
export class StaticVector<Name extends ElementName = ElementName> extends Vector<Name> {
  constructor(allocator: Allocator, type: ElementType<Name>, capacity: number, options: ContainerOptions = {}) {
    const name = readName('StaticVector', options);
    requireAllocator(name, allocator);
    const header = allocator.allocate(vectorBytes(name, type, capacity, false)) >> 2;
    super(new VectorCore(name, allocator, type, capacity, false), header);
    this.core.initialize(header);
  }
}
