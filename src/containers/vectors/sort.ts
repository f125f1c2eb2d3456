// Sorting a vector in place.
import { requireFunction } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import type { VectorCore } from './vector-core.js';

/** Negative if `a` goes before `b`. */
export type Compare = (a: number, b: number) => number;

/** A vector, or a field, which has one for each entity. */
interface Owner {
  readonly core: VectorCore;
  /** A `UsageError` if the vector has gone. */
  headerOf(eid: number): number;
}

const INSERTION_SORT_LIMIT = 16;

/** It only exchanges elements, so a `compare` that throws loses none. */
export function sortVector(core: VectorCore, owner: Owner, eid: number, compare: Compare | undefined): void {
  const header = owner.headerOf(eid);
  const start = core.start(header);
  const count = core.length(header);
  if (compare !== undefined) requireFunction(core.name, 'compare', compare);
  core.heap.callbackDepth++;
  core.sorted[core.sortDepth++] = header;
  try {
    if (count <= INSERTION_SORT_LIMIT) sortFew(owner, eid, start, count, compare);
    else sortMany(owner, eid, start, count, compare);
  } finally {
    core.sortDepth--;
    core.heap.callbackDepth--;
  }
}

/** Insertion sort. */
const sortFew = (owner: Owner, eid: number, start: number, count: number, compare: Compare | undefined): void => {
  const { core } = owner;
  for (let next = 1; next < count; next++) {
    for (let at = next; at > 0 && isBefore(owner, eid, start, count, compare, at, at - 1); at--) {
      core.exchange(start + at, core, start + at - 1);
    }
  }
};

/** Heapsort: each turn either adds a root to the heap, or takes its top off, and then sifts down. */
const sortMany = (owner: Owner, eid: number, start: number, count: number, compare: Compare | undefined): void => {
  const { core } = owner;
  for (let root = count >> 1, end = count; end > 1;) {
    if (root > 0) root--;
    else core.exchange(start, core, start + --end);
    for (let parent = root, child = 0; parent < end >> 1; parent = child) {
      child = 2 * parent + 1;
      if (child + 1 < end && isBefore(owner, eid, start, count, compare, child, child + 1)) child++;
      if (!isBefore(owner, eid, start, count, compare, parent, child)) break;
      core.exchange(start + parent, core, start + child);
    }
  }
};

/** Without `compare`, ascending with NaN last. With it, the sort goes on only if the run is still the vector's. */
function isBefore(
  owner: Owner,
  eid: number,
  start: number,
  count: number,
  compare: Compare | undefined,
  index: number,
  otherIndex: number,
): boolean {
  const { core } = owner;
  core.load(start + index);
  const value = core.staged;
  core.load(start + otherIndex);
  const other = core.staged;
  if (compare === undefined) return value < other || (other !== other && value === value);
  const isLess = compare(value, other) < 0;
  const header = owner.headerOf(eid);
  const isSame = owner.core === core && core.sorted[core.sortDepth - 1] === header;
  if (isSame && core.length(header) === count && core.checkedStart(header) === start) return isLess;
  throw new UsageError(`${core.name}: compare resized, moved or ended the vector that was being sorted.`);
}
