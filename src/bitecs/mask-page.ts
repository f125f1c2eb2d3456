import type { Store } from '../stores/store.js';
import { grown } from './grow.js';

/** bitECS uses 31. With 30, a mask is never boxed. */
export const BITS_PER_PAGE = 30;

/** The index of the lowest bit that is set. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/** One of bitECS's "generations": a word for each entity, with a bit for each of up to 30 components. Holds no pairs. */
export class MaskPage {
  /** bitECS's own mask, which changes before observers run. */
  has: Int32Array;
  /** What `getEntityComponents` lists, which changes after they have run. */
  listed: Int32Array;
  /** By bit. */
  readonly components: object[] = [];
  readonly stores: (Store | undefined)[] = [];
  /** The bits of the components that have a store. */
  storeBits = 0;

  constructor(
    readonly generationId: number,
    capacity: number,
  ) {
    this.has = new Int32Array(capacity);
    this.listed = new Int32Array(capacity);
  }

  /** Gives a component the next bit, and returns it. */
  add(component: object, store: Store | undefined): number {
    const bit = 1 << this.components.length;
    this.components.push(component);
    this.stores.push(store);
    if (store !== undefined) this.storeBits |= bit;
    return bit;
  }

  grow(capacity: number): void {
    this.has = grown(this.has, capacity);
    this.listed = grown(this.listed, capacity);
  }
}
