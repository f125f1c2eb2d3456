// Checks a caller's vector that entities are to be written into.
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { Vector } from '../vectors/vector.js';

/** The highest entity that a vector holds exactly, by its type's code: i8, u8, i16, u16, i32, u32, f32, f64. */
const HIGHEST_ENTITY = [0x7f, 0xff, 0x7fff, 0xffff, 0x3fffffff, 0x3fffffff, 0x1000000, 0x3fffffff];

/** Throws a `UsageError` unless `out` is a vector whose type can hold `highestEid`. */
export function requireEntityVector(owner: string, out: Vector, highestEid: number): void {
  if (!(out instanceof Vector)) throw new UsageError(`${owner}: the results need a vector, not ${describeValue(out)}.`);
  const { code, name } = out.core.type;
  if (highestEid <= HIGHEST_ENTITY[code]) return;
  throw new UsageError(`${owner}: a vector of ${name} cannot hold entity ${highestEid}. Use one of i32.`);
}
