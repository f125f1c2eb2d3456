// Sorting a run of elements in place.
import type { Elements } from '../base/elements.js';

/** Negative if `a` goes before `b`. */
export type Compare = (a: number, b: number) => number;

const INSERTION_SORT_LIMIT = 16;

/** Heapsort, or insertion sort for a short run. It only exchanges elements, so a `compare` that throws loses none. */
export function sortRun(elements: Elements, start: number, count: number, compare: Compare | undefined): void {
  if (count <= INSERTION_SORT_LIMIT) {
    for (let next = start + 1; next < start + count; next++) {
      for (let at = next; at > start && isBefore(elements, at, at - 1, compare); at--) {
        elements.exchange(at, elements, at - 1);
      }
    }
    return;
  }
  for (let root = (count >> 1) - 1; root >= 0; root--) siftDown(elements, start, root, count, compare);
  for (let last = count - 1; last > 0; last--) {
    elements.exchange(start, elements, start + last);
    siftDown(elements, start, 0, last, compare);
  }
}

function siftDown(elements: Elements, start: number, root: number, count: number, compare: Compare | undefined): void {
  let parent = root;
  while (parent < count >> 1) {
    let child = 2 * parent + 1;
    if (child + 1 < count && isBefore(elements, start + child, start + child + 1, compare)) child++;
    if (!isBefore(elements, start + parent, start + child, compare)) return;
    elements.exchange(start + parent, elements, start + child);
    parent = child;
  }
}

/** Without `compare`, ascending with NaN last. */
function isBefore(elements: Elements, at: number, otherAt: number, compare: Compare | undefined): boolean {
  elements.load(at);
  const value = elements.staged;
  elements.load(otherAt);
  const other = elements.staged;
  if (compare !== undefined) return compare(value, other) < 0;
  return value < other || (other !== other && value === value);
}
