// The numbers that the save format is made of. They are stored in users' files: add to them, and never change one.
// docs/save-format.md is the specification.
import { f32, f64, i16, i32, i8, u16, u32, u8, type ElementType } from '../../heap/element-types.js';

//     | signature | format version | length | game's version | sections ... | hash |
//     0           8                12       16               20
export const SIGNATURE: readonly number[] = [0x89, 0x53, 0x54, 0x48, 0x0d, 0x0a, 0x1a, 0x0a];
export const FORMAT_VERSION = 1;
export const FORMAT_VERSION_AT = 8;
export const LENGTH_AT = 12;
export const GAME_VERSION_AT = 16;
export const HEADER_BYTES = 20;
export const HASH_BYTES = 4;

/** A section is one of these in a byte, the length of its body in four, and the body. They come in this order. */
export const SECTION = {
  entities: 1,
  component: 2,
  relation: 3,
  edgeOrder: 4,
  query: 5,
  pairLists: 6,
  allocator: 7,
  /** A reader passes over a section from here up that it does not know. */
  firstOptional: 128,
} as const;

/** By their code in a file. */
export const ELEMENTS: readonly ElementType[] = [i8, u8, i16, u16, i32, u32, f32, f64];

/** The kinds of column, by their code. */
export const COLUMN_KINDS = ['number', 'bool', 'array', 'list', 'text', 'entity', 'value', 'key'] as const;
export type ColumnKind = (typeof COLUMN_KINDS)[number];

export const TERM = { component: 0, subjects: 1, targets: 2, pair: 3, labelledPair: 4, firstOperator: 5 } as const;
export const OPERATORS = ['And', 'Not', 'Or'] as const;
export type Operator = (typeof OPERATORS)[number];

export const QUERY = { plain: 0, buffered: 1, paired: 2 } as const;
export const LABEL = { text: 0, key: 1 } as const;

export const VALUE = {
  undefined: 0,
  null: 1,
  false: 2,
  true: 3,
  natural: 4,
  number: 5,
  text: 6,
  bigint: 7,
  array: 8,
  object: 9,
  typedArray: 10,
  /** From here up, a text that was written in full a short while ago. */
  firstRecent: 128,
} as const;
export const RECENT_TEXTS = 128;

/** How deep values and terms may nest. */
export const MAX_DEPTH = 32;
export const MAX_ENTITY = 0xffffff;

/** The names under which bitECS's own component and relations are stored. */
export const BUILT_IN = { prefab: 'bitecs:Prefab', any: 'bitecs:Wildcard', isA: 'bitecs:IsA' } as const;

export function idBytesFor(highestEid: number): number {
  return highestEid > 0xffff ? 3 : 2;
}

export function bitmapBytesFor(highestEid: number): number {
  return (highestEid >> 3) + 1;
}

/** A set of entities is a list of ids or a bitmap, whichever is shorter. */
export function isSetListed(count: number, highestEid: number): boolean {
  return count * idBytesFor(highestEid) < bitmapBytesFor(highestEid);
}
