// Blocks too large for any class, which go straight to the source.
import { alignUp } from '../../heap/arguments.js';
import { isLinked, pushNode, removeNode } from '../base/linked-list.js';

/*
 * A request that a size-class allocator passes on gets a header, so that it can be listed and told from a foreign one.
 *
 *   | padding | next | previous | size | align | unused | seal | contents |
 */
const SIZE = 2;
const ALIGN = 3;
const SEAL = 5;
const HEADER_WORDS = 6;

/** Bytes from the start of what the source gave to the contents. */
export function passedOffset(align: number): number {
  return alignUp(HEADER_WORDS * 4, align);
}

function nodeOf(address: number): number {
  return (address >> 2) - HEADER_WORDS;
}

export function passedAddress(node: number): number {
  return (node + HEADER_WORDS) << 2;
}

export function passedSize(words: Int32Array, address: number): number {
  return words[nodeOf(address) + SIZE];
}

export function passedAlign(words: Int32Array, address: number): number {
  return words[nodeOf(address) + ALIGN];
}

function sealOf(words: Int32Array, address: number, salt: number): number {
  return address ^ passedSize(words, address) ^ (passedAlign(words, address) >> 3) ^ salt;
}

export function isPassed(words: Int32Array, address: number, salt: number): boolean {
  const node = nodeOf(address);
  return node > 0 && words[node + SEAL] === sealOf(words, address, salt) && isLinked(words, node);
}

export function addPassed(
  words: Int32Array,
  head: number,
  address: number,
  size: number,
  align: number,
  salt: number,
): void {
  const node = nodeOf(address);
  words[node + SIZE] = size;
  words[node + ALIGN] = align;
  words[node + SEAL] = sealOf(words, address, salt);
  pushNode(words, head, node);
}

export function removePassed(words: Int32Array, address: number): void {
  removeNode(words, nodeOf(address));
  words[nodeOf(address) + SEAL] = 0;
}
