// When a saved column suits a field, and what is said when it does not.
import { describeValue } from '../../heap/arguments.js';
import type { ElementType } from '../../heap/element-types.js';
import { UsageError } from '../../heap/errors.js';
import type { SaveKeys } from '../options.js';
import { describeColumn, type SavedColumn } from '../read/saved-world.js';

/** Whether every value of the one type is a value of the other. */
export function widens(from: ElementType, to: ElementType): boolean {
  if (from === to || to.name === 'f64') return true;
  if (from.name[0] === 'f' || from.bytes >= to.bytes) return false;
  return to.name[0] !== 'u' || from.name[0] === 'u';
}

/** Whether a column of numbers or flags fits in numbers of `element`. */
export function holdsNumbers(element: ElementType, column: SavedColumn): boolean {
  return column.kind === 'bool' || (column.kind === 'number' && widens(column.element as ElementType, element));
}

export function notInGame(name: string): UsageError {
  return new UsageError(
    `deserialize: the save has ${name}, and this game does not. If it has been renamed or removed, raise \`version\` ` +
      'and say so in `migrate`. A plain component or a relation must be named in the options.',
  );
}

export function mismatch(name: string, column: SavedColumn, label: string): UsageError {
  return new UsageError(
    `deserialize: ${name} is ${describeColumn(column)} in the save, which ${label} cannot always hold. ` +
      'Raise `version`, and convert it in `migrate`.',
  );
}

/** Throws unless the game can turn the keys back into values. */
export function requireFromKey(name: string, keys: SaveKeys | undefined, values: ArrayLike<unknown>): void {
  const key = Array.from(values).find((each) => each !== undefined && each !== null);
  if (key === undefined || keys?.fromKey !== undefined) return;
  throw new UsageError(
    `deserialize: ${name} has the key ${describeValue(key)}. Give it a fromKey in \`keys\`, or list it in \`omit\`.`,
  );
}

/** Calls the game's code. `undefined` and `null` stand for themselves. */
export function valueOfKey(name: string, keys: SaveKeys | undefined, key: unknown): unknown {
  if (key === undefined || key === null) return key;
  const value = keys?.fromKey?.(key);
  if (value === undefined)
    throw new UsageError(`deserialize: the fromKey of ${name} has nothing for ${describeValue(key)}.`);
  return value;
}
