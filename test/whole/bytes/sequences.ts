// Commands on a list or a text, be it a container or a field of an entity.
import type { ElementType } from 'stillheap';
import type { Dice } from '../engine/dice.js';
import { ensureSame, invoke, maybe, show, type Odds, type Run } from '../engine/run.js';
import type { Span } from './things.js';

/** A list or a text, and the model of its contents. */
export interface Sequence<Contents> {
  readonly name: string;
  readonly real: object;
  /** What goes before the arguments of each call: the entity, for a field. */
  readonly prefix: readonly number[];
  readonly isLive: boolean;
  /** The most that it can hold, in elements or bytes. */
  readonly limit: number;
  readonly type: ElementType;
  contents: Contents;
  mayRunOut(bytes: number): boolean;
}
export type List = Sequence<readonly number[]>;
export type Text = Sequence<string>;

const ENCODER = new TextEncoder();
export const byteLength = (text: string) => ENCODER.encode(text).length;

export const someNumbers = (dice: Dice, most: number) =>
  Array.from({ length: dice.between(0, most) }, () => dice.between(1, 120));
export const someText = (dice: Dice, most: number) =>
  someNumbers(dice, most).reduce((text, code) => text + (code > 110 ? 'é' : (code % 36).toString(36)), '');

/** A getter of a container, or the call that a field has in its place. */
export function read<Value = number>({ real, prefix }: Sequence<unknown>, key: string): Value {
  const value = Reflect.get(real, key);
  return typeof value === 'function' ? invoke(real, key, ...prefix) : value;
}

export function spanOf(sequence: Sequence<unknown>, length: number): Span | undefined {
  const { bytes } = sequence.type;
  return length === 0 ? undefined : [read(sequence, 'offset') * bytes, length * bytes];
}

/** The odds of coming to hold `length` elements. Growing at most doubles what is needed. */
export function oddsOf(sequence: Sequence<unknown>, length: number, capacity: () => number): Odds {
  if (!sequence.isLive) return { refused: true };
  if (length > sequence.limit) return { full: true };
  return { full: maybe(length > capacity() && sequence.mayRunOut(2 * length * sequence.type.bytes + 32)) };
}

interface Change<Contents> {
  readonly method: string;
  readonly values: unknown[];
  readonly after?: Contents;
  readonly answer?: unknown;
  readonly isMisuse?: boolean;
  /** The room that it asks for, if that is not for `after`. */
  readonly room?: number;
}

function planListCall(dice: Dice, list: List): Change<readonly number[]> {
  const old = list.contents;
  const value = dice.between(1, 120);
  const index = dice.between(0, old.length);
  const more = someNumbers(dice, dice.oneOf([3, 20]));
  const orTry = (method: string) => (dice.chance(0.5) ? method : `try${method[0].toUpperCase()}${method.slice(1)}`);
  const without = old.filter((_, at) => at !== index);
  const isMisuse = index === old.length;
  const changes: Change<readonly number[]>[] = [
    { method: orTry('push'), values: [value], after: [...old, value] },
    { method: orTry('append'), values: [more], after: [...old, ...more] },
    { method: orTry('append'), values: [more], after: [...old, ...more] },
    { method: orTry('insert'), values: [index, value], after: [...old.slice(0, index), value, ...old.slice(index)] },
    { method: orTry('resize'), values: [more.length], after: more.map((_, at) => old[at] ?? 0) },
    { method: 'copyFrom', values: [more], after: more },
    { method: 'get', values: [index], answer: old[index], isMisuse },
    { method: 'set', values: [index, value], after: old.map((each, at) => (at === index ? value : each)), isMisuse },
    { method: 'pop', values: [], after: old.slice(0, -1), answer: old.at(-1), isMisuse: old.length === 0 },
    { method: 'removeAt', values: [index], after: without, answer: old[index], isMisuse },
    { method: 'removeRange', values: [0, index], after: old.slice(index) },
    { method: 'indexOf', values: [value], answer: old.indexOf(value) },
    { method: 'fill', values: [value], after: old.map(() => value) },
    { method: 'clear', values: [], after: [] },
    { method: 'sort', values: [], after: [...old].sort((a, b) => a - b) },
  ];
  if (list.limit === Infinity) {
    changes.push({ method: orTry('reserve'), values: [value], room: value }, { method: 'shrinkToFit', values: [] });
  }
  return dice.oneOf(changes);
}

function planTextCall(dice: Dice, text: Text): Change<string> {
  const old = text.contents;
  const more = someText(dice, dice.oneOf([4, 40, 300]));
  const value = dice.between(0, 999);
  const changes: Change<string>[] = [
    { method: dice.oneOf(['set', 'trySet']), values: [more], after: more },
    { method: dice.oneOf(['append', 'tryAppend']), values: [more], after: old + more },
    { method: dice.oneOf(['appendNumber', 'tryAppendNumber']), values: [value], after: old + value },
    { method: 'equals', values: [old], answer: true },
    { method: 'includes', values: [more], answer: old.includes(more) },
    { method: 'clear', values: [], after: '' },
  ];
  if (text.limit === Infinity) {
    changes.push({ method: 'reserve', values: [value >> 3], room: value >> 3 }, { method: 'shrinkToFit', values: [] });
  }
  return dice.oneOf(changes);
}

function make<Contents>(run: Run, sequence: Sequence<Contents>, change: Change<Contents>, odds: Odds): void {
  const { method, values, after, answer, isMisuse } = change;
  const { isDone, value } = run.send(
    sequence,
    method,
    [...sequence.prefix, ...values],
    isMisuse ? { refused: true } : odds,
  );
  if (!isDone) return;
  if (answer !== undefined) ensureSame(value, answer, `${sequence.name}.${method}(${show(values)})`);
  if (after !== undefined) sequence.contents = after;
}

export function useList(run: Run, list: List): void {
  const change = planListCall(run.dice, list);
  const odds = oddsOf(list, change.room ?? change.after?.length ?? 0, () => read(list, 'capacity'));
  make(run, list, change, odds);
}

export function useText(run: Run, text: Text): void {
  const change = planTextCall(run.dice, text);
  // A field does not tell its capacity, but has room for what it holds.
  const capacity = () => (text.prefix.length === 0 ? read(text, 'capacityBytes') : byteLength(text.contents));
  make(run, text, change, oddsOf(text, change.room ?? byteLength(change.after ?? ''), capacity));
}

/** With a comparator, which may do anything, to this list too. That may end the sort, and leaves any order. */
export function sortList(run: Run, list: List): void {
  const ascending = (values: readonly number[]) => [...values].sort((a, b) => a - b);
  let isTouched = false;
  let known = list.contents;
  const catchUp = () => {
    isTouched ||= !list.isLive || list.contents !== known;
    if (!list.isLive) return;
    const now = read<number[]>(list, 'toArray');
    ensureSame(ascending(now), ascending(list.contents), `what ${list.name} holds while it is sorted`);
    list.contents = known = now;
  };
  const compare = (a: number, b: number) => {
    run.callback('a comparator', { isRestless: true, check: catchUp });
    return b - a;
  };
  const { isDone } = run.send(list, 'sort', [...list.prefix, compare], {
    refused: !list.isLive,
    ifDisturbed: () => ({ refused: 'maybe' }),
  });
  catchUp();
  if (isDone && !isTouched) ensureSame(list.contents, ascending(list.contents).reverse(), `${list.name}, sorted,`);
}
