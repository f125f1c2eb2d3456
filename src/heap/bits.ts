// Finding the set bits of a word.

export function highestBit(value: number): number {
  return 31 - Math.clz32(value);
}

export function lowestBit(value: number): number {
  return 31 - Math.clz32(value & -value);
}
