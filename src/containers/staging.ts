/**
 * Calls that carry an element without boxing it.
 *
 * V8 boxes a fractional or large number that crosses a call which it has not inlined, and it stops inlining once a
 * function has used up its budget. Only functions of at most 27 bytes of bytecode, counting whatever they inline in
 * turn, are exempt. So each call that takes or gives an element is one of the tiny shells below. The element travels
 * in `staged`, a field that holds a raw double, and the operation itself sees only integers.
 *
 * The shells use `.call` because V8 learns no target from it: compiled alone, a shell inlines nothing and stays tiny.
 * Inlined into a caller, its closure is a constant, and so the operation is inlined too for as long as the budget lasts.
 * This needs each factory to make more than one closure, and no shell to grow. The garbage tests hold both.
 */

export interface Stage {
  /** Must start as a fraction and only ever hold numbers, or V8 stops keeping it unboxed. */
  staged: number;
}

/** A method `(value)`, for the prototype of a class that has too many instances to give each its own closures. */
export function methodTaking<Self extends Stage, Result>(
  operation: (this: Self) => Result,
): (this: Self, value: number) => Result {
  return function (value) {
    this.staged = +value;
    return operation.call(this);
  };
}

/** A method `(index, value)`. */
export function methodTakingAt<Self extends Stage, Result>(
  operation: (this: Self, index: number) => Result,
): (this: Self, index: number, value: number) => Result {
  return function (index, value) {
    this.staged = +value;
    return operation.call(this, index);
  };
}

/** A method `(index)` that returns what `operation` has staged. */
export function methodGiving<Self extends Stage>(
  operation: (this: Self, index: number) => void,
): (this: Self, index?: number) => number {
  return function (index) {
    operation.call(this, index as number);
    return this.staged;
  };
}

type Operation<Result> = (key: number, index: number) => Result;

/**
 * Lets a shell pass its first integer as `this`: a third argument to `.call` would make it too large. It is in a class
 * because that is strict code in any bundle, and sloppy code would wrap the integer in an object.
 */
class KeyAsThis {
  static adapt<Result>(operation: Operation<Result>): (this: number, index?: number) => Result {
    return function (index) {
      return operation(this, index as number);
    };
  }
}

/** A function `(value)` of one object. */
export function taking<Result>(stage: Stage, operation: () => Result): (value: number) => Result {
  return (value) => {
    stage.staged = +value;
    return operation.call(stage);
  };
}

/** A function `(key, value)` of one object. */
export function takingAt<Result>(
  stage: Stage,
  operation: (key: number) => Result,
): (key: number, value: number) => Result {
  return (key, value) => {
    stage.staged = +value;
    return operation.call(stage, key);
  };
}

/** A function `(key, index, value)` of one object. */
export function takingAtBoth<Result>(
  stage: Stage,
  operation: Operation<Result>,
): (key: number, index: number, value: number) => Result {
  const run = KeyAsThis.adapt(operation);
  return (key, index, value) => {
    stage.staged = +value;
    return run.call(key, index);
  };
}

/** A function `(key, index)` of one object that returns what `operation` has staged. */
export function giving(stage: Stage, operation: Operation<void>): (key?: number, index?: number) => number {
  const run = KeyAsThis.adapt(operation);
  return (key, index) => {
    run.call(key as number, index);
    return stage.staged;
  };
}

/** A function `(value, count)` of one object. */
export function takingFirst<Result>(
  stage: Stage,
  operation: (count?: number) => Result,
): (value: number, count?: number) => Result {
  return (value, count) => {
    stage.staged = +value;
    return operation.call(stage, count);
  };
}

/** A function `(key, value, count)` of one object. */
export function takingSecond<Result>(
  stage: Stage,
  operation: (key: number, count?: number) => Result,
): (key: number, value: number, count?: number) => Result {
  const run = KeyAsThis.adapt(operation);
  return (key, value, count) => {
    stage.staged = +value;
    return run.call(key, count);
  };
}
