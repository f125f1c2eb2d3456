// Reading and writing one field of a struct.
import { describeValue } from '../../heap/arguments.js';
import type { ElementArrays, ElementName, ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { Heap } from '../../heap/heap.js';
import { Elements } from '../base/elements.js';
import { giving, takingAt } from '../base/staging.js';

/** @internal Throws unless `bytes` at `address` are aligned and in the heap. It cannot tell whose they are. */
export function requireAddress(owner: string, heap: Heap, address: number, bytes: number, align: number): void {
  if (address > 0 && (address & -align) === address && address + bytes <= heap.u8.length) return;
  heap.requireAttached();
  throw new UsageError(`${owner}: ${describeValue(address)} is not the address of a record.`);
}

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
    heap: Heap,
    type: ElementType<Name>,
    offsetBytes: number,
    layout: { readonly bytes: number; readonly align: number },
  ) {
    const elements = new Elements(heap, type);
    const offset = (record: number): number => {
      requireAddress(name, heap, record, layout.bytes, layout.align);
      return (record + offsetBytes) >> type.shift;
    };
    this.view = heap[type.name] as ElementArrays[Name];
    this.stride = layout.bytes >> type.shift;
    this.get = giving(elements, (record) => elements.load(offset(record)));
    this.set = takingAt(elements, (record) => elements.store(offset(record)));
    this.offset = offset;
  }
}
