// A mark that rewinds when it is disposed.
import { disposeSymbol } from '../../heap/disposable.js';

export interface Rewindable {
  mark(): number;
  rewind(mark: number): void;
}

/** Takes a mark, and rewinds to it when first disposed. */
export function scopeOf(allocator: Rewindable): Disposable {
  let mark: number | undefined = allocator.mark();
  return {
    [disposeSymbol](): void {
      if (mark !== undefined) allocator.rewind(mark);
      mark = undefined;
    },
  };
}
