// A set of indices that gives its lowest quickly, for ordered pools.
import { lowestBit } from '../../heap/bits.js';

/*
 * A set of indices that finds its lowest in one step for each factor of 16. Node n is the 16-bit entry `tree + n`;
 * its bit b says that there is a member under node 16n + 1 + b. Index i is the node `firstLeaf + i`, which is not stored.
 */

export function firstLeafFor(count: number): number {
  let firstLeaf = 1;
  for (let width = 16; width < count; width *= 16) firstLeaf += width;
  return firstLeaf;
}

export function treeEntries(count: number): number {
  return ((firstLeafFor(count) + count - 2) >> 4) + 1;
}

export function addLeaf(entries: Uint16Array, tree: number, leaf: number): void {
  for (let node = leaf; node > 0; node = (node - 1) >> 4) {
    const parent = tree + ((node - 1) >> 4);
    const bits = entries[parent];
    entries[parent] = bits | (1 << ((node - 1) & 15));
    if (bits !== 0) return;
  }
}

export function removeLeaf(entries: Uint16Array, tree: number, leaf: number): void {
  for (let node = leaf; node > 0; node = (node - 1) >> 4) {
    const parent = tree + ((node - 1) >> 4);
    entries[parent] &= ~(1 << ((node - 1) & 15));
    if (entries[parent] !== 0) return;
  }
}

export function hasLeaf(entries: Uint16Array, tree: number, leaf: number): boolean {
  for (let node = leaf; node > 0; node = (node - 1) >> 4) {
    if ((entries[tree + ((node - 1) >> 4)] & (1 << ((node - 1) & 15))) === 0) return false;
  }
  return true;
}

/** The lowest index in the set, or -1. */
export function lowestIndex(entries: Uint16Array, tree: number, firstLeaf: number): number {
  if (entries[tree] === 0) return -1;
  let node = 0;
  while (node < firstLeaf) node = node * 16 + 1 + lowestBit(entries[tree + node] | 0x8000);
  return node - firstLeaf;
}
