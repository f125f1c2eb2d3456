// Finishing a clean-up even though users' code throws.

/**
 * What a clean-up loop holds on to when users' code throws: it finishes its work, then throws the first error.
 * `undefined` stands for no error, so that the loop allocates nothing when all goes well.
 */
export type FirstError = { readonly error: unknown } | undefined;

export function keepFirst(first: FirstError, error: unknown): FirstError {
  return first ?? { error };
}

export function throwIfAny(first: FirstError): void {
  if (first !== undefined) throw first.error;
}

/** Calls `step` for every item, even if some calls throw, and then throws the first error. */
export function callAll<Item, Argument>(
  items: readonly Item[],
  step: (item: Item, argument: Argument) => void,
  argument: Argument,
): void {
  let first: FirstError;
  for (let index = 0; index < items.length; index++) {
    try {
      step(items[index], argument);
    } catch (error) {
      first = keepFirst(first, error);
    }
  }
  throwIfAny(first);
}
