// The lists that free blocks are linked into.
import { HEADER_LAYOUT } from './block-header.js';
import { brokenFreeBlock } from '../base/faults.js';

const { NEXT, PREVIOUS } = HEADER_LAYOUT;

/*
 * Lists of the free blocks of `block-header.ts`. `head` is the index of the word that holds a list's first block.
 * The links lie where a write after free lands, so none is followed unless the block at its other end agrees.
 */

/** Puts `block` behind `previous`, or first if that is 0. */
export function link(owner: string, words: Int32Array, head: number, previous: number, block: number): void {
  const from = previous === 0 ? head : (previous >> 2) + NEXT;
  const next = words[from];
  if (next !== 0) repoint(owner, words, next, previous, block);
  words[(block >> 2) + NEXT] = next;
  words[(block >> 2) + PREVIOUS] = previous;
  words[from] = block;
}

export function unlink(owner: string, words: Int32Array, head: number, block: number): void {
  const next = words[(block >> 2) + NEXT];
  const previous = words[(block >> 2) + PREVIOUS];
  const from = previous === 0 ? head : (previous >> 2) + NEXT;
  if (((previous | next) & 7) !== 0 || words[from] !== block) throw brokenFreeBlock(owner, block);
  if (next !== 0) repoint(owner, words, next, block, previous);
  words[from] = next;
}

function repoint(owner: string, words: Int32Array, next: number, from: number, to: number): void {
  if (words[(next >> 2) + PREVIOUS] !== from) throw brokenFreeBlock(owner, from === 0 ? next : from);
  words[(next >> 2) + PREVIOUS] = to;
}

/** The block behind `block`, or 0. */
export function nextListed(owner: string, words: Int32Array, block: number): number {
  const next = words[(block >> 2) + NEXT];
  if (next !== 0 && ((next & 7) !== 0 || words[(next >> 2) + PREVIOUS] !== block)) throw brokenFreeBlock(owner, block);
  return next;
}
