// The sealed header in front of each block of a merging allocator.

/*
 * The blocks of TlsfAllocator and FreeListAllocator lie end to end, each behind a header of two 32-bit words:
 *
 *          address
 *   live   ...| size, flags | seal | contents                          | next header
 *   free   ...| size, flags | seal | next | previous | ...      | size | next header
 *
 * The seal is the address, the first word and the allocator's salt, xor-ed. It tells a header from contents, so a
 * double free, a foreign address and an overrun are all seen. A free block ends with its size, so that the block
 * after it can find it. A header of size 0 ends the row; all that follows is free and has no bookkeeping.
 */

const HEADER_BYTES = 8;
/** Room for the links and the closing size of a free block. */
const MIN_BLOCK_BYTES = 16;
/** The least that can be split off as a block of its own. */
const MIN_SPLIT_BYTES = HEADER_BYTES + MIN_BLOCK_BYTES;

// Word offsets from a block's address.
const CLOSING_SIZE_BEFORE = -3;
const SIZE = -2;
const SEAL = -1;
const NEXT = 0;
const PREVIOUS = 1;

const FREE = 1;
const AFTER_FREE = 2;
const OVER_ALIGNED = 4;

export const HEADER_LAYOUT = {
  HEADER_BYTES,
  MIN_BLOCK_BYTES,
  MIN_SPLIT_BYTES,
  CLOSING_SIZE_BEFORE,
  SIZE,
  SEAL,
  NEXT,
  PREVIOUS,
  FREE,
  AFTER_FREE,
  OVER_ALIGNED,
} as const;

export function blockBytesFor(bytes: number): number {
  return bytes <= MIN_BLOCK_BYTES ? MIN_BLOCK_BYTES : (bytes + 7) & -8;
}

export function sizeAt(words: Int32Array, block: number): number {
  return words[(block >> 2) + SIZE] & -8;
}

export function hasFlag(words: Int32Array, block: number, flag: number): boolean {
  return (words[(block >> 2) + SIZE] & flag) !== 0;
}

export function isSealed(words: Int32Array, block: number, salt: number): boolean {
  return words[(block >> 2) + SEAL] === (block ^ words[(block >> 2) + SIZE] ^ salt);
}

/** The size and flags of `block`, or 0 if its seal is broken. */
export function openHeader(words: Int32Array, block: number, salt: number): number {
  const header = words[(block >> 2) + SIZE];
  return words[(block >> 2) + SEAL] === (block ^ header ^ salt) ? header : 0;
}

export function writeHeader(words: Int32Array, block: number, sizeAndFlags: number, salt: number): void {
  words[(block >> 2) + SIZE] = sizeAndFlags;
  words[(block >> 2) + SEAL] = block ^ sizeAndFlags ^ salt;
}

/** A broken seal stays broken. */
export function toggleAfterFree(words: Int32Array, block: number): void {
  words[(block >> 2) + SIZE] ^= AFTER_FREE;
  words[(block >> 2) + SEAL] ^= AFTER_FREE;
}

/** Bytes to skip at the front of a free block to reach `align`: none, or enough to stay a free block. */
export function gapBefore(block: number, align: number): number {
  const gap = -block & (align - 1);
  return gap === 0 || gap >= MIN_SPLIT_BYTES ? gap : MIN_SPLIT_BYTES + (-(block + MIN_SPLIT_BYTES) & (align - 1));
}
