// An array that snapshots copy.

/** An array of equal items, 4-aligned. */
export class Span {
  readonly bytes: Uint8Array;
  /** Views of its first pages. `subarray` allocates, so a snapshot makes each once, for all snapshots. */
  readonly pages: Uint8Array[] = [];
  words: Int32Array | undefined = undefined;

  constructor(
    view: ArrayBufferView,
    readonly itemBytes: number,
  ) {
    this.bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  }
}
