// Walking a copy of an allocator's blocks, so that a visitor may change them.
import type { BlockVisitor, InspectableAllocator } from '../allocator.js';

interface Walkable extends InspectableAllocator {
  readonly tenancy: { readonly isOver: boolean };
  listBlocks(visit: BlockVisitor): void;
}

/** A stack, so that a visitor may walk too. It allocates only when it holds more than ever before. */
export class BlockList {
  /** Two for each block: its address, and its size if it is free, or else 0. */
  private words = new Int32Array(64);
  private length = 0;

  constructor(private readonly allocator: Walkable) {}

  /** Visits the blocks that there are now, but for the live ones that `visit` has freed by their turn. */
  walk(visit: BlockVisitor): void {
    const { allocator, length } = this;
    allocator.heap.callbackDepth++;
    try {
      allocator.listBlocks(this.add);
      for (let at = length; at < this.length && !allocator.tenancy.isOver; at += 2) {
        const address = this.words[at];
        const freeBytes = this.words[at + 1];
        if (freeBytes !== 0) visit(address, freeBytes, false);
        else if (allocator.owns(address)) visit(address, allocator.sizeOf(address), true);
      }
    } finally {
      this.length = length;
      allocator.heap.callbackDepth--;
    }
  }

  private readonly add: BlockVisitor = (address, bytes, isLive) => {
    if (this.length === this.words.length) {
      const old = this.words;
      this.words = new Int32Array(2 * old.length);
      this.words.set(old);
    }
    this.words[this.length++] = address;
    this.words[this.length++] = isLive ? 0 : bytes;
  };
}
