// Scaling in whole numbers.

/**
 * `value * to / from`, rounded down; 0 if `from` is. The panel's code runs too seldom to be optimised, and would box
 * every fraction. So all its division is here, in one function that is hot from the first redraw.
 */
export function scale(value: number, to: number, from: number): number {
  return ((value * to) / from) | 0;
}
