// The calls of a vector that take or give an element, with short cuts for loops over its elements.
import { bound } from '../base/checks.js';
import type { ElementArray } from '../base/elements.js';
import { giving, taking, takingAt, type Stage } from '../base/staging.js';
import type { VectorCore } from './vector-core.js';
import { VECTOR_LAYOUT } from './vector-header.js';

const { BIAS, CAPACITY, START } = VECTOR_LAYOUT;

/** Holds an element only on its way into or out of one call. */
const stage: Stage = { staged: 0.5 };

/**
 * What a vector keeps beside its bytes, so that `get`, `set`, `push` and `length` load little: V8 hoists nothing out of
 * a loop that has a cold branch. The header stays the truth, as it may be copied over at any time.
 */
export interface VectorState {
  readonly core: VectorCore;
  /** `heap.i32`, and the core's `view` and `isWide`. */
  readonly words: Int32Array;
  readonly elements: ElementArray;
  readonly isWide: boolean;
  /** 0 once the vector is gone. */
  readonly header: number;
  readonly inlineStart: number;
  /** -1 once the vector is gone. */
  readonly inlineRoom: number;
  /** The last spilled block whose seal was checked, to use while the header names it. With none, `room` is -1. */
  start: number;
  room: number;
  live(): number;
}

/** The vector's core, with the staged value handed on to it. */
const stagedCore = (vector: VectorState): VectorCore => {
  const core = bound(vector?.core);
  core.staged = stage.staged;
  return core;
};

/** Checks the header, notes its block, and returns the length. */
const measure = (vector: VectorState): number => {
  const core = bound(vector?.core);
  const header = vector.live();
  const length = core.length(header);
  if (core.words[header] < 0) {
    vector.room = core.checkedCapacity(header);
    vector.start = core.checkedStart(header);
  }
  return length;
};

const locateSlowly = (vector: VectorState, index: number): number => {
  measure(vector);
  return vector.core.locate(vector.header, index);
};

const pushSlowly = (vector: VectorState): void => {
  stagedCore(vector).push(vector.live(), true);
  measure(vector);
};

/** V8 cannot inline an array's element that is reached by `.call`, which leaves its budget to the short cuts. */
const cold = [measure, locateSlowly, pushSlowly] as const;
const locateCold = (vector: VectorState, index: number): number => cold[1].call(undefined, vector, index);
const pushCold = (vector: VectorState): void => cold[2].call(undefined, vector);

/** Of a vector that is not inline. `word` is the header's first. */
export const lengthOf = (vector: VectorState, word: number): number =>
  word >= -BIAS && word + BIAS <= vector.room ? word + BIAS : cold[0].call(undefined, vector);

/** Where a spilled element is in `elements`, if the header still names the block that was noted. Otherwise 0. */
const locateSpilled = (vector: VectorState, word: number, index: number): number =>
  word < 0 && index < word + BIAS && index < vector.room && vector.words[vector.header + START] === vector.start
    ? vector.start + index
    : 0;

// `get`, `set` and `push` are written out, as a shared helper costs a tenth of a loop's time.
export const elementCalls = {
  get: giving(stage, function (this: VectorState, index) {
    if (!(this !== undefined && typeof index === 'number' && index >>> 0 === index && this.inlineRoom >= 0)) {
      return void locateCold(this, index);
    }
    const word = this.words[this.header];
    const at =
      index < word && index < this.inlineRoom
        ? (this.inlineStart + index) | 0
        : locateSpilled(this, word, index) || locateCold(this, index);
    stage.staged = this.isWide === true ? this.elements[at] : this.core.narrowView[at];
  }),
  set: takingAt(stage, function (this: VectorState, index) {
    if (!(this !== undefined && typeof index === 'number' && index >>> 0 === index && this.inlineRoom >= 0)) {
      return void locateCold(this, index);
    }
    const word = this.words[this.header];
    const at =
      index < word && index < this.inlineRoom
        ? (this.inlineStart + index) | 0
        : locateSpilled(this, word, index) || locateCold(this, index);
    if (this.isWide === true) this.elements[at] = stage.staged;
    else this.core.narrowView[at] = stage.staged;
  }),
  push: taking(stage, function (this: VectorState) {
    if (!(this !== undefined && this.inlineRoom >= 0)) return pushCold(this);
    const { words, header } = this;
    const word = words[header];
    let at: number;
    if (word >= 0 && word < this.inlineRoom) at = (this.inlineStart + word) | 0;
    else {
      const { start, room } = this;
      const length = word + BIAS;
      if (!(length >= 0 && length < room && words[header + START] === start && words[header + CAPACITY] === room)) {
        return pushCold(this);
      }
      at = (start + length) | 0;
    }
    words[header] = word + 1;
    const { staged } = stage;
    if (this.isWide === true) this.elements[at] = staged;
    else this.core.narrowView[at] = staged;
  }),
  tryPush: taking(stage, function (this: VectorState) {
    return stagedCore(this).push(this.live(), false);
  }),
  pop: giving(stage, function (this: VectorState) {
    bound(this?.core).pop(this.live());
    stage.staged = this.core.staged;
  }),
  insert: takingAt(stage, function (this: VectorState, index) {
    stagedCore(this).insert(this.live(), index, true);
  }),
  tryInsert: takingAt(stage, function (this: VectorState, index) {
    return stagedCore(this).insert(this.live(), index, false);
  }),
  removeAt: giving(stage, function (this: VectorState, index) {
    bound(this?.core).removeAt(this.live(), index);
    stage.staged = this.core.staged;
  }),
  swapRemove: giving(stage, function (this: VectorState, index) {
    bound(this?.core).swapRemove(this.live(), index);
    stage.staged = this.core.staged;
  }),
  remove: taking(stage, function (this: VectorState) {
    return stagedCore(this).remove(this.live());
  }),
  removeAll: taking(stage, function (this: VectorState) {
    return stagedCore(this).removeAll(this.live());
  }),
  fill: taking(stage, function (this: VectorState) {
    const core = stagedCore(this);
    core.storeRun(core.start(this.live()), core.length(this.header));
  }),
  indexOf: taking(stage, function (this: VectorState) {
    return stagedCore(this).indexOf(this.live());
  }),
  includes: taking(stage, function (this: VectorState) {
    return stagedCore(this).indexOf(this.live()) >= 0;
  }),
};
