// A query's result as a `Uint32Array`.

/** Keeps a view for each length that has been asked for, so it allocates only at a new length. */
export class IdBuffer {
  ids: Uint32Array = new Uint32Array(0);
  private views: (Uint32Array | undefined)[] = [];

  reserve(length: number): void {
    const { ids } = this;
    if (ids.length >= length) return;
    // Shared where possible, so that workers can read it.
    const Memory = typeof SharedArrayBuffer === 'undefined' ? ArrayBuffer : SharedArrayBuffer;
    this.ids = new Uint32Array(new Memory(Math.max(length, ids.length * 2) * Uint32Array.BYTES_PER_ELEMENT));
    this.ids.set(ids);
    this.views = [];
  }

  view(length: number): Uint32Array {
    while (this.views.length <= length) this.views.push(undefined);
    return (this.views[length] ??= this.ids.subarray(0, length));
  }
}
