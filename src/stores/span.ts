// Copying the used part of an array, without garbage.

const SMALLEST_PREFIX_BYTES = 2048;

/**
 * An array of equal items whose used part can be copied natively with no garbage. `subarray` allocates, so views of
 * the whole, a half, a quarter and so on are made once, and a copy takes the shortest that is long enough.
 */
export class Span {
  readonly prefixes: Uint8Array[] = [];

  constructor(
    view: ArrayBufferView,
    readonly itemBytes: number,
  ) {
    let bytes = view.byteLength;
    do {
      this.prefixes.push(new Uint8Array(view.buffer, view.byteOffset, bytes));
      // Whole items, so that no copy ends in the middle of one.
      bytes = (((bytes / itemBytes) | 0) >> 1) * itemBytes;
    } while (bytes >= SMALLEST_PREFIX_BYTES);
  }
}

/** A saved copy of a span's used part. Until it is saved, it holds zeros. */
export class SpanCopy {
  private readonly copy: Span;
  private readonly words: Int32Array;
  private level = -1;
  savedBytes = 0;

  constructor(private readonly span: Span) {
    this.copy = new Span(new Uint8Array(span.prefixes[0].length), span.itemBytes);
    this.words = new Int32Array(this.copy.prefixes[0].buffer, 0, span.prefixes[0].length >> 2);
  }

  /** One saved item of a span of 32-bit integers. */
  wordAt(index: number): number {
    return index < this.savedBytes >> 2 ? this.words[index] : 0;
  }

  save(itemCount: number): void {
    const { prefixes, itemBytes } = this.span;
    let level = prefixes.length - 1;
    while (level > 0 && prefixes[level].length < itemCount * itemBytes) level--;
    this.copy.prefixes[0].set(prefixes[level]);
    this.level = level;
    this.savedBytes = prefixes[level].length;
  }

  /** Copies back, and zeroes what has come into use since: `itemCount` is the number in use now. */
  restore(itemCount: number): void {
    const whole = this.span.prefixes[0];
    if (this.level >= 0) whole.set(this.copy.prefixes[this.level]);
    whole.fill(0, this.savedBytes, itemCount * this.span.itemBytes);
  }
}
