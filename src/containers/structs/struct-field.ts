// Reading and writing one field of a struct.
import type { Allocator } from '../../allocators/allocator.js';
import type { ElementArrays, ElementName, ElementType } from '../../heap/element-types.js';
import { Elements } from '../base/elements.js';
import { giving, takingAt } from '../base/staging.js';
import { addressCheck } from './address-check.js';

/** One field of a struct's records. All calls are O(1). A null, misaligned or outside address is a `UsageError`. */
export class StructField<Name extends ElementName = ElementName> {
  /** The heap's typed array, for hot loops: in an array, record `i` is `view[offset(first) + i * stride]`. */
  readonly view: ElementArrays[Name];
  readonly stride: number;
  readonly get: (record: number) => number;
  readonly set: (record: number, value: number) => void;
  /** Where a record's field is in `view`. */
  readonly offset: (record: number) => number;

  /** @internal */
  constructor(
    name: string,
    allocator: Allocator,
    type: ElementType<Name>,
    offsetBytes: number,
    layout: { readonly bytes: number; readonly align: number },
  ) {
    const { heap } = allocator;
    const elements = new Elements(heap, type);
    const check = addressCheck(name, allocator, layout.bytes, layout.align);
    const offset = (record: number): number => (check(record) + offsetBytes) >> type.shift;
    this.view = heap[type.name] as ElementArrays[Name];
    this.stride = layout.bytes >> type.shift;
    this.get = giving(elements, (record) => elements.load(offset(record)));
    this.set = takingAt(elements, (record) => elements.store(offset(record)));
    this.offset = offset;
  }
}
