// Going along the row of a merging allocator's blocks, and verifying it.
import type { UsageError } from '../../heap/errors.js';
import type { BlockVisitor } from '../allocator.js';
import { brokenFreeBlock, damaged } from '../base/faults.js';
import { hasFlag, HEADER_LAYOUT, isSealed, openHeader, sizeAt } from './block-header.js';

const { AFTER_FREE, FREE, HEADER_BYTES, MIN_SPLIT_BYTES } = HEADER_LAYOUT;

export function brokenHeader(owner: string, block: number): UsageError {
  return damaged(owner, `the header at ${block - HEADER_BYTES}, between two blocks, was overwritten`);
}

/** The size of a block that `header` must show as free. */
export function requireFree(owner: string, words: Int32Array, block: number, header: number): number {
  const size = header & -8;
  if ((header & FREE) === 0 || words[((block + size) >> 2) - 1] !== size) throw brokenFreeBlock(owner, block);
  return size;
}

export function walkRow(
  owner: string,
  words: Int32Array,
  first: number,
  top: number,
  salt: number,
  visit: BlockVisitor,
): void {
  for (let block = first; block !== top;) {
    const size = sizeAt(words, block);
    const next = block + size + HEADER_BYTES;
    if (next < block + MIN_SPLIT_BYTES || next > top || !isSealed(words, block, salt)) throw brokenHeader(owner, block);
    visit(block, size, !hasFlag(words, block, FREE));
    block = next;
  }
}

/** Verifies every header, and counts the bytes in use and the free blocks. */
export function checkRow(
  owner: string,
  words: Int32Array,
  first: number,
  top: number,
  salt: number,
): { used: number; freeCount: number } {
  const totals = { used: 0, freeCount: 0 };
  let wasFree = false;
  walkRow(owner, words, first, top, salt, (block, size, isLive) => {
    if (hasFlag(words, block, AFTER_FREE) !== wasFree || (wasFree && !isLive)) throw brokenHeader(owner, block);
    wasFree = !isLive;
    if (isLive) totals.used += size + HEADER_BYTES;
    else {
      requireFree(owner, words, block, openHeader(words, block, salt));
      totals.freeCount++;
    }
  });
  if (wasFree || !isSealed(words, top, salt)) throw brokenHeader(owner, top);
  return totals;
}
