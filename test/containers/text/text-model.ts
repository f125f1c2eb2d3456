// One model of text, a `Buffer`, for every kind: fixed, small and field.
import fc from 'fast-check';
import { FixedString, SmallString } from 'stillheap';
import { expect } from 'vitest';
import { createAllocator, fits } from '../support.js';

const elsewhere = createAllocator(1 << 18);

/** Few characters, so that searches find something: of every size, with shared bytes, and half of a surrogate pair. */
const anyText = fc.string({ unit: fc.constantFrom('a', 'a', 'b', 'é', 'è', '€', '🚀', '\ud83d', '\0'), maxLength: 4 });

const WRITES = ['set', 'trySet', 'append', 'append', 'tryAppend'];
const OTHERS = ['appendNumber', 'tryAppendNumber', 'reserve', 'shrinkToFit', 'clear', 'search', 'search'];

export const anyTextProgram = fc.array(
  fc.record({
    call: fc.constantFrom(...WRITES, ...OTHERS),
    text: anyText,
    form: fc.constantFrom('string', 'string', 'fixed', 'small', 'itself'),
    count: fc.nat(30),
  }),
  { maxLength: 20, size: 'max' },
);

function expectSearches(subject, model: Buffer, source, wanted: Buffer, fromByte: number) {
  const places = Array.from({ length: model.length + 1 }, (_, at) => at).filter((at) =>
    model.subarray(at, at + wanted.length).equals(wanted),
  );
  expect(subject.indexOf(source)).toBe(places[0] ?? -1);
  expect(subject.indexOf(source, fromByte)).toBe(places.find((at) => at >= Math.min(fromByte, model.length)) ?? -1);
  expect(subject.lastIndexOf(source)).toBe(places.at(-1) ?? -1);
  expect(subject.lastIndexOf(source, fromByte)).toBe(places.findLast((at) => at <= fromByte) ?? -1);
  expect(subject.includes(source)).toBe(places.length > 0);
  expect(subject.startsWith(source)).toBe(places.includes(0));
  expect(subject.endsWith(source)).toBe(places.includes(model.length - wanted.length));
  expect([subject.compare(source), subject.equals(source)]).toEqual([model.compare(wanted), model.equals(wanted)]);
}

/** Runs a program on an empty text. `mayRunOut` is given the size wanted whenever a call runs out, and must agree. */
export function runTextProgram(program, subject, mayRunOut: (bytes: number) => boolean) {
  let model = '';
  for (const { call, text, form, count } of program) {
    using fixed = new FixedString(elsewhere, 16);
    using small = new SmallString(elsewhere, 2);
    fixed.set(text);
    small.set(fixed);
    const isItself = form === 'itself' && model.length < 100 && subject.eid === undefined;
    const source = isItself ? subject : ({ fixed, small }[form] ?? text);
    const added = isItself ? model : text.toWellFormed();
    const offset = subject.offset;

    const attempt = (next: string, ...parameters) => {
      const fitted = call.startsWith('try') ? subject[call](...parameters) : fits(() => subject[call](...parameters));
      if (fitted) model = next;
      else expect([mayRunOut(Buffer.byteLength(next)), subject.offset], `${call} ran out`).toEqual([true, offset]);
    };
    if (WRITES.includes(call)) attempt((/set/i.test(call) ? '' : model) + added, source);
    else if (call.endsWith('Number')) attempt(model + (count / 8).toFixed(2), count / 8, 2);
    else if (call === 'search') expectSearches(subject, Buffer.from(model), source, Buffer.from(added), count);
    else if (subject[call] !== undefined) attempt(call === 'clear' ? '' : model, count);

    expect(subject.toString()).toBe(model);
    expect(Buffer.from(subject.view.slice(subject.offset, subject.offset + subject.byteLength)).toString()).toBe(model);
  }
}
