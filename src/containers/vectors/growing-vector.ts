// The calls of the vectors that can spill.
import type { ElementName } from '../../heap/element-types.js';
import { bound } from '../base/checks.js';
import { Vector } from './vector.js';

/** A vector that keeps its first elements inline, then moves them to a block that doubles as it fills. */
export abstract class GrowingVector<Name extends ElementName = ElementName> extends Vector<Name> {
  /** Whether the elements are in the inline part, with no block of their own. */
  get isInline(): boolean {
    return this.core.isInline(this.live());
  }

  /** Grows the capacity to exactly `capacity`, if it is less. O(n). */
  reserve(capacity: number): void {
    bound(this?.core).reserve(this.live(), capacity, true);
  }

  /** As `reserve`, but returns false when there is no room. */
  tryReserve(capacity: number): boolean {
    return bound(this?.core).reserve(this.live(), capacity, false);
  }

  /** Goes back inline if the elements fit there, or else to an exact block if there is room for one. O(n). */
  shrinkToFit(): void {
    bound(this?.core).shrinkToFit(this.live());
  }
}
