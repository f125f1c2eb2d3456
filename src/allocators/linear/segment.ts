// One contiguous run of a bump allocator's memory.
import { alignUp } from '../../heap/arguments.js';
import type { Heap } from '../../heap/heap.js';
import type { BlockVisitor } from '../allocator.js';
import { highestBit, lowestBit } from '../../heap/bits.js';
import { GRANULE } from '../base/requests.js';

/*
 * A segment is a run of memory that is handed out from START up to TOP. It is named by the word index of its header.
 *
 *   | header | map | spare | block | block | block | ...      | spare |
 *                          START                   TOP        END
 *
 * Blocks have no headers, so every byte of a budget is usable. The map has two bits for each granule, which say
 * what begins there. Its entries are 16 bits wide, to stay small integers; those at and above TOP mean nothing.
 */

/** The segment that was in use before this one in the same frame, or 0. */
const PREVIOUS = 0;
const START = 1;
const END = 2;
const TOP = 3;
/** The bytes that the segments before this one use. */
const BASE = 4;
const HEADER_WORDS = 6;

// What begins at a granule.
const NOTHING = 0;
const HOLE = 1;
const BLOCK = 2;
const OVER_ALIGNED_BLOCK = 3;

/** START is a multiple of this, so that common alignments cost nothing on the first block. */
const START_ALIGN = 64;

export const SEGMENT_LAYOUT = {
  PREVIOUS,
  START,
  END,
  TOP,
  BASE,
  NOTHING,
  HOLE,
  BLOCK,
  OVER_ALIGNED_BLOCK,
  START_ALIGN,
} as const;

function bytesBeforeStart(bytes: number): number {
  return HEADER_WORDS * 4 + alignUp((bytes >> 5) + 2, GRANULE) + GRANULE;
}

/** What a segment with room for `bytes` takes in all. */
export function segmentBytes(bytes: number): number {
  return bytesBeforeStart(bytes) + START_ALIGN + bytes;
}

export function createSegment(words: Int32Array, address: number, bytes: number, previous: number): number {
  const segment = address >> 2;
  const start = alignUp(address + bytesBeforeStart(bytes), START_ALIGN);
  words[segment + PREVIOUS] = previous;
  words[segment + START] = start;
  words[segment + END] = start + bytes;
  words[segment + TOP] = start;
  words[segment + BASE] = usedUpTo(words, previous);
  return segment;
}

/** How many bytes of the frame lie below `address`. */
export function positionOf(words: Int32Array, segment: number, address: number): number {
  return words[segment + BASE] + (address - words[segment + START]);
}

function usedUpTo(words: Int32Array, segment: number): number {
  return segment === 0 ? 0 : positionOf(words, segment, words[segment + TOP]);
}

function mapOf(segment: number): number {
  return (segment + HEADER_WORDS) << 1;
}

/** Raises TOP by `bytes`, which begin with `code`, and returns the old TOP. Writes one map entry for each 64 bytes. */
export function extend(heap: Heap, segment: number, bytes: number, code: number): number {
  const { i32: words, u16: entries } = heap;
  const top = words[segment + TOP];
  const offset = top - words[segment + START];
  const first = mapOf(segment) + (offset >> 6);
  const last = mapOf(segment) + ((offset + bytes - 1) >> 6);
  const shift = (offset >> 2) & 14;
  entries[first] = (entries[first] & ((1 << shift) - 1)) | (code << shift);
  if (last !== first) clearEntries(entries, first + 1, last + 1);
  words[segment + TOP] = top + bytes;
  return top;
}

function clearEntries(entries: Uint16Array, from: number, to: number): void {
  if (to - from > 32) entries.fill(0, from, to);
  else for (let entry = from; entry < to; entry++) entries[entry] = 0;
}

export function codeAt(heap: Heap, segment: number, address: number): number {
  const offset = address - heap.i32[segment + START];
  return (heap.u16[mapOf(segment) + (offset >> 6)] >> ((offset >> 2) & 14)) & 3;
}

export function beginHole(heap: Heap, segment: number, address: number): void {
  const offset = address - heap.i32[segment + START];
  const entry = mapOf(segment) + (offset >> 6);
  const shift = (offset >> 2) & 14;
  heap.u16[entry] = (heap.u16[entry] & ~(3 << shift)) | (HOLE << shift);
}

/** Where the block or hole that begins at `address` ends. */
export function endOf(heap: Heap, segment: number, address: number): number {
  const { i32: words, u16: entries } = heap;
  const start = words[segment + START];
  const top = words[segment + TOP];
  const last = (top - start - 1) >> 6;
  let entry = (address - start) >> 6;
  let codes = entries[mapOf(segment) + entry] & (-4 << (((address - start) >> 2) & 14));
  while (codes === 0 && entry < last) codes = entries[mapOf(segment) + ++entry];
  return codes === 0 ? top : Math.min(top, start + (entry << 6) + ((lowestBit(codes) >> 1) << 3));
}

/** Where the last block or hole begins. The segment must not be empty. */
export function lastStart(heap: Heap, segment: number): number {
  const { i32: words, u16: entries } = heap;
  const offset = words[segment + TOP] - words[segment + START] - GRANULE;
  let entry = offset >> 6;
  let codes = entries[mapOf(segment) + entry] & ((4 << ((offset >> 2) & 14)) - 1);
  while (codes === 0 && entry > 0) codes = entries[mapOf(segment) + --entry];
  return words[segment + START] + (entry << 6) + ((highestBit(codes | 1) >> 1) << 3);
}

/** Visits every block and hole of a segment, and of those before it. */
export function walkSegments(heap: Heap, newest: number, visit: BlockVisitor): void {
  const words = heap.i32;
  for (let segment = newest; segment !== 0; segment = words[segment + PREVIOUS]) {
    const top = words[segment + TOP];
    for (let address = words[segment + START], end = 0; address < top; address = end) {
      end = endOf(heap, segment, address);
      visit(address, end - address, codeAt(heap, segment, address) >= BLOCK);
    }
    if (top < words[segment + END]) visit(top, words[segment + END] - top, false);
  }
}

/** Whether a segment and those before it make sense, and have no more than `maxBytes` between them. */
export function areSoundSegments(heap: Heap, newest: number, maxBytes: number): boolean {
  const words = heap.i32;
  let bytes = 0;
  for (let segment = newest; segment !== 0; segment = words[segment + PREVIOUS]) {
    const start = words[segment + START];
    const top = words[segment + TOP];
    const end = words[segment + END];
    bytes += end - start;
    if (!(
      start > segment << 2 &&
      end <= heap.capacityBytes &&
      start < end &&
      start <= top &&
      top <= end &&
      bytes <= maxBytes
    ))
      return false;
    if (top > start && codeAt(heap, segment, start) === NOTHING) return false;
    if (words[segment + BASE] !== usedUpTo(words, words[segment + PREVIOUS])) return false;
  }
  return newest !== 0;
}
