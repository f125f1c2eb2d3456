/**
 * Calls that carry an element without boxing it.
 *
 * V8 boxes a fractional or large number that crosses a call which it has not inlined, and it stops inlining once a
 * function has used up its budget. Only functions of at most 27 bytes of bytecode, counting whatever they inline in
 * turn, are exempt. So each call that takes or gives an element is one of the tiny wrappers below. The element travels
 * in `staged`, a field that holds a raw double, and the operation itself sees only integers.
 *
 * The wrappers use `.call` because V8 learns no target from it: compiled alone, a wrapper inlines nothing and stays tiny.
 * Inlined into a caller, its closure is a constant, and so the operation is inlined too for as long as the budget lasts.
 * This needs each factory to make more than one closure, and no wrapper to grow. The garbage tests hold both.
 */

export interface Stage {
  /** Must start as a fraction and only ever hold numbers, or V8 stops keeping it unboxed. */
  staged: number;
}

// An operation gets the `this` of its wrapper. For an arrow function that only fills a place in `.call`.

/** For the factories that a program may call only once. V8 would compile a lone closure together with its operation. */
function secondOf<Wrapper>(make: () => Wrapper): Wrapper {
  make();
  return make();
}

/** A function `(value)`. */
export function taking<Self, Result>(stage: Stage, operation: (this: Self) => Result): (value: number) => Result {
  return function (this: Self, value) {
    stage.staged = +value;
    return operation.call(this);
  };
}

/** A function `(key, value)`. */
export function takingAt<Self, Result>(
  stage: Stage,
  operation: (this: Self, key: number) => Result,
): (key: number, value: number) => Result {
  return secondOf(
    () =>
      function (this: Self, key: number, value: number) {
        stage.staged = +value;
        return operation.call(this, key);
      },
  );
}

/** A function `(value, count)`. */
export function takingFirst<Result>(
  stage: Stage,
  operation: (count?: number) => Result,
): (value: number, count?: number) => Result {
  return function (this: unknown, value, count) {
    stage.staged = +value;
    return operation.call(this, count);
  };
}

/** A function `(key)` that returns what `operation` has staged. */
export function giving<Self>(stage: Stage, operation: (this: Self, key: number) => void): (key?: number) => number {
  return secondOf(
    () =>
      function (this: Self, key?: number) {
        operation.call(this, key as number);
        return stage.staged;
      },
  );
}

type Keyed<Index, Result> = (this: number, index: Index) => Result;

/**
 * Lets a wrapper pass the first of two integers as `this`, since a third argument to `.call` would make it too large.
 * It is in a class because that is strict code in any bundle: sloppy code would wrap the integer in an object.
 */
export class Pair {
  static of<Index, Result>(operation: (key: number, index: Index) => Result): Keyed<Index, Result> {
    return function (index) {
      return operation(this, index);
    };
  }
}

/** A function `(key, index, value)`. */
export function takingAtPair<Result>(
  stage: Stage,
  operation: Keyed<number, Result>,
): (key: number, index: number, value: number) => Result {
  return secondOf(() => (key: number, index: number, value: number) => {
    stage.staged = +value;
    return operation.call(key, index);
  });
}

/** A function `(key, value, count)`. */
export function takingWithinPair<Result>(
  stage: Stage,
  operation: Keyed<number | undefined, Result>,
): (key: number, value: number, count?: number) => Result {
  return (key, value, count) => {
    stage.staged = +value;
    return operation.call(key, count);
  };
}

/** A function `(key, index)` that returns what `operation` has staged. */
export function givingAtPair(stage: Stage, operation: Keyed<number, void>): (key: number, index: number) => number {
  return secondOf(() => (key: number, index: number) => {
    operation.call(key, index);
    return stage.staged;
  });
}
