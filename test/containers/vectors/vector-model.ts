// One model of a vector, an `Array`, for every kind: standalone, frame and field.
import fc from 'fast-check';
import { UsageError } from 'stillheap';
import { expect } from 'vitest';
import { anyValue, convert, fits } from '../support.js';

const ascending = (a, b) =>
  Number.isNaN(a) || Number.isNaN(b) ? Number.isNaN(a) - Number.isNaN(b) : (a > b) - (a < b);
const resized = (model, length) => Array.from({ length }, (_, index) => model[index] ?? 0);

/** Calls that can run out. Each is given a list and its model, and returns the model after a success. */
const growing = {
  push: ({ list, model, value, stored }) => (list.push(value), [...model, stored]),
  tryPush: ({ list, model, value, stored }) => list.tryPush(value) && [...model, stored],
  insert: ({ list, model, value, stored, gap }) => (list.insert(gap, value), model.toSpliced(gap, 0, stored)),
  tryInsert: ({ list, model, value, stored, gap }) => list.tryInsert(gap, value) && model.toSpliced(gap, 0, stored),
  resize: ({ list, model, count }) => (list.resize(count), resized(model, count)),
  tryResize: ({ list, model, count }) => list.tryResize(count) && resized(model, count),
  append: ({ list, model, other, otherModel }) => (list.append(other), [...model, ...otherModel]),
  appendSelf: ({ list, model }) => (list.append(list), [...model, ...model]),
  appendOwnView: ({ list, model }) => {
    list.append(list.view.subarray(list.offset, list.offset + list.length));
    return [...model, ...model];
  },
  tryAppend: ({ list, model, value, stored }) => list.tryAppend([value, 1]) && [...model, stored, 1],
  copyFrom: ({ list, other, otherModel }) => (list.copyFrom(other), otherModel),
  copySelf: ({ list, model }) => (list.copyFrom(list), model),
  copyArray: ({ list, value, stored }) => (list.copyFrom(Float64Array.of(value, 2)), [stored, 2]),
  extend: ({ list, model, count }) => {
    const start = list.extend(count);
    list.view.fill(7, start, start + count);
    return [...model, ...Array(count).fill(7)];
  },
  reserve: ({ list, model, count }) => {
    const { capacity } = list;
    if (list.reserve === undefined) return model;
    list.reserve(count);
    expect(list.capacity).toBe(Math.max(capacity, count));
    return model;
  },
};

const others = {
  set: ({ list, model, index, value, stored }) => (list.set(index, value), model.with(index, stored)),
  pop: ({ list, model }) => (expect(list.pop()).toBe(model.at(-1)), model.slice(0, -1)),
  removeAt: ({ list, model, index }) => (expect(list.removeAt(index)).toBe(model[index]), model.toSpliced(index, 1)),
  swapRemove: ({ list, model, index }) => {
    expect(list.swapRemove(index)).toBe(model[index]);
    return model.with(index, model.at(-1)).slice(0, -1);
  },
  remove: ({ list, model, index, stored, count }) => {
    const wanted = count % 3 === 0 ? stored : (model[index] ?? 1);
    const found = model.indexOf(wanted);
    expect(list.remove(wanted)).toBe(found >= 0);
    return found < 0 ? model : model.toSpliced(found, 1);
  },
  removeAll: ({ list, model, index, stored, count }) => {
    const wanted = count % 3 === 0 ? stored : (model[index] ?? 1);
    const kept = model.filter((element) => element !== wanted);
    expect(list.removeAll(wanted)).toBe(model.length - kept.length);
    return kept;
  },
  removeRange: ({ list, model, gap, count }) => {
    const start = (count >> 2) % (gap + 1);
    list.removeRange(start, gap);
    return model.toSpliced(start, gap - start);
  },
  pushUnchecked: ({ list, model, value, stored }) => {
    if (list.length === list.capacity) return model;
    list.pushUnchecked(value);
    return [...model, stored];
  },
  search: ({ list, model, index, stored }) => {
    for (const wanted of [stored, model[index] ?? 1]) {
      expect([list.indexOf(wanted), list.includes(wanted)]).toEqual([
        model.indexOf(wanted),
        model.indexOf(wanted) >= 0,
      ]);
    }
    return model;
  },
  fill: ({ list, model, value, stored }) => (list.fill(value), model.map(() => stored)),
  clear: ({ list }) => {
    const { capacity } = list;
    list.clear();
    expect(list.capacity).toBe(capacity);
    return [];
  },
  shrinkToFit: ({ list, model }) => (list.shrinkToFit?.(), model),
  sort: ({ list, model }) => {
    list.sort();
    // The two zeros are equal, so either may come first.
    const sorted = list.toArray();
    expect(sorted.map((value) => value + 0)).toEqual(model.toSorted(ascending).map((value) => value + 0));
    return sorted;
  },
};

const needsAnElement = ['set', 'pop', 'removeAt', 'swapRemove'];

export const anyProgram = fc.array(
  fc.record({
    call: fc.constantFrom('swap', 'swap', 'push', 'push', ...Object.keys(growing), ...Object.keys(others)),
    target: fc.nat(1),
    value: anyValue,
    count: fc.nat(20),
  }),
  { maxLength: 30, size: 'max' },
);

/** Runs a program on two empty lists. `mayRunOut` is asked whenever a call runs out, and must agree. */
export function runProgram(program, type, lists, mayRunOut) {
  const models = [[], []];
  for (const { call, target, value, count } of program) {
    const [list, other, model, otherModel] = [lists[target], lists[1 - target], models[target], models[1 - target]];
    if (model.length > 100 && call.startsWith('append')) continue;
    const [index, gap] = [count % (model.length || 1), count % (model.length + 1)];
    const context = { list, model, other, otherModel, value, stored: convert(type, value), count, index, gap };
    const places = () => lists.map(({ capacity, offset }) => [capacity, offset]);
    const before = places();
    let fitted = true;
    if (call === 'swap') {
      fitted = fits(() => list.swap(other));
      if (fitted) models.reverse();
    } else if (call in growing) {
      let result;
      fitted = fits(() => (result = growing[call](context))) && result !== false;
      expect(fitted || !call.startsWith('try') || result === false, 'a try call does not throw').toBe(true);
      if (fitted) models[target] = result;
    } else if (model.length === 0 && needsAnElement.includes(call)) {
      expect(() => others[call](context)).toThrow(UsageError);
    } else {
      models[target] = others[call](context);
    }
    if (!fitted) {
      expect(mayRunOut(), `${call} ran out`).toBe(true);
      expect(places()).toEqual(before);
    }
    expect(lists.map((each) => each.toArray())).toEqual(models);
    expect(models[target].every((element, at) => Object.is(list.get(at), element))).toBe(true);
  }
}
