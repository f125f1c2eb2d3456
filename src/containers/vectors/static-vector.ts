// The vector of fixed capacity.
import type { Allocator } from '../../allocators/allocator.js';
import { readName } from '../../heap/arguments.js';
import type { ElementName, ElementType } from '../../heap/element-types.js';
import { requireAllocator, type ContainerOptions } from '../base/checks.js';
import { VectorCore } from './vector-core.js';
import { vectorBytes } from './vector-header.js';
import { Vector } from './vector.js';

/** A vector that takes one block for its whole capacity and never grows, so its `offset` never changes. */
export class StaticVector<Name extends ElementName = ElementName> extends Vector<Name> {
  constructor(allocator: Allocator, type: ElementType<Name>, capacity: number, options: ContainerOptions = {}) {
    const name = readName('StaticVector', options);
    requireAllocator(name, allocator);
    const core = new VectorCore(name, allocator, type, capacity, false, vectorBytes(name, type, capacity, false));
    super(core, allocator.allocate(core.bytes));
  }
}
