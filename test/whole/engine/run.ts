// One run: making a call, judging its outcome by what the model allows, and what callbacks do meanwhile.
import { CapacityError, UsageError } from 'stillheap';
import { Dice } from './dice.js';

/** Whether a call must fail in some way, may, or must not. */
export type Verdict = boolean | 'maybe';

export interface Odds {
  /** With a `UsageError`. */
  readonly refused?: Verdict;
  /** With a `CapacityError` or, for a call named `try...`, with 0, false or undefined. */
  readonly full?: Verdict;
  /** Replaces these odds if a callback has called back in or thrown. */
  readonly ifDisturbed?: (error: unknown) => Odds | 'anything';
  /** Counts as disturbed from the start. */
  readonly isDisturbed?: boolean;
}

export interface Outcome<Value = unknown> {
  /** It is `thrown` where a callback threw. */
  readonly kind: 'done' | 'refused' | 'full' | 'thrown';
  readonly isDone: boolean;
  readonly value: Value;
}

export interface Named {
  readonly name: string;
  readonly real: object;
}

/** What a callback throws. */
class Mishap extends Error {}

const MAX_DEPTH = 2;
const NAMES = new WeakMap<object, string>();

/** Gives an object the name by which the log shows it. */
export function named<Real extends object>(name: string, real: Real): Real {
  NAMES.set(real, name);
  return real;
}

export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return NAMES.get(value) ?? 'callback';
  if (typeof value !== 'object' || value === null) return String(value);
  if (NAMES.has(value)) return NAMES.get(value) as string;
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value.constructor.name;
  const entries = Object.entries(value).map(([key, each]) => `${key}: ${show(each)}`);
  return `{ ${entries.join(', ')} }`;
}

function isSame(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((each, index) => isSame(each, b[index]));
}

export function ensure(isTrue: boolean, otherwise: string): asserts isTrue {
  if (!isTrue) throw new Error(otherwise);
}

export function ensureSame(actual: unknown, expected: unknown, what: string): void {
  if (!isSame(actual, expected)) throw new Error(`${what} is ${show(actual)}, and the model has ${show(expected)}`);
}

export const maybe = (isPossible: boolean): Verdict => isPossible && 'maybe';

export function invoke<Value = unknown>(target: object, method: PropertyKey, ...values: unknown[]): Value {
  return Reflect.get(target, method).apply(target, values);
}

function kindOf(error: unknown): Outcome['kind'] | undefined {
  if (error instanceof AggregateError) return kindOf(error.errors[0]);
  if (error instanceof Mishap) return 'thrown';
  return error instanceof UsageError ? 'refused' : error instanceof CapacityError ? 'full' : undefined;
}

export class Run {
  dice = new Dice(0);
  /** The command that is running. */
  command = '';
  /** How many callbacks are running, and how many of those keep the world from rest. */
  depth = 0;
  restlessDepth = 0;
  /** How likely a callback is to throw or call back in. */
  mischief = 0;
  /** Whether any call of this step has succeeded or run a callback. */
  hasActed = false;
  /** Runs a command from a callback. */
  callBackIn = (): void => {};
  private current = { hasThrown: false, isDisturbed: false };
  /** A failure inside a callback, which the code in between may swallow or wrap. */
  private failure: unknown;

  constructor(
    readonly log: string[],
    readonly seen: Set<string>,
  ) {}

  note(line: string): void {
    this.log.push('    '.repeat(this.depth) + line);
  }

  call<Value>(text: string, action: () => Value, given: Odds = {}): Outcome<Value> {
    const line = this.log.length;
    const outer = this.current;
    const current = (this.current = { hasThrown: false, isDisturbed: given.isDisturbed === true });
    const isTry = /^[\w.]*\btry(?!Retain)/.test(text);
    let kind: Outcome['kind'] | undefined = 'done';
    let value: Value | undefined;
    let error: unknown;
    this.note(text);
    try {
      value = action();
      if (isTry && !value) kind = 'full';
      if (value !== undefined) this.log[line] += ` // ${show(value)}`;
    } catch (caught) {
      kind = kindOf((error = caught));
      this.log[line] += ` // ${String(caught)}`;
    }
    this.current = outer;
    if (this.failure !== undefined) throw this.failure;

    const odds = (current.isDisturbed && given.ifDisturbed?.(error)) || given;
    if (odds === 'anything') kind ??= 'thrown';
    else if (kind === undefined) throw error;
    else if (current.hasThrown) ensure(error !== undefined, `${text} swallowed the error of a callback`);
    else if (kind === 'done') {
      ensure(odds.refused !== true, `${text} was not refused`);
      ensure(odds.full !== true, `${text} did not run out`);
    } else {
      ensure(kind !== 'thrown' && Boolean(odds[kind]), `${text} was ${kind}, which the model does not allow`);
      ensure(!isTry || kind !== 'full' || error === undefined || current.isDisturbed, `${text} threw`);
    }
    this.hasActed ||= kind === 'done';
    this.seen.add(`${this.command} ${kind}`);
    return { kind, isDone: kind === 'done', value: value as Value };
  }

  send<Value = unknown>(target: Named, method: string, values: unknown[] = [], odds?: Odds): Outcome<Value> {
    const text = `${target.name}.${method}(${values.map(show).join(', ')})`;
    return this.call(text, () => invoke<Value>(target.real, method, ...values), odds);
  }

  /** The body of every callback: it may run any other commands, and may throw. */
  callback(kind: string, options: { isRestless: boolean; check?(): void; beforeThrow?(): void }): void {
    const { current, dice, command } = this;
    const restless = Number(options.isRestless);
    this.hasActed = true;
    this.depth++;
    this.restlessDepth += restless;
    let throws = false;
    try {
      options.check?.();
      if (this.depth > MAX_DEPTH || this.failure !== undefined || !dice.chance(this.mischief)) return;
      current.isDisturbed = true;
      throws = dice.chance(0.3);
      this.note(`// in ${kind}:`);
      for (let left = dice.between(throws ? 0 : 1, 3); left > 0; left--) this.callBackIn();
      this.seen.add(`${kind} ${throws ? 'throws' : 'calls back'}`);
      if (throws) this.note('throw');
      if (throws) options.beforeThrow?.();
    } catch (error) {
      this.failure ??= error;
    } finally {
      this.depth--;
      this.restlessDepth -= restless;
      this.command = command;
    }
    if (!throws) return;
    current.hasThrown = true;
    throw new Mishap(`${kind} threw`);
  }

  /** With callbacks that do nothing. */
  calmly<Value>(action: () => Value): Value {
    const { mischief } = this;
    this.mischief = 0;
    try {
      return action();
    } finally {
      this.mischief = mischief;
    }
  }
}
