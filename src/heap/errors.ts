// The two errors: out of capacity, and misuse.

/** A budget ran out. The call that threw changed nothing. */
export class CapacityError extends Error {
  override readonly name = 'CapacityError';
}

/** A call was wrong: a bad argument, a double free, a stale handle or a foreign address. It changed nothing. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** The one wording for running out: who, what was asked, the limit, and the option that raises it. */
export function outOfCapacity(owner: string, request: string, limit: string, option: string): CapacityError {
  return new CapacityError(`${owner} has no room for ${request}: its limit is ${limit}. Raise \`${option}\`.`);
}

export function alreadyDisposed(owner: string): UsageError {
  return new UsageError(`${owner} has been disposed.`);
}

/** What to throw once every callback has had its turn: the only error as it is, or all of them together. */
export function combineErrors(owner: string, errors: readonly unknown[]): unknown {
  return errors.length === 1 ? errors[0] : new AggregateError(errors, `${owner}: ${errors.length} callbacks threw.`);
}

export function refuseUnbound(): never {
  throw new UsageError('A method was called without its object: pass `(x) => list.push(x)`, not `list.push`.');
}
