// A sprite layer's options and their checks.
import { Texture } from 'pixi.js';
import { requireColumn } from '../containers/columns/column.js';
import { describeValue } from '../heap/arguments.js';
import { UsageError } from '../heap/errors.js';

/** Where a sprite's properties come from. Each column is indexed by entity, so a whole component can be passed. */
export interface SpriteColumns {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** In radians. */
  readonly rotation?: ArrayLike<number>;
  readonly scale?: ArrayLike<number>;
  /** Takes the place of `scale` on one axis. */
  readonly scaleX?: ArrayLike<number>;
  readonly scaleY?: ArrayLike<number>;
  /** 0xRRGGBB. */
  readonly tint?: ArrayLike<number>;
  /** Clamped to 0 to 1. */
  readonly alpha?: ArrayLike<number>;
  /** An index into `textures`, when that is an array. */
  readonly frame?: ArrayLike<number>;
}

export interface SpriteLayerOptions {
  /** The most sprites that one `sync` can show. */
  readonly capacity: number;
  readonly columns: SpriteColumns;
  /** The frames of one atlas, or a function that gives an entity's frame of one atlas. */
  readonly textures: readonly Texture[] | ((eid: number) => Texture);
  /** A column, such as y or a depth: higher values are drawn on top. Equal ones keep the order that `sync` is given. */
  readonly sortBy?: ArrayLike<number>;
  /** The point of a texture that stands at the position, from 0 to 1. Default: its centre. */
  readonly anchor?: { readonly x: number; readonly y: number };
  readonly name?: string;
}

const COLUMN_NAMES = ['x', 'y', 'rotation', 'scale', 'scaleX', 'scaleY', 'tint', 'alpha', 'frame'] as const;

/** The columns that were given. Throws if one is missing, is not a column, or is not indexed by entity. */
export function listColumns(owner: string, columns: SpriteColumns | undefined): ArrayLike<number>[] {
  return COLUMN_NAMES.filter((name) => columns?.[name] !== undefined || name === 'x' || name === 'y').map((name) =>
    requireColumn(owner, `columns.${name}`, columns?.[name]),
  );
}

export function requireFrames(owner: string, textures: readonly Texture[]): Texture[] {
  if (!Array.isArray(textures) || textures.length === 0) {
    throw new UsageError(`${owner}: textures must be a function, or an array of at least one texture.`);
  }
  return Array.from(textures, (texture: unknown, index) => {
    const problem = describeBadTexture(texture, textures[0]);
    if (problem !== undefined) throw new UsageError(`${owner}: textures[${index}] ${problem}.`);
    return textures[index];
  });
}

/** Why `texture` cannot be drawn in one call with `first`, if it cannot. */
export function describeBadTexture(texture: unknown, first: Texture): string | undefined {
  if (!(texture instanceof Texture)) return `is ${describeValue(texture)}, not a texture`;
  if (texture.destroyed) return 'has been destroyed';
  return texture.source === first.source ? undefined : 'is from a second atlas, and a layer draws from one';
}

export function requireAnchor(owner: string, axis: string, value: number): number {
  if (Number.isFinite(value)) return value;
  throw new UsageError(`${owner}: anchor.${axis} must be a finite number, not ${describeValue(value)}.`);
}
