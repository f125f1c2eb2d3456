// Copying and swapping between vectors.
import { describeValue } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { isNumberArray } from '../columns/column.js';
import type { VectorCore } from './vector-core.js';

/** Keeps the first `kept` elements of a vector and puts those of `source` after them. The two may be one vector. */
export function copyVector(
  core: VectorCore,
  header: number,
  kept: number,
  source: VectorCore,
  sourceHeader: number,
  must: boolean,
): boolean {
  const count = source.length(sourceHeader);
  if (!core.makeRoom(header, kept + count, must)) return false;
  const to = core.start(header) + kept;
  const from = source.start(sourceHeader);
  if (source.view === core.view) {
    core.move(to, from, count);
  } else {
    for (let index = 0; index < count; index++) {
      source.load(from + index);
      core.staged = source.staged;
      core.store(to + index);
    }
  }
  core.setLength(header, kept + count);
  return true;
}

/** Grows to the longest plain array that has been copied, and holds nothing from one call to the next. */
let trial = /* @__PURE__ */ new Uint8Array(64);

/** Converts the elements once for nothing, as one that cannot be would stop the copy halfway. A loop would box them. */
const requireConvertible = (owner: string, source: ArrayLike<number>): void => {
  if (source.length > trial.length) trial = new Uint8Array(2 * source.length);
  try {
    trial.set(source);
  } catch (cause) {
    throw new UsageError(`${owner}: the source has an element that is not a number.`, { cause });
  }
};

/** As `copyVector`, from an array or typed array. */
export function copyArray(
  core: VectorCore,
  header: number,
  kept: number,
  source: ArrayLike<number>,
  must: boolean,
): boolean {
  if (!isNumberArray(source)) {
    throw new UsageError(
      `${core.name}: the source must be a vector or an array of numbers, not ${describeValue(source)}.`,
    );
  }
  const isView = ArrayBuffer.isView(source);
  const count = source.length;
  if (!isView && count < core.view.length) requireConvertible(core.name, source);
  // A typed array whose buffer is detached has no elements, and `set` refuses it.
  if (count === 0) return core.resize(header, kept, must);
  // A view of the heap may lie in the very block that growing frees.
  const mayBeFreed = isView && kept + count > core.capacity(header) && source.buffer === core.heap.buffer;
  const oldStart = mayBeFreed ? core.start(header) << core.type.shift : 0;
  const oldEnd = oldStart + (core.capacity(header) << core.type.shift);
  const values =
    mayBeFreed && source.byteOffset >= oldStart && source.byteOffset < oldEnd ? Array.from(source) : source;
  if (!core.makeRoom(header, kept + count, must)) return false;
  core.view.set(values, core.start(header) + kept);
  core.setLength(header, kept + count);
  return true;
}

/** Exchanges the contents of two vectors of one type. At most one has to grow, so a failure changes neither. */
export function swapVectors(core: VectorCore, header: number, other: VectorCore, otherHeader: number): void {
  if (core.type !== other.type) {
    throw new UsageError(`${core.name}: a vector of ${core.type.name} cannot swap with one of ${other.type.name}.`);
  }
  if (core.isLike(other)) return core.swapStorage(header, otherHeader, other);
  const length = core.length(header);
  const otherLength = other.length(otherHeader);
  core.makeRoom(header, otherLength, true);
  other.makeRoom(otherHeader, length, true);
  for (let index = Math.max(length, otherLength) - 1; index >= 0; index--) {
    core.exchange(core.start(header) + index, other, other.start(otherHeader) + index);
  }
  core.setLength(header, otherLength);
  other.setLength(otherHeader, length);
}

export function toArray(core: VectorCore, header: number): number[] {
  const start = core.start(header);
  return Array.from(core.view.subarray(start, start + core.length(header)));
}
