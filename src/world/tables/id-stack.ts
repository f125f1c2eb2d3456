// Lists of entities for work that calls users' code, which may start the same work again.
import { grown } from './grow.js';

/** `take`, fill, and put `top` back. `ids` is replaced when it grows, so read it anew after a callback. */
export class IdStack {
  ids: Int32Array = new Int32Array(0);
  top = 0;

  /** Returns where the `count` new words start. */
  take(count: number): number {
    const start = this.top;
    if (start + count > this.ids.length) this.ids = grown(this.ids, (start + count) * 2);
    this.top = start + count;
    return start;
  }
}
