// A mark that rewinds when it is disposed.
import { disposeSymbol } from '../../heap/disposable.js';
import { UsageError } from '../../heap/errors.js';

export interface Rewindable {
  readonly name: string;
  readonly usedBytes: number;
  mark(): number;
  rewind(mark: number): void;
}

/** Takes a mark, and rewinds to it when first disposed, unless what lies above has become somebody else's. */
export class MarkScope implements Disposable {
  readonly position: number;
  private readonly mark: number;
  private wasDisposed = false;

  /** @param open The allocator's open scopes, oldest first. It drops those that it rewinds past. */
  constructor(
    private readonly allocator: Rewindable,
    private readonly open: MarkScope[],
  ) {
    this.mark = allocator.mark();
    this.position = allocator.usedBytes;
    open.push(this);
  }

  [disposeSymbol](): void {
    const { allocator, open } = this;
    const depth = open.lastIndexOf(this);
    if (depth >= 0) {
      allocator.rewind(this.mark);
      open.length = depth;
    } else if (!this.wasDisposed && allocator.usedBytes !== this.position) {
      const causes = 'an outer scope, a rewind, a reset, endFrame or a restore';
      throw new UsageError(`${allocator.name}: the scope has been ended already, by ${causes}.`);
    }
    this.wasDisposed = true;
  }
}
