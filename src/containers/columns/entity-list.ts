// Checks and reads a caller's list of entities: a query's result, any array, or a vector.
import { describeValue, MAX_SMALL_INTEGER } from '../../heap/arguments.js';
import { UsageError } from '../../heap/errors.js';
import { Vector } from '../vectors/vector.js';
import { isNumberArray } from './column.js';

export type EntityList = ArrayLike<number> | Vector;

/** The length of the list. Anything but a list is a `UsageError`. */
export function countEntities(owner: string, entities: EntityList): number {
  if (entities instanceof Vector || isNumberArray(entities)) return entities.length;
  throw new UsageError(
    `${owner}: entities must be the result of a query, an array or a vector, not ${describeValue(entities)}.`,
  );
}

/** Throws a `UsageError` unless each entity is an index into columns of `columnLength`. Returns the highest, or 0. */
export function requireEntities(owner: string, entities: EntityList, columnLength: number): number {
  const source = arrayOf(entities);
  let highest = 0;
  for (let at = startOf(entities), end = at + entities.length; at < end; at++) {
    const eid = source[at];
    if (!isEntity(eid) || eid >= columnLength) throw badEntity(owner, eid, columnLength);
    if (eid > highest) highest = eid | 0;
  }
  return highest;
}

/** Copies a list that has been checked into `target`, from `at`. */
export function copyEntities(entities: EntityList, target: Int32Array, at: number): void {
  const source = arrayOf(entities);
  const start = startOf(entities);
  for (let index = 0, count = entities.length; index < count; index++) target[at + index] = source[start + index];
}

/** As `copyEntities`, for a list that has not been checked. What is not an id below `limit` is a `UsageError`. */
export function copyIds(
  owner: string,
  entities: EntityList,
  target: Int32Array,
  at: number,
  limit = MAX_SMALL_INTEGER,
): void {
  const source = arrayOf(entities);
  const start = startOf(entities);
  const count = entities.length;
  let index = 0;
  // Unrolled, as `scatter` is.
  for (; index + 3 < count; index += 4) {
    target[at + index] = requireId(owner, source[start + index], limit);
    target[at + index + 1] = requireId(owner, source[start + index + 1], limit);
    target[at + index + 2] = requireId(owner, source[start + index + 2], limit);
    target[at + index + 3] = requireId(owner, source[start + index + 3], limit);
  }
  for (; index < count; index++) target[at + index] = requireId(owner, source[start + index], limit);
}

const requireId = (owner: string, eid: number, limit: number): number => {
  if (typeof eid !== 'number' || (eid | 0) !== eid || eid < 0 || eid >= limit) throw badEntity(owner, eid, limit);
  return eid;
};

export function isEntity(eid: number): boolean {
  return typeof eid === 'number' && (eid & MAX_SMALL_INTEGER) === eid;
}

export function badEntity(owner: string, eid: number, columnLength: number): UsageError {
  if (isEntity(eid)) return new UsageError(`${owner}: entity ${eid} is outside a column of length ${columnLength}.`);
  return new UsageError(`${owner}: ${describeValue(eid)} is not an entity.`);
}

function arrayOf(entities: EntityList): ArrayLike<number> {
  return entities instanceof Vector ? entities.view : entities;
}

function startOf(entities: EntityList): number {
  return entities instanceof Vector ? entities.offset : 0;
}
