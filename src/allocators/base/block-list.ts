// A copy of an allocator's blocks, so that a visitor may change them.
import type { BlockVisitor } from '../allocator.js';

/** A stack, so that a visitor may walk too. It allocates only when it holds more than ever before. */
export class BlockList {
  /** Two for each block: its address, and its size, which is complemented if the block is free. */
  words = new Int32Array(64);
  length = 0;

  readonly add: BlockVisitor = (address, bytes, isLive) => {
    if (this.length === this.words.length) {
      const old = this.words;
      this.words = new Int32Array(2 * old.length);
      this.words.set(old);
    }
    this.words[this.length++] = address;
    this.words[this.length++] = isLive ? bytes : ~bytes;
  };
}
