// Checks of arguments and options, with errors that name them.
import { UsageError } from './errors.js';

/** The largest integer that every engine keeps unboxed. Addresses, handles and counts stay at or below it. */
export const MAX_SMALL_INTEGER = 0x3fffffff;

/** Shows a bad argument in an error message, so that `'4'` and `4` differ. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Returns `value` if it is a whole number in range, and throws a `UsageError` otherwise. */
export function requireInteger(
  owner: string,
  what: string,
  value: number,
  minimum: number,
  maximum: number = MAX_SMALL_INTEGER,
): number {
  if (Number.isInteger(value) && value >= minimum && value <= maximum) return value | 0;
  throw new UsageError(
    `${owner}: ${what} must be a whole number from ${minimum} to ${maximum}, not ${describeValue(value)}.`,
  );
}

/** Returns `value` if it is a number in range, and throws a `UsageError` otherwise. */
export function requireNumber(owner: string, what: string, value: number, minimum: number, maximum: number): number {
  if (typeof value === 'number' && value >= minimum && value <= maximum) return value;
  throw new UsageError(
    `${owner}: ${what} must be a number from ${minimum} to ${maximum}, not ${describeValue(value)}.`,
  );
}

/** Returns `value` if it is true or false, and throws a `UsageError` otherwise. */
export function requireBoolean(owner: string, what: string, value: boolean): boolean {
  if (typeof value === 'boolean') return value;
  throw new UsageError(`${owner}: ${what} must be true or false, not ${describeValue(value)}.`);
}

export function requireFunction(owner: string, what: string, value: unknown): void {
  if (typeof value === 'function') return;
  throw new UsageError(`${owner}: ${what} must be a function, not ${describeValue(value)}.`);
}

/** Rounds `value` up to a multiple of `align`, a power of two. */
export function alignUp(value: number, align: number): number {
  return (value + align - 1) & -align;
}

/** Returns `value` if it is an object, and throws a `UsageError` otherwise. */
export function requireObject<Value>(owner: string, what: string, value: Value): Value {
  if (typeof value === 'object' && value !== null) return value;
  throw new UsageError(`${owner}: ${what} must be an object, not ${describeValue(value)}.`);
}

/**
 * Throws a `UsageError` unless `options` is an object with only known keys: a misspelt one would leave a default.
 * `internalKey` is allowed too, and is not shown to users.
 */
export function requireKnownOptions(
  owner: string,
  options: object,
  known: readonly string[],
  internalKey?: string,
): void {
  for (const key of Object.keys(requireObject(owner, 'options', options))) {
    if (key === internalKey || known.includes(key)) continue;
    throw new UsageError(`${owner} has no option ${key}. It has ${known.join(', ')}.`);
  }
}

/** As `requireKnownOptions`, for options that may also have a `name`. Returns that, or else `className`. */
export function readName(
  className: string,
  options: { readonly name?: string },
  known: readonly string[] = [],
  internalKey?: string,
): string {
  requireKnownOptions(className, options, [...known, 'name'], internalKey);
  return requireName(className, options.name ?? className);
}

export function requireName(owner: string, name: string): string {
  if (typeof name === 'string') return name;
  throw new UsageError(`${owner}: name must be a string, not ${describeValue(name)}.`);
}
