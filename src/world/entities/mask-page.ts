// Which entity has which of up to 30 components.
import { flagAt, lowestBit } from '../../heap/bits.js';
import { dropEntityRow } from '../../stores/rows.js';
import type { Store } from '../../stores/store.js';
import { grown } from '../tables/grow.js';

/** With 30, a mask is never boxed. */
export const BITS_PER_PAGE = 30;

/** A word for each entity, with a bit for each of up to 30 components. */
export class MaskPage {
  /** The mask, which changes before observers run. */
  has: Int32Array;
  /** The same, but it changes only after they have run. */
  settled: Int32Array;
  /** For the page itself: see `flagAt`. */
  readonly flag: number;
  /** By bit. */
  readonly components: object[] = [];
  readonly stores: (Store | undefined)[] = [];
  /** The bits of the components that have no store. */
  plainBits = 0;
  /** Of those, the bits of relations' marks and shadows. */
  markBits = 0;
  /** The bits of those whose stores must be asked to detach an entity. */
  owningBits = 0;
  /** The bits of those with numeric stores; where in `heapWords` the row table of each starts, by bit. */
  numericBits = 0;
  readonly tableStarts: number[] = [];
  heapWords: Int32Array;

  constructor(
    readonly index: number,
    capacity: number,
  ) {
    this.has = this.heapWords = new Int32Array(capacity);
    this.settled = new Int32Array(capacity);
    this.flag = flagAt(index - 1);
  }

  /** Gives a component the next bit, and returns it. */
  add(component: object, store: Store | undefined): number {
    const bit = 1 << this.components.length;
    this.components.push(component);
    this.stores.push(store);
    this.tableStarts.push(store?.rows.start ?? 0);
    if (store?.isNumeric) {
      this.numericBits |= bit;
      this.heapWords = store.numbers.heap.i32;
    } else if (store !== undefined) this.owningBits |= bit;
    else this.plainBits |= bit;
    return bit;
  }

  /** Takes every component off an entity that owns nothing any more. */
  clear(eid: number): void {
    const { has, settled, heapWords, tableStarts } = this;
    let bits = (has[eid] | settled[eid]) & this.numericBits;
    has[eid] = settled[eid] = 0;
    for (; bits !== 0; bits &= bits - 1) dropEntityRow(heapWords, tableStarts[lowestBit(bits)], eid);
  }

  /** The memory has gone, and the next will have another heap. */
  forgetStores(): void {
    this.numericBits = 0;
  }

  grow(capacity: number): void {
    this.has = grown(this.has, capacity);
    this.settled = grown(this.settled, capacity);
  }
}
