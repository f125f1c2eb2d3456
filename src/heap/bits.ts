// Finding the set bits of a word.

export function highestBit(value: number): number {
  return 31 - Math.clz32(value);
}

/**
 * A small integer that stands for the item at `index`, so that the OR of some says which are in use. Those from the
 * thirtieth on share the sign. Read it by testing bit 0 and shifting right with `>>`, until nothing is left.
 */
export function flagAt(index: number): number {
  return index < 30 ? 1 << index : -1 << 30;
}

export function lowestBit(value: number): number {
  return 31 - Math.clz32(value & -value);
}
