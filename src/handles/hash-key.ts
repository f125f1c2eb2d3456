// A number for a key or a table's name that is the same on every machine.
import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';

/** From 1 to 2^30 - 1. */
export function hashKey(owner: string, key: unknown): number {
  let hash = 1;
  if (typeof key === 'string') {
    for (let index = 0; index < key.length; index++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ key.charCodeAt(index), 0x2c1b3c6d);
  } else if (typeof key === 'number' && Number.isSafeInteger(key))
    hash = Math.imul(key, 0x2c1b3c6d) + Math.floor(key / 2 ** 30);
  else throw new UsageError(`${owner}: keyOf must give a string or an integer, not ${describeValue(key)}.`);
  return hash & 0x3fffffff || 1;
}
